//! MH-DIFF: edit scripts with moves, copies and glues.
//!
//! This is the algorithm of Chawathe and Garcia-Molina, *Meaningful Change Detection in Structured
//! Data* (1997), with sibling order added. The cheapest such script is NP-hard to find, so [`diff`]
//! is a heuristic: its script is always true, and usually the cheapest.
//!
//! ```
//! use treelens::mhdiff::{Operation, UnitCosts, diff};
//! use treelens::tree::{ForestBuilder, Label};
//!
//! let functions = |names: &[u32]| {
//!     let mut forest = ForestBuilder::new();
//!     for &name in names {
//!         forest.open(Label(name));
//!         forest.leaf(Label(name + 1));
//!         forest.leaf(Label(name + 2));
//!         forest.close();
//!     }
//!     forest.finish()
//! };
//! let (old, new) = (functions(&[10, 20]), functions(&[10, 20, 10]));
//!
//! let script = diff(&old, &new, &UnitCosts)?;
//! assert!(matches!(script.operations(), [Operation::Copy { .. }]));
//! assert_eq!(script.cost(), 1);
//! assert_eq!(script.apply(&old)?, new);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod annotate;
mod complete;
mod costs;
mod cover;
mod editor;
mod generate;
mod operation;
mod order;
mod partial;
mod problem;
mod schedule;
mod script;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use annotate::{Annotation, Cover, annotate};
pub use complete::{TooLarge, diff};
pub use costs::{Costs, UnitCosts};
pub(crate) use cover::{Edge, Graph, Prices, Side, cover};
pub use operation::{Operation, Place};
pub(crate) use order::heaviest_increasing;
pub(crate) use partial::{First, Node, Visit};
pub use script::{ApplyError, Script};

/// Stands for "no node" or "no edge" in tables of indices.
const NONE: u32 = u32::MAX;

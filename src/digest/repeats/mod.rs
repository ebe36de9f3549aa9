//! Finds edits that were made again and again, by generalising each into a pattern with holes.
//!
//! ```text
//! try!(open(path))   to   open(path)?
//! try!(file.read())  to   file.read()?        `try!($a)` to `$a?`, in 3 places
//! try!(parse(text))  to   parse(text)?
//! ```
//!
//! Each change is grown to the smallest subtrees that hold it on both sides. What those share becomes
//! the holes, and edits whose remaining tokens are equal have one pattern. No two edits are ever
//! compared, so the time is near-linear.

mod examples;
mod exceptions;
mod grouping;
mod growth;
mod holes;
mod keys;
mod narrowing;
mod passage;
mod positions;
mod words;

pub(super) use examples::choose_examples;
pub(super) use exceptions::{find_exceptions, is_selective};
pub(super) use grouping::fold_tokens;
pub(super) use words::fold_words;

//! Stages and unstages parts of a live review.
//!
//! The live review may have any base, and a part of it may be staged already. So each direction
//! has a review of its own, in which the index is the version that is edited:
//!
//! | To | Old version | New version | Edited |
//! |---|---|---|---|
//! | Stage | The index | The buffers and working files | Old |
//! | Unstage | `HEAD` | The index | New |

mod bytes;
mod carry;
mod reviews;
mod write;

pub(crate) use reviews::{Direction, Index};

//! Makes a part of a review in one of its versions, so that the code stays valid.
//!
//! A revert edits the new version. A stage is the same in the old version of another review, whose
//! old side is the index.

mod grains;
mod offers;
#[cfg(test)]
mod tests;

pub(crate) use grains::Grain;
pub(crate) use offers::{Offer, Offers};

//! The words for one group of the short review, in the parts that a view lays out.

use crate::diff::{Place, Sides};

/// What is said of one group.
#[derive(Debug, Default)]
pub(crate) struct GroupText {
    pub sentence: String,
    /// How many places and files, and the exceptions.
    pub extent: String,
    /// Further lines that the sentence needs.
    pub details: Vec<String>,
    /// A place whose lines a view must show under the sentence. One side may be empty.
    pub example: Option<Sides<Place>>,
}

impl GroupText {
    /// All but the example, as one line.
    pub(crate) fn message(&self) -> String {
        let extent =
            if self.extent.is_empty() { String::new() } else { format!(" ({})", self.extent) };
        let details = if self.details.is_empty() {
            String::new()
        } else {
            format!(
                ": {}",
                self.details.iter().map(|row| row.trim_start()).collect::<Vec<_>>().join("; ")
            )
        };
        [&*self.sentence, &extent, &details].concat()
    }
}

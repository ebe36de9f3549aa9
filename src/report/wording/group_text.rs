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
        let mut message = self.sentence.clone() + &extent;
        for (index, row) in self.details.iter().enumerate() {
            // An indented row goes on with the list of the row before it.
            message += match (index, row.starts_with(' ')) {
                (0, _) => ": ",
                (_, true) => ", ",
                (_, false) => "; ",
            };
            message += row.trim_start();
        }
        message
    }
}

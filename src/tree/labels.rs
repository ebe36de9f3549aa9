//! Node labels, and the table that gives equal strings equal labels.

use rustc_hash::FxHashMap;

/// What a node says. The algorithms only compare labels and hand them to a cost model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(pub u32);

impl Label {
    /// The label as an index into a table.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Numbers strings from 0. Forests that are compared must share one table.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    by_text: FxHashMap<Box<str>, Label>,
    texts: Vec<Box<str>>,
}

impl Labels {
    /// An empty table.
    pub fn new() -> Self {
        Self::default()
    }

    /// The label of `text`, which is new if the table has not seen that text.
    pub fn intern(&mut self, text: &str) -> Label {
        if let Some(&label) = self.by_text.get(text) {
            return label;
        }
        let label = Label(self.texts.len() as u32);
        self.texts.push(text.into());
        self.by_text.insert(text.into(), label);
        label
    }

    /// The text of a label, if it is from this table.
    pub fn text(&self, label: Label) -> Option<&str> {
        self.texts.get(label.index()).map(|text| &**text)
    }
}

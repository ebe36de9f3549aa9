//! The settings that say what counts as a clone.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Options {
    /// The setting `clones.min-size`, in nodes. There is about one node to a token.
    pub min_size: u32,
    /// The setting `clones.similarity`: the least share of two places that must agree.
    pub similarity: f64,
    /// The setting `clones.generated`: whether generated and minified files are searched too.
    pub generated: bool,
    /// The setting `clones.tests`: whether tests, benchmarks and examples get findings too.
    pub tests: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { min_size: 50, similarity: 0.85, generated: false, tests: false }
    }
}

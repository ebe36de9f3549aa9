//! Turns a project's settings into the options of the algorithms.

use crate::clones;
use crate::workspace::Settings;

impl Settings {
    pub(crate) fn clone_options(&self) -> clones::Options {
        let defaults = clones::Options::default();
        clones::Options {
            min_size: self.clones.min_size.unwrap_or(defaults.min_size),
            similarity: self.clones.similarity.unwrap_or(defaults.similarity),
            generated: self.clones.generated,
            tests: self.clones.tests,
        }
    }
}

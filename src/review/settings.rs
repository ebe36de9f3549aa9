//! Turns a project's settings into the options of the algorithms.

use crate::clones;
use crate::workspace::Settings;

impl Settings {
    pub(crate) fn clone_options(&self) -> clones::Options {
        clones::Options {
            min_size: self.clones.min_size,
            similarity: self.clones.similarity,
            generated: self.clones.generated,
            tests: self.clones.tests,
        }
    }
}

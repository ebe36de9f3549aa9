//! Where the two versions come from.

use std::path::Path;

use super::files::{File, Files};
use super::options::Options;
use crate::sides::Sides;
use crate::workspace::git::{Comparison, Repository, Scope};
use crate::workspace::{Entry, Result, compare_folders};

pub(crate) enum Source<'a> {
    /// Two files that the user named. Their paths say nothing about each other.
    TwoFiles(Entry),
    /// Two versions of one file, as a version control system hands them over.
    Versions(Entry),
    Folders(Sides<&'a Path>),
    Git {
        repository: &'a Repository,
        comparison: &'a Comparison,
        scope: Scope<'a>,
    },
}

impl Source<'_> {
    /// The files that differ, in the order of their paths, with the renamed ones paired.
    pub(crate) fn read(self, options: &Options) -> Result<Files> {
        let open = |entries: Vec<Entry>| -> Files {
            entries.into_iter().map(|entry| File::open(entry, options)).collect()
        };
        Ok(match self {
            Self::TwoFiles(entry) => Files { follows_paths: false, ..open(vec![entry]) },
            Self::Versions(entry) => open(vec![entry]),
            Self::Folders(roots) => {
                open(compare_folders(roots, options.settings, options.respects_ignores)?)
            }
            Self::Git { repository, comparison, scope } => {
                let mut changes = repository.changes(comparison, scope)?;
                let listed = changes.len();
                if options.respects_ignores {
                    changes.retain(|it| !options.settings.ignores(&repository.root.join(&it.path)));
                }
                let files = open(repository.entries_as_stored(&changes)?);
                Files { ignored: listed - changes.len(), ..files }
            }
        })
    }
}

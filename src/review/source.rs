//! Where the two versions come from.

use std::path::Path;

use super::files::{File, Files};
use super::options::Options;
use crate::sides::Sides;
use crate::workspace::git::{Comparison, Repository, Scope};
use crate::workspace::{Entry, Result, compare_folders, real_path};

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
        // The paths of the entries are relative to `root`, or else to the current folder.
        let open = |root: Option<&Path>, entries: Vec<Entry>| -> Files {
            let open = |mut entry: Entry| {
                let chosen = match root {
                    Some(root) => options.settings.language_in(root, entry.path()),
                    None => options.settings.language_of(entry.path()),
                };
                entry.language = chosen.or(entry.language);
                File::open(entry, options)
            };
            entries.into_iter().map(open).collect()
        };
        Ok(match self {
            Self::TwoFiles(entry) => Files { follows_paths: false, ..open(None, vec![entry]) },
            Self::Versions(entry) => open(None, vec![entry]),
            Self::Folders(roots) => {
                let entries = compare_folders(roots, options.settings, options.respects_ignores)?;
                open(real_path(roots.new).ok().as_deref(), entries)
            }
            Self::Git { repository, comparison, scope } => {
                let mut changes = repository.changes(comparison, scope)?;
                let repository = repository.distrusting(comparison, scope, &changes)?;
                let listed = changes.len();
                if options.respects_ignores {
                    changes.retain(|it| !options.settings.ignores(&repository.root.join(&it.path)));
                }
                let files = open(Some(&repository.root), repository.entries_as_stored(&changes)?);
                Files { ignored: listed - changes.len(), ..files }
            }
        })
    }
}

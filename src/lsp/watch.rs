//! Notices commits, checkouts and rebases without polling. Most editors do not watch `.git`.

use std::path::Path;

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::marks;

/// What decides the text of a base, directly in a git directory.
const FILES: [&str; 5] = ["HEAD", "index", "packed-refs", "config", "config.worktree"];
const FOLDERS: [&str; 3] = ["refs", "reftable", "info"];

/// Calls `changed` whenever a reference, the index or a setting of git's is written, and `marked`
/// whenever the marks are, until the watcher is dropped.
pub(super) fn watch(
    git_dirs: &[&Path],
    changed: impl Fn() + Send + 'static,
    marked: impl Fn() + Send + 'static,
) -> notify::Result<RecommendedWatcher> {
    let roots: Vec<_> = git_dirs.iter().map(|dir| dir.to_path_buf()).collect();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
        let matters = |path: &Path| {
            let mut inside = roots.iter().filter_map(|root| path.strip_prefix(root).ok());
            path.extension().is_none_or(|extension| extension != "lock")
                && inside
                    .any(|path| FILES.iter().chain(&FOLDERS).any(|name| path.starts_with(name)))
        };
        // Reading must not count, or each scan would start the next.
        let is_write =
            |event: &Event| !event.kind.is_access() && event.paths.iter().any(|path| matters(path));
        let Ok(event) = event else { return };
        if event.need_rescan() || is_write(&event) {
            changed();
        } else if !event.kind.is_access()
            && event.paths.iter().any(|it| it.ends_with(marks::FILE_NAME))
        {
            marked();
        }
    })?;
    for dir in git_dirs {
        watcher.watch(dir, RecursiveMode::NonRecursive)?;
        for folder in FOLDERS.map(|name| dir.join(name)).iter().filter(|folder| folder.is_dir()) {
            watcher.watch(folder, RecursiveMode::Recursive)?;
        }
    }
    Ok(watcher)
}

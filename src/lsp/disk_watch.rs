//! Notices writes to a working tree, for an editor that watches no files for its servers.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ignore::WalkBuilder;
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

/// Linux spends a watch on each folder, out of a stock that all the user's programs share.
const MAX_FOLDERS: usize = 4096;
/// Elsewhere one watch covers a whole tree.
const WATCHES_TREES: bool = cfg!(any(target_os = "macos", windows));

pub(super) struct DiskWatch {
    root: PathBuf,
    watcher: RecommendedWatcher,
    lacks_folders: Arc<AtomicBool>,
}

impl DiskWatch {
    /// Calls `written` with the paths that changed, or with none if any may have. It hears nothing
    /// before [`Self::cover`].
    pub(super) fn new(
        root: &Path,
        written: impl Fn(Vec<PathBuf>) + Send + 'static,
    ) -> notify::Result<Self> {
        let lacks_folders = Arc::new(AtomicBool::new(true));
        let (has_new_folder, git_dir) = (lacks_folders.clone(), root.join(".git"));
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            // Reading must not count, or each scan would start the next.
            let Some(event) = event.ok().filter(|event| !event.kind.is_access()) else { return };
            let has_lost_track = event.need_rescan();
            let mut paths = event.paths;
            paths.retain(|path| !has_lost_track && !path.starts_with(&git_dir));
            if !WATCHES_TREES && (has_lost_track || paths.iter().any(|path| path.is_dir())) {
                has_new_folder.store(true, Ordering::Relaxed);
            }
            if has_lost_track || !paths.is_empty() {
                written(paths);
            }
        })?;
        Ok(Self { root: root.into(), watcher, lacks_folders })
    }

    /// Watches the folders that git does not ignore. Called before a scan, it leaves no moment in
    /// which a write is missed. It says whether it could watch them all.
    pub(super) fn cover(&mut self) -> bool {
        if !self.lacks_folders.swap(false, Ordering::Relaxed) {
            return true;
        }
        if WATCHES_TREES {
            return self.watcher.watch(&self.root, RecursiveMode::Recursive).is_ok();
        }
        let is_folder = |entry: &ignore::DirEntry| {
            entry.file_type().is_some_and(|it| it.is_dir()) && entry.file_name() != ".git"
        };
        let mut walk = WalkBuilder::new(&self.root);
        let mut folders =
            walk.hidden(false).ignore(false).filter_entry(is_folder).build().flatten();
        let mut is_whole = true;
        for folder in folders.by_ref().take(MAX_FOLDERS) {
            let outcome = self.watcher.watch(folder.path(), RecursiveMode::NonRecursive);
            is_whole &= outcome.is_ok() || !folder.path().exists();
        }
        is_whole && folders.next().is_none()
    }
}

//! Which repository or folder a file belongs to, and its names: URI, path as shown, and real path.

use std::path::{Path, PathBuf};

use tower_lsp_server::ls_types::Uri;

use super::uri::{any_path, file_path};
use crate::review::live::Worktree;
use crate::workspace::git::Repository;
use crate::workspace::real_path;

/// Resolves the links in as much of `path` as exists.
fn real(path: &Path) -> PathBuf {
    let resolve = |existing: &Path| {
        let mut real = real_path(existing).ok()?;
        real.extend(path.strip_prefix(existing).ok()?);
        Some(real)
    };
    path.ancestors().find_map(resolve).unwrap_or_else(|| path.into())
}

/// The place of a project: a repository, a workspace folder outside git, or one file alone.
#[derive(Clone)]
pub(super) struct Home {
    /// The real path of the root, or the URI of a file alone.
    pub key: PathBuf,
    /// The root as the editor spells it, so that it does not open a file twice through a link.
    pub root: PathBuf,
    pub git: Option<Repository>,
    /// Whether the user works here, and has not just opened a library's source.
    pub is_workspace: bool,
}

impl Home {
    pub(super) fn of_folder(folder: &Path) -> Self {
        let outside_git =
            || Self { key: real(folder), root: folder.into(), git: None, is_workspace: true };
        Self {
            is_workspace: true,
            ..Self::in_git(folder).map_or_else(outside_git, |(home, _)| home)
        }
    }

    /// The home of a file, and its path there.
    pub(super) fn of_file(uri: &Uri, folders: &[PathBuf]) -> (Self, PathBuf) {
        let Some(path) = file_path(uri) else { return Self::alone(uri) };
        if let Some((home, mut relative)) = Self::in_git(&path) {
            if let Some(git) = &home.git {
                relative = git.as_indexed(relative);
            }
            let is_workspace =
                folders.is_empty() || folders.iter().any(|folder| home.overlaps(folder));
            return (Self { is_workspace, ..home }, relative);
        }
        let around = folders.iter().filter_map(|folder| {
            let home =
                Self { key: real(folder), root: folder.clone(), git: None, is_workspace: true };
            home.relative(&path).filter(|path| !path.starts_with(".git")).map(|path| (home, path))
        });
        let innermost = around.min_by_key(|(_, path)| path.components().count());
        // A folder in a repository holds files that git does not count, such as a commit message.
        innermost
            .filter(|(home, _)| Self::in_git(&home.root).is_none())
            .unwrap_or_else(|| Self::alone(uri))
    }

    pub(super) fn alone(uri: &Uri) -> (Self, PathBuf) {
        let path = any_path(uri).unwrap_or_default();
        let root = file_path(uri).and_then(|path| Some(path.parent()?.into())).unwrap_or_default();
        let name = path.file_name().map_or("untitled".into(), Into::into);
        (Self { key: uri.as_str().into(), root, git: None, is_workspace: false }, name)
    }

    fn in_git(path: &Path) -> Option<(Self, PathBuf)> {
        let real_path = real(path);
        let git = Repository::discover(&real_path)
            .ok()
            .flatten()
            .filter(|git| !real_path.starts_with(&git.git_dir))?;
        let relative = real_path.strip_prefix(&git.root).ok()?.to_owned();
        let shown = path
            .ancestors()
            .nth(relative.components().count())
            .filter(|root| real(root) == git.root);
        let root = shown.unwrap_or(&git.root).into();
        Some((Self { key: git.root.clone(), root, git: Some(git), is_workspace: false }, relative))
    }

    pub(super) fn worktree(&self) -> Worktree {
        let root = if self.root.is_absolute() { real(&self.root) } else { PathBuf::new() };
        Worktree { root, git: self.git.clone(), with_closed: self.is_workspace }
    }

    /// The path in this project of a file or folder inside it.
    pub(super) fn relative(&self, path: &Path) -> Option<PathBuf> {
        let mut roots = [&self.root, &self.key].into_iter().filter(|_| self.key.is_absolute());
        roots.find_map(|root| path.strip_prefix(root).ok()).map(Into::into)
    }

    /// Whether the project holds `folder` or lies in it.
    pub(super) fn overlaps(&self, folder: &Path) -> bool {
        let folder = real(folder);
        folder.starts_with(&self.key) || self.key.starts_with(&folder)
    }

    /// Whether the project seems to lie in a repository, though git has not said so.
    pub(super) fn may_gain_git(&self) -> bool {
        self.git.is_none()
            && self.root.is_absolute()
            && self.root.ancestors().any(|folder| folder.join(".git").exists())
    }

    /// Why git will not open the repository around the project, such as its having another owner.
    pub(super) fn refusal(&self) -> Option<String> {
        let error = self.may_gain_git().then(|| Repository::discover(&self.root))?.err()?;
        Some(format!("files are compared with themselves as they were opened, because {error}"))
    }
}

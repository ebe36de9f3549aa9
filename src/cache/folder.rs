//! Where the cache is, and whether what lies there is the user's own.

use std::fs::{self, DirBuilder, Metadata, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;

/// The store and its journal. The number is the version of the tables in it.
const FILES: [&str; 2] = ["cache-1.sqlite", "cache-1.sqlite-journal"];

/// Why a folder is not used.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("it is inside the repository {}, which could supply a false one", .0.display())]
    InRepository(PathBuf),
    #[error(transparent)]
    Io(#[from] io::Error),
}

#[derive(Clone, Debug)]
pub(crate) struct Folder(pub(super) PathBuf);

impl Folder {
    /// `None` for a user who has no home and names no folder.
    pub(crate) fn of_user() -> Option<Self> {
        let named = std::env::var_os("TREELENS_CACHE_DIR").filter(|it| !it.is_empty());
        let usual = || Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("treelens"));
        std::path::absolute(named.map(PathBuf::from).or_else(usual)?).ok().map(Self)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.0
    }

    fn files(&self) -> [PathBuf; 2] {
        FILES.map(|name| self.0.join(name))
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.files().iter().filter_map(|file| file.symlink_metadata().ok()).map(|it| it.len()).sum()
    }

    /// Removes our files and no others, since the folder may be one that the user has other uses for.
    pub(crate) fn clear(&self) -> io::Result<()> {
        self.files().iter().try_for_each(|file| remove(file))
    }

    /// A folder in a working tree may have been checked out. One's home is one's own, even in git.
    #[expect(clippy::disallowed_methods, reason = "the paths are compared only with each other")]
    pub(crate) fn check(&self) -> Result<(), Refusal> {
        let real = self.0.ancestors().find_map(|folder| folder.canonicalize().ok());
        let home = etcetera::home_dir().ok().and_then(|it| it.canonicalize().ok());
        let is_tree = |folder: &&Path| {
            folder.join(".git").exists() && !home.as_ref().is_some_and(|it| it.starts_with(folder))
        };
        match real.iter().flat_map(|real| real.ancestors()).find(is_tree) {
            Some(tree) => Err(Refusal::InRepository(tree.into())),
            None => Ok(()),
        }
    }

    /// The file of the store, which then exists and is private. Any other file in its place goes.
    pub(super) fn prepare(&self) -> Result<PathBuf, Refusal> {
        self.check()?;
        let [store, journal] = self.files();
        for file in [&store, &journal] {
            if file.symlink_metadata().is_ok_and(|it| !is_private(&it)) {
                remove(file)?;
            }
        }
        let (mut folder, mut file) = (DirBuilder::new(), OpenOptions::new());
        #[cfg(unix)]
        {
            std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
            std::os::unix::fs::OpenOptionsExt::mode(&mut file, 0o600);
        }
        if !store.exists() {
            folder.recursive(true).create(&self.0)?;
            match file.write(true).create_new(true).open(&store) {
                Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error)?,
                _ => {}
            }
        }
        match is_private(&store.symlink_metadata()?) {
            true => Ok(store),
            false => Err(io::Error::from(io::ErrorKind::PermissionDenied).into()),
        }
    }
}

fn remove(file: &Path) -> io::Result<()> {
    match fs::remove_file(file) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        outcome => outcome,
    }
}

/// A plain file that is the user's, and closed to all others, as none that git checks out is.
fn is_private(file: &Metadata) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        // SAFETY: the call takes no arguments and cannot fail, and the standard library lacks it.
        if file.uid() != unsafe { libc::geteuid() } || file.mode() & 0o077 != 0 {
            return false;
        }
    }
    file.is_file()
}

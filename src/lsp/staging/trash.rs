//! Keeps the files that a revert deletes, in git's folder, until they are brought back.
//!
//! ```text
//! .git/treelens-deleted/7/saved/src/tax.py      the file as it was on disk
//! .git/treelens-deleted/7/unsaved/src/tax.py    the text of its buffer, if that was another
//! ```
//!
//! Each revert gets the next number. The copies are plain files, so they can be found without treelens.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::syntax::{Document, LanguageChoice, ParseLimits};
use crate::workspace::git::Repository;

const FOLDER_NAME: &str = "treelens-deleted";
const SAVED: &str = "saved";
const UNSAVED: &str = "unsaved";

/// A file that is about to be deleted.
pub(super) struct Doomed {
    pub path: PathBuf,
    /// The text of its buffer, if the disk has another or none.
    pub unsaved: Option<String>,
}

/// The files that one revert deleted.
#[derive(Clone)]
pub(super) struct Deletion {
    /// Higher for a later revert in the same working tree.
    pub number: u64,
    pub root: PathBuf,
    pub folder: PathBuf,
    /// From the root, sorted.
    pub paths: Vec<PathBuf>,
}

/// Copies the files, and returns once the copies have reached the disk.
pub(super) fn keep(git: &Repository, files: &[Doomed]) -> io::Result<Deletion> {
    let trash = git.git_dir.join(FOLDER_NAME);
    fs::create_dir_all(&trash)?;
    // Until it is complete, the folder has a name that is no number.
    let draft = tempfile::tempdir_in(&trash)?;
    for Doomed { path, unsaved } in files {
        let original = git.root.join(path);
        // A buffer that was never saved has only its text.
        let mut text_folder = SAVED;
        if exists(&original) {
            copy(&original, &draft.path().join(SAVED).join(path))?;
            text_folder = UNSAVED;
        }
        if let Some(text) = unsaved {
            write_new(&draft.path().join(text_folder).join(path), &mut text.as_bytes())?;
        }
    }
    let mut number = numbers(&trash)?.into_iter().max().unwrap_or(0) + 1;
    while let Err(error) = fs::rename(draft.path(), trash.join(number.to_string())) {
        // Another editor may have taken the number meanwhile.
        if !exists(&trash.join(number.to_string())) {
            return Err(error);
        }
        number += 1;
    }
    Deletion::read(git, number)
}

/// What can be brought back in a working tree, the latest first.
pub(super) fn deletions(git: &Repository) -> io::Result<Vec<Deletion>> {
    let mut numbers = match numbers(&git.git_dir.join(FOLDER_NAME)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        numbers => numbers?,
    };
    numbers.sort_unstable_by(|a, b| b.cmp(a));
    numbers.into_iter().map(|number| Deletion::read(git, number)).collect()
}

fn numbers(trash: &Path) -> io::Result<Vec<u64>> {
    let mut numbers = Vec::new();
    for entry in fs::read_dir(trash)? {
        numbers.extend(entry?.file_name().to_str().and_then(|name| name.parse::<u64>().ok()));
    }
    Ok(numbers)
}

impl Deletion {
    fn read(git: &Repository, number: u64) -> io::Result<Self> {
        let folder = git.git_dir.join(FOLDER_NAME).join(number.to_string());
        let (saved, mut paths) = (folder.join(SAVED), Vec::new());
        if saved.is_dir() {
            for entry in ignore::WalkBuilder::new(&saved).standard_filters(false).build() {
                let entry = entry.map_err(io::Error::other)?;
                if entry.file_type().is_some_and(|it| !it.is_dir()) {
                    paths.extend(entry.path().strip_prefix(&saved).map(Path::to_owned));
                }
            }
        }
        paths.sort();
        Ok(Self { number, root: git.root.clone(), folder, paths })
    }

    pub(super) fn saved(&self, path: &Path) -> PathBuf {
        self.folder.join(SAVED).join(path)
    }

    pub(super) fn unsaved(&self, path: &Path) -> io::Result<Option<String>> {
        match fs::read_to_string(self.folder.join(UNSAVED).join(path)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            text => text.map(Some),
        }
    }

    /// Whether the working tree has the very file that was kept, as after the editor's own undo.
    pub(super) fn is_on_disk(&self, path: &Path) -> bool {
        let content = |file: PathBuf| match fs::read_link(&file) {
            Ok(target) => Some((true, target.into_os_string().into_encoded_bytes())),
            Err(_) => Some((false, fs::read(file).ok()?)),
        };
        content(self.root.join(path)).is_some_and(|it| Some(it) == content(self.saved(path)))
    }

    /// Fails if the working tree has a file of that name.
    pub(super) fn put_back(&self, path: &Path) -> io::Result<()> {
        copy(&self.saved(path), &self.root.join(path))
    }

    /// Removes the copies of one file, and the folder once it has no others.
    pub(super) fn forget(&self, path: &Path) -> io::Result<()> {
        for copy in [self.saved(path), self.folder.join(UNSAVED).join(path)] {
            if exists(&copy) {
                fs::remove_file(&copy)?;
            }
            for folder in copy.ancestors().skip(1).take_while(|it| it.starts_with(&self.folder)) {
                // This fails for a folder that holds other copies.
                drop(fs::remove_dir(folder));
            }
        }
        Ok(())
    }
}

/// A link exists, wherever it leads.
pub(super) fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// A file as treelens decodes it.
pub(super) fn read(path: &Path) -> io::Result<Document> {
    Ok(Document::from_bytes(path, fs::read(path)?, LanguageChoice::Text, ParseLimits::default()))
}

pub(super) fn has_text(path: &Path, text: &str) -> bool {
    read(path).is_ok_and(|it| it.text() == text)
}

/// Copies a file with its permissions, or a link as a link, and never over another.
fn copy(from: &Path, to: &Path) -> io::Result<()> {
    let metadata = from.symlink_metadata()?;
    if metadata.is_symlink() {
        #[cfg(unix)]
        use std::os::unix::fs::symlink;
        #[cfg(windows)]
        use std::os::windows::fs::symlink_file as symlink;
        fs::create_dir_all(to.parent().unwrap_or(to))?;
        return symlink(fs::read_link(from)?, to);
    }
    if !metadata.is_file() {
        return Err(io::Error::other(format!("{} is not a file", from.display())));
    }
    write_new(to, &mut File::open(from)?)?.set_permissions(metadata.permissions())
}

/// The file appears whole or not at all, and only if its name is free.
fn write_new(path: &Path, content: &mut impl io::Read) -> io::Result<File> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::Builder::new().make_in(folder, |it| File::create_new(it))?;
    io::copy(content, &mut draft)?;
    draft.flush()?;
    draft.as_file().sync_all()?;
    Ok(draft.persist_noclobber(path)?)
}

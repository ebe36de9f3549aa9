//! One changed file before it is compared: its versions, and what happened to it besides its text.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Error, Result, read_file, with_slashes};
use crate::sides::Sides;
use crate::syntax::{Document, LanguageChoice, ParseLimits};

/// The kinds of file that git tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    File,
    Executable,
    Symlink,
    Submodule,
}

impl Mode {
    /// Reads git's octal notation. `None` stands for no file.
    pub(crate) fn from_octal(digits: &[u8]) -> Option<Self> {
        let bits = u32::from_str_radix(str::from_utf8(digits).ok()?, 8).ok()?;
        match bits & 0o170_000 {
            0o100_000 if bits & 0o100 != 0 => Some(Self::Executable),
            0o100_000 => Some(Self::File),
            0o120_000 => Some(Self::Symlink),
            0o160_000 => Some(Self::Submodule),
            _ => None,
        }
    }

    pub(super) fn on_disk(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        if metadata.is_file() && std::os::unix::fs::MetadataExt::mode(metadata) & 0o100 != 0 {
            return Self::Executable;
        }
        if metadata.is_symlink() { Self::Symlink } else { Self::File }
    }

    pub(crate) fn is_regular(self) -> bool {
        matches!(self, Self::File | Self::Executable)
    }

    /// Its name in JSON and in messages.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::File => "file",
            Self::Executable => "executable",
            Self::Symlink => "symlink",
            Self::Submodule => "submodule",
        }
    }
}

/// One version of a file.
#[derive(Clone, Debug)]
pub(crate) struct Version {
    /// What reports call it.
    pub path: PathBuf,
    pub mode: Mode,
    /// For a link its target, and for a submodule its commit. `None` if it is too large to read.
    pub bytes: Option<Vec<u8>>,
}

impl Version {
    /// Reads the file or link at `location`, to be called `path`.
    pub(crate) fn read(location: &Path, path: PathBuf, mode: Mode) -> Result<Self> {
        let bytes = match mode {
            // Where git cannot make links, it writes the target into a file.
            Mode::Symlink if location.is_symlink() => {
                let target = location.read_link().map_err(Error::reading(location))?;
                Ok(with_slashes(&target).as_os_str().as_encoded_bytes().to_vec())
            }
            _ => read_file(location),
        };
        match bytes {
            Err(Error::TooLarge(_)) => Ok(Self { path, mode, bytes: None }),
            bytes => Ok(Self { path, mode, bytes: Some(bytes?) }),
        }
    }
}

/// The attribute by which a repository asks that a file's text not be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Withheld {
    NoDiff,
    Binary,
    Generated,
}

impl Withheld {
    /// As it is written in `.gitattributes`.
    pub(crate) fn attribute(self) -> &'static str {
        match self {
            Self::NoDiff => "-diff",
            Self::Binary => "binary",
            Self::Generated => "linguist-generated",
        }
    }
}

/// A file in a change.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    pub versions: Sides<Option<Version>>,
    /// Whether a merge left it unresolved.
    pub is_conflicted: bool,
    /// Whether the old file stays beside the new one.
    pub is_copy: bool,
    pub withheld: Option<Withheld>,
    /// What the project says that it is written in.
    pub language: LanguageChoice,
}

/// What a report says of a file that its text does not.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct EntryFacts {
    pub modes: Sides<Option<Mode>>,
    pub is_conflicted: bool,
    /// It was not compared, and its documents are empty.
    pub is_too_large: bool,
    pub is_copy: bool,
    /// Its versions differ and were not compared, and its documents are empty.
    pub withheld: Option<Withheld>,
}

impl EntryFacts {
    pub(crate) fn is_compared(self) -> bool {
        !self.is_too_large && self.withheld.is_none()
    }
}

impl Entry {
    pub(crate) fn new(old: Option<Version>, new: Option<Version>) -> Self {
        Self { versions: Sides { old, new }, ..Self::default() }
    }

    /// The new path, or that of a deleted file.
    pub(crate) fn path(&self) -> &Path {
        self.versions
            .new
            .as_ref()
            .or(self.versions.old.as_ref())
            .map_or(Path::new(""), |version| &version.path)
    }

    /// The bytes that have been read of both versions.
    pub(crate) fn size(&self) -> usize {
        let versions = self.versions.old.iter().chain(&self.versions.new);
        versions.filter_map(|version| version.bytes.as_ref()).map(Vec::len).sum()
    }

    /// Whether the versions are known to be alike in content and mode.
    pub(super) fn is_unchanged(&self) -> bool {
        match &self.versions {
            Sides { old: Some(old), new: Some(new) } => {
                !self.is_conflicted
                    && old.mode == new.mode
                    && old.bytes.is_some()
                    && old.bytes == new.bytes
            }
            Sides { old, new } => old.is_none() && new.is_none(),
        }
    }

    /// Decodes the versions.
    pub(crate) fn open(
        mut self,
        language: LanguageChoice,
        limits: ParseLimits,
    ) -> (Sides<Option<Arc<Document>>>, EntryFacts) {
        let versions = || self.versions.old.iter().chain(&self.versions.new);
        let is_too_large = versions().any(|version| version.bytes.is_none());
        let is_regular = versions().all(|version| version.mode.is_regular());
        let bytes = Sides::from_fn(|side| self.versions[side].as_ref().map(|it| &it.bytes));
        let facts = EntryFacts {
            modes: Sides::from_fn(|side| self.versions[side].as_ref().map(|version| version.mode)),
            is_conflicted: self.is_conflicted,
            is_too_large,
            is_copy: self.is_copy,
            withheld: self.withheld.filter(|_| is_regular && bytes.old != bytes.new),
        };
        let language = if is_regular && facts.is_compared() {
            language.or(self.language)
        } else {
            LanguageChoice::Text
        };
        let mut documents = Sides::from_fn(|side| {
            let Version { path, bytes, .. } = self.versions[side].take()?;
            let bytes = bytes.filter(|_| facts.is_compared()).unwrap_or_default();
            Some(Arc::new(Document::from_bytes(path, bytes, language, limits)))
        });
        if let Sides { old: Some(old), new: Some(new) } = &mut documents {
            Document::read_alike(old, new);
        }
        (documents, facts)
    }
}

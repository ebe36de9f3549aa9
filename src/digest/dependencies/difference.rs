//! How two versions of a lock file differ, as data.

use crate::diff::Sides;

#[derive(Debug, Default)]
pub(crate) struct Dependencies {
    pub file: usize,
    /// In the order of their names.
    pub packages: Vec<PackageChange>,
    pub alerts: Vec<Alert>,
    pub links: Vec<LinkChange>,
    pub fields: Vec<FieldChange>,
}

/// A package whose versions differ.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct PackageChange {
    pub name: String,
    /// Those that are on one side only. A package without a version has an empty one.
    pub versions: Sides<Vec<String>>,
    /// Whether another version is on both sides.
    pub keeps_a_version: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Package {
    pub name: String,
    pub version: String,
}

impl Package {
    pub(super) fn new(name: &str, version: &str) -> Self {
        Self { name: name.to_owned(), version: version.to_owned() }
    }
}

/// Something that decides which code is installed, and that a version does not tell.
#[derive(Debug)]
pub(crate) struct Alert {
    pub package: Package,
    pub concern: Concern,
    pub values: Sides<Vec<String>>,
}

#[derive(Debug)]
pub(crate) enum Concern {
    /// This source, address or checksum changed while the version did not.
    SameVersion {
        field: String,
    },
    /// It gained or lost some values of this field, and kept the others. No origin is new.
    OtherFiles {
        field: String,
    },
    /// A new version or package is from somewhere else than before.
    OtherOrigin,
    FromGit,
    /// Its address is that of another package.
    OtherName,
    /// Its address is that of another version.
    OtherVersion,
    /// Installing it runs a script, and no old version had one.
    InstallScript,
    /// A new version has no checksum, and the old one had.
    NoChecksum,
}

/// A dependency that was gained or lost, or is another one of the versions that were there.
#[derive(Debug)]
pub(crate) struct LinkChange {
    /// `None` if the list belongs to no package.
    pub holder: Option<Package>,
    pub list: String,
    pub target: String,
    /// What is said of the target, on each side that has it.
    pub values: Sides<Option<Vec<String>>>,
}

/// Any other field that differs, of a package whose version stayed, or of the file.
#[derive(Debug)]
pub(crate) struct FieldChange {
    pub holder: Option<Package>,
    pub field: String,
    /// Those that are on one side only.
    pub values: Sides<Vec<String>>,
}

impl Dependencies {
    pub(super) fn is_empty(&self) -> bool {
        self.packages.is_empty()
            && self.alerts.is_empty()
            && self.links.is_empty()
            && self.fields.is_empty()
    }
}

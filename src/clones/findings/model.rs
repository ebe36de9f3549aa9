//! What a finding says, as data. `report` puts it into words.

use std::ops::Range;

use crate::clones::queries::Kind;
use crate::syntax::Location;

/// The most other places that a finding lists. More would bury the finding in an editor's hover.
pub(super) const MAX_RELATED: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FindingKind {
    NewClone,
    CloneDrift,
    MissedRename,
}

impl FindingKind {
    pub(crate) const ALL: [Self; 3] = [Self::NewClone, Self::CloneDrift, Self::MissedRename];

    /// Its name in JSON, in diagnostics and after `--fail-on`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::NewClone => "new-clone",
            Self::CloneDrift => "clone-drift",
            Self::MissedRename => "missed-rename",
        }
    }
}

/// Something that a reviewer should look at. Its locations are in the new versions of the files.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    /// That of `detail`.
    pub kind: FindingKind,
    pub detail: FindingDetail,
    pub location: Location,
    /// The other places of the change that have the same cause.
    pub also: Vec<Location>,
    /// The first few of the other places that it is about.
    pub related: Vec<Location>,
    /// Stays the same when lines shift.
    pub fingerprint: u64,
}

#[derive(Clone, Debug)]
pub(crate) enum FindingDetail {
    NewClone {
        /// How far the new code is from the first related place.
        likeness: Kind,
        /// In how many other places the code stands.
        copies: usize,
    },
    CloneDrift {
        /// How many edits of one function some copy lacks. The location is that of the first.
        edits: usize,
        /// How many places lack the first, or one of those in `also`.
        copies: usize,
    },
    MissedRename {
        /// The code that was copied.
        original: Location,
        /// A token that has the new name, in the file of the finding.
        new_name: Range<usize>,
        /// How many have it.
        renamed: usize,
    },
}

impl Finding {
    pub(super) fn new(
        detail: FindingDetail,
        location: Location,
        related: Vec<Location>,
        content_hash: u64,
    ) -> Self {
        let kind = match detail {
            FindingDetail::NewClone { .. } => FindingKind::NewClone,
            FindingDetail::CloneDrift { .. } => FindingKind::CloneDrift,
            FindingDetail::MissedRename { .. } => FindingKind::MissedRename,
        };
        let fingerprint = location.fingerprint(content_hash);
        Self { kind, detail, location, also: Vec::new(), related, fingerprint }
    }

    /// Its location, and the others with the same cause.
    pub(crate) fn places(&self) -> impl Iterator<Item = &Location> {
        std::iter::once(&self.location).chain(&self.also)
    }
}

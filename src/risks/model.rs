//! What a risk says, as data. `report` puts it into words.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::diff::{Sides, Subject};
use crate::syntax::{Location, Tear, is_minified};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum RiskKind {
    CapturedName,
    StaleName,
    Regrouped,
    ReboundName,
}

impl RiskKind {
    pub(crate) const ALL: [Self; 4] =
        [Self::CapturedName, Self::StaleName, Self::Regrouped, Self::ReboundName];

    /// Its name in JSON, in diagnostics and after `--fail-on`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::CapturedName => "captured-name",
            Self::StaleName => "stale-name",
            Self::Regrouped => "regrouped",
            Self::ReboundName => "rebound-name",
        }
    }
}

/// Code that means something else than it did.
#[derive(Clone, Debug)]
pub(crate) struct Risk {
    pub kind: RiskKind,
    /// In the new version.
    pub location: Location,
    /// The other places in its file of which the same is true.
    pub also: Vec<Location>,
    pub detail: RiskDetail,
}

#[derive(Clone, Debug)]
pub(crate) enum RiskDetail {
    /// What the name at the location meant, and what it means now.
    Name(Sides<Meaning>),
    /// The declaration at the location took the name of another in its scope.
    Duplicate { old_name: String, other: Location },
    /// The argument at the location names a parameter that was renamed.
    Keyword { function: String, parameter: Location },
    /// The operators around the location take it apart. Before, it or a call in its place was whole.
    Torn { before: String, tear: Tear },
    /// The location is one operand now, and the operators in `before` took it apart.
    Joined { before: Location, tear: Tear },
}

/// What a name stands for.
#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    /// The name in its declaration. That is in the new version, unless it was deleted.
    Declared { subject: Subject, name: Location, is_deleted: bool },
    /// A declaration whose name has changed from `old_name` to the text of `name`.
    Renamed { subject: Subject, name: Location, old_name: String },
    /// A declaration that has gone from the file that is named to that of `name`.
    Moved { subject: Subject, name: Location },
    /// What an import brings in. `import` is there if the new version has it.
    Imported { written: String, import: Option<Location> },
    /// Nothing in its file declares or imports it.
    Outside,
    /// The file or type that it is looked up in has no such name.
    Missing,
    /// A variable or field of its own, which is assigned here and never read.
    Unread,
}

impl Meaning {
    /// Where the new version declares or imports it.
    fn location(&self) -> Option<&Location> {
        match self {
            Self::Declared { name, is_deleted, .. } => Some(name).filter(|_| !is_deleted),
            Self::Renamed { name, .. } | Self::Moved { name, .. } => Some(name),
            Self::Imported { import, .. } => import.as_ref(),
            Self::Outside | Self::Missing | Self::Unread => None,
        }
    }
}

impl Risk {
    pub(super) fn new(kind: RiskKind, location: Location, detail: RiskDetail) -> Self {
        Self { kind, location, also: Vec::new(), detail }
    }

    /// Its location, and the others of which the same is true.
    pub(crate) fn places(&self) -> impl Iterator<Item = &Location> {
        std::iter::once(&self.location).chain(&self.also)
    }

    /// The declarations that its sentence speaks of, in the new version.
    pub(crate) fn related(&self) -> Vec<&Location> {
        match &self.detail {
            RiskDetail::Name(Sides { old, new }) => {
                old.location().into_iter().chain(new.location()).collect()
            }
            RiskDetail::Duplicate { other, .. } => vec![other],
            RiskDetail::Keyword { parameter, .. } => vec![parameter],
            RiskDetail::Torn { .. } | RiskDetail::Joined { .. } => Vec::new(),
        }
    }

    /// The name in the declaration whose rename is its cause.
    pub(crate) fn renamed(&self) -> Option<&Location> {
        match &self.detail {
            RiskDetail::Name(Sides { old: Meaning::Renamed { name, .. }, .. })
            | RiskDetail::Name(Sides { new: Meaning::Renamed { name, .. }, .. }) => Some(name),
            RiskDetail::Duplicate { .. } => Some(&self.location),
            RiskDetail::Keyword { parameter, .. } => Some(parameter),
            _ => None,
        }
    }

    /// Stays the same when lines shift.
    pub(crate) fn fingerprint(&self) -> u64 {
        let names = self.related().into_iter().map(|it| it.text());
        let texts: Vec<_> = names.chain([self.location.text()]).collect();
        let path = self.location.document.path().iter().map(|part| part.to_string_lossy());
        FxBuildHasher.hash_one((path.collect::<Vec<_>>(), texts))
    }

    /// Equal for the risks that one sentence describes.
    fn cause(&self) -> impl Hash + Eq + use<> {
        let address = |it: &Location| (it.document.path().to_owned(), it.range.start);
        let mut related: Vec<_> = self.related().into_iter().map(address).collect();
        if related.is_empty() {
            related.push(address(&self.location));
        }
        let path = self.location.document.path().to_owned();
        (self.kind, path, self.location.text().to_owned(), related)
    }
}

/// In reading order, with one risk for each cause in each file, and at most one for each place.
pub(super) fn gathered(mut risks: Vec<Risk>) -> Vec<Risk> {
    // A minifier gives out its names anew on each run.
    let mut is_minified_file = FxHashMap::default();
    risks.retain(|Risk { location: Location { document, .. }, .. }| {
        !*is_minified_file
            .entry(Arc::as_ptr(document))
            .or_insert_with(|| is_minified(document.text()))
    });
    let order = |it: &Risk| (it.location.document.path().to_owned(), it.location.range.start);
    risks.sort_by_cached_key(|it| (order(it), it.kind));
    let (mut seen, mut index_of) = (FxHashSet::default(), FxHashMap::default());
    let mut found: Vec<Risk> = Vec::new();
    for risk in risks.into_iter().filter(|it| seen.insert(order(it))) {
        let index = *index_of.entry(risk.cause()).or_insert(found.len());
        match found.get_mut(index) {
            Some(first) => first.also.push(risk.location),
            None => found.push(risk),
        }
    }
    found
}

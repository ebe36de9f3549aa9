//! Tells what stands out about a version that is new: where it is from, and whether it runs a script.

use std::collections::{BTreeMap, BTreeSet};

use super::addresses::{mismatch, origin};
use super::difference::{Alert, Concern, Package};
use super::formats::{Format, LOCKS, Purpose};
use super::lock::{Fields, Lock, Versions};
use crate::diff::Sides;

/// An alert quotes so many of the places that a package came from.
const MOST_QUOTED: usize = 3;

/// Each source and each origin of an address, with the first value that has it.
type Origins<'a> = BTreeMap<String, &'a str>;

fn values_for<'a>(
    format: &Format,
    fields: &'a Fields,
    purpose: Purpose,
) -> impl Iterator<Item = &'a str> {
    let wanted = fields.iter().filter(move |(field, _)| format.purpose(field) == purpose);
    wanted.flat_map(|(_, values)| values).map(String::as_str).filter(|it| !it.is_empty())
}

fn origins<'a>(format: &Format, package: &Package, fields: &'a Fields) -> Origins<'a> {
    let sources = values_for(format, fields, Purpose::Source).map(|it| (it.to_owned(), it));
    let places = values_for(format, fields, Purpose::Address).map(|it| (origin(it, package), it));
    let mut found = Origins::new();
    for (origin, value) in sources.chain(places) {
        found.entry(origin).or_insert(value);
    }
    found
}

pub(super) fn runs_script(format: &Format, fields: &Fields) -> bool {
    values_for(format, fields, Purpose::Script).any(|value| value != "false")
}

/// Where a new package may be from without a word: where the old ones are from, or in a new file
/// where most are from.
pub(super) fn usual(format: &Format, locks: &Sides<Lock>) -> BTreeSet<String> {
    if locks.new.packages.keys().all(|name| locks.old.packages.contains_key(name)) {
        // No package is new, so the pass over all fields can be spared.
        return BTreeSet::new();
    }
    let is_new_file = locks.old.packages.is_empty();
    let mut counts: BTreeMap<Vec<String>, usize> = BTreeMap::new();
    for (name, versions) in if is_new_file { &locks.new.packages } else { &locks.old.packages } {
        for (version, fields) in versions {
            let found = origins(format, &Package::new(name, version), fields);
            if !found.is_empty() {
                *counts.entry(found.into_keys().collect()).or_default() += 1;
            }
        }
    }
    match is_new_file {
        true => BTreeSet::from_iter(counts.into_iter().max_by_key(|it| it.1).unwrap_or_default().0),
        false => counts.into_keys().flatten().collect(),
    }
}

/// What the old versions of one package were like.
#[derive(Default)]
pub(super) struct Earlier<'a> {
    origins: Origins<'a>,
    /// Those with an origin, and those without. A workspace's own package has none, though an older
    /// version of it may come from a registry.
    fetched: Kind,
    local: Kind,
    runs_script: bool,
}

#[derive(Default)]
struct Kind {
    exists: bool,
    has_checksum: bool,
}

impl<'a> Earlier<'a> {
    pub(super) fn new(format: &Format, name: &str, versions: &'a Versions) -> Self {
        let mut earlier = Self::default();
        for (version, fields) in versions {
            let found = origins(format, &Package::new(name, version), fields);
            let kind = if found.is_empty() { &mut earlier.local } else { &mut earlier.fetched };
            kind.exists = true;
            kind.has_checksum |= has_checksum(format, fields);
            earlier.runs_script |= runs_script(format, fields);
            for (origin, value) in found {
                earlier.origins.entry(origin).or_insert(value);
            }
        }
        earlier
    }

    /// What stands out about a version that is new.
    pub(super) fn alerts(
        &self,
        format: &Format,
        package: &Package,
        fields: &Fields,
        usual: &BTreeSet<String>,
    ) -> Vec<Alert> {
        let now = origins(format, package, fields);
        let mut concerns = Vec::from_iter(self.of_origin(format, package, fields, &now, usual));
        let kind = if now.is_empty() { &self.local } else { &self.fetched };
        if concerns.is_empty() && kind.has_checksum && !has_checksum(format, fields) {
            concerns.push((Concern::NoChecksum, Sides::default()));
        }
        if !self.runs_script && runs_script(format, fields) {
            concerns.push((Concern::InstallScript, Sides::default()));
        }
        let alert = |(concern, values)| Alert { package: package.clone(), concern, values };
        concerns.into_iter().map(alert).collect()
    }

    fn of_origin(
        &self,
        format: &Format,
        package: &Package,
        fields: &Fields,
        now: &Origins,
        usual: &BTreeSet<String>,
    ) -> Option<(Concern, Sides<Vec<String>>)> {
        let both = || {
            let old = self.origins.values().take(MOST_QUOTED);
            let new = now.values();
            Sides {
                old: old.map(|&it| it.into()).collect(),
                new: new.map(|&it| it.into()).collect(),
            }
        };
        if is_in_git(format, fields, now) {
            return Some((Concern::FromGit, both()));
        }
        for address in values_for(format, fields, Purpose::Address) {
            if let Some(concern) = mismatch(format, address, package) {
                return Some((concern, Sides { old: Vec::new(), new: vec![address.to_owned()] }));
            }
        }
        let is_known = |origin: &String| match self.fetched.exists || self.local.exists {
            true => self.origins.contains_key(origin),
            false => usual.contains(origin),
        };
        let has_lost_origin = now.is_empty() && self.fetched.exists && !self.local.exists;
        (has_lost_origin || !now.keys().all(is_known)).then(|| (Concern::OtherOrigin, both()))
    }
}

fn has_checksum(format: &Format, fields: &Fields) -> bool {
    values_for(format, fields, Purpose::Checksum).next().is_some()
}

fn is_in_git(format: &Format, fields: &Fields, origins: &Origins) -> bool {
    let sources = fields.keys().filter(|field| format.purpose(field) == Purpose::Source);
    // A registry may keep its index in git.
    let is_marked = |value: &&str| {
        !value.starts_with("registry+") && LOCKS.git_marks.iter().any(|mark| has_mark(value, mark))
    };
    sources.flatten().any(|key| LOCKS.git_keys.contains(key)) || origins.values().any(is_marked)
}

/// A mark that ends in a letter is not the start of a longer word, as in a package's name.
fn has_mark(value: &str, mark: &str) -> bool {
    let is_word = mark.ends_with(char::is_alphabetic);
    let ends_well = |rest: &str| !is_word || rest.is_empty() || rest.starts_with(['#', '?']);
    value.match_indices(mark).any(|(at, _)| ends_well(&value[at + mark.len()..]))
}

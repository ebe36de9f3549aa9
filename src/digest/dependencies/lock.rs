//! One version of a lock file, whatever its format.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::addresses::spelling;
use crate::diff::Sides;

/// The keys that lead to a value. The items of a list share theirs.
pub(super) type Field = Vec<String>;
pub(super) type Fields = BTreeMap<Field, BTreeSet<String>>;
/// The fields of each version of one package.
pub(super) type Versions = BTreeMap<String, Fields>;

#[derive(Default)]
pub(super) struct Lock {
    pub packages: BTreeMap<String, Versions>,
    /// What belongs to no package.
    pub rest: Fields,
    /// The bytes of lines that a person wrote, and that the packages do not account for.
    pub unread: Vec<Range<usize>>,
}

impl Lock {
    /// The fields of a package, which is added if it is new.
    pub(super) fn package(&mut self, name: &str, version: &str) -> &mut Fields {
        self.packages.entry(name.to_owned()).or_default().entry(version.to_owned()).or_default()
    }
}

/// Files an old package under its new spelling, as `Flask` under `flask[async]`, so that its checksums
/// are still compared. The spelling becomes a field.
pub(super) fn follow_respellings(locks: &mut Sides<Lock>) {
    let lone = |lock: &Lock, other: &Lock| -> BTreeMap<String, String> {
        let names = lock.packages.keys().filter(|name| !other.packages.contains_key(*name));
        names.map(|it| (spelling(it.split('[').next().unwrap_or(it)), it.clone())).collect()
    };
    let (gone, mut come) = (lone(&locks.old, &locks.new), lone(&locks.new, &locks.old));
    for (key, old) in gone {
        let Some(new) = come.remove(&key) else { continue };
        for (lock, name) in [(&mut locks.old, &old), (&mut locks.new, &new)] {
            let mut versions = lock.packages.remove(name).unwrap_or_default();
            for fields in versions.values_mut() {
                note(fields, &["name"], name);
            }
            lock.packages.insert(new.clone(), versions);
        }
    }
}

pub(super) fn note(fields: &mut Fields, field: &[&str], value: &str) {
    let field = field.iter().map(|&key| key.to_owned()).collect();
    fields.entry(field).or_default().insert(value.to_owned());
}

/// Splits `name@rest`. A name may itself start with the sign.
pub(super) fn split_at_sign(text: &str) -> Option<(&str, &str)> {
    let (at, _) = text.match_indices('@').find(|&(at, _)| at > 0)?;
    Some((&text[..at], &text[at + 1..]))
}

pub(super) fn unquoted(text: &str) -> &str {
    let inside = |&quote: &char| text.strip_prefix(quote)?.strip_suffix(quote);
    ['"', '\''].iter().find_map(inside).unwrap_or(text)
}

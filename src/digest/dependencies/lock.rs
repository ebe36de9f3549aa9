//! One version of a lock file, whatever its format.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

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

//! Tells where a package is from, and whether a new version is from somewhere unexpected.

use std::collections::BTreeMap;

use super::difference::{Alert, Concern, Package};
use super::formats::{Format, LOCKS, Purpose};
use super::lock::{Fields, Lock, Versions};
use crate::diff::Sides;

/// Each source and each host, with the first value that has it.
pub(super) type Origins<'a> = BTreeMap<&'a str, &'a str>;

fn values_for<'a>(
    format: &Format,
    fields: &'a Fields,
    purpose: Purpose,
) -> impl Iterator<Item = &'a str> {
    let wanted = fields.iter().filter(move |(field, _)| format.purpose(field) == purpose);
    wanted.flat_map(|(_, values)| values).map(String::as_str).filter(|it| !it.is_empty())
}

/// An address up to the end of its host; without a host, its protocol; without that, nothing.
pub(super) fn host(address: &str) -> &str {
    let Some(start) = address.find("://").map(|at| at + "://".len()) else {
        return address.split_once(':').map_or("", |it| it.0);
    };
    &address[..address[start..].find('/').map_or(address.len(), |at| start + at)]
}

fn origins<'a>(format: &Format, all: impl IntoIterator<Item = &'a Fields>) -> Origins<'a> {
    let mut found = Origins::new();
    for fields in all {
        let sources = values_for(format, fields, Purpose::Source).map(|it| (it, it));
        let hosts = values_for(format, fields, Purpose::Address).map(|it| (host(it), it));
        for (origin, value) in sources.chain(hosts) {
            found.entry(origin).or_insert(value);
        }
    }
    found
}

/// Where a new package may be from without a word: where the old ones are from, or in a new file
/// where most are from.
pub(super) fn usual<'a>(format: &Format, locks: &'a Sides<Lock>) -> Origins<'a> {
    let all = |lock: &'a Lock| lock.packages.values().flat_map(Versions::values);
    if locks.new.packages.keys().all(|name| locks.old.packages.contains_key(name)) {
        // No package is new, so the pass over all fields can be spared.
        return Origins::new();
    }
    if !locks.old.packages.is_empty() {
        return origins(format, all(&locks.old));
    }
    let mut counts: BTreeMap<Vec<&str>, usize> = BTreeMap::new();
    for found in all(&locks.new).map(|it| origins(format, [it])).filter(|it| !it.is_empty()) {
        *counts.entry(found.into_keys().collect()).or_default() += 1;
    }
    let commonest = counts.into_iter().max_by_key(|it| it.1).unwrap_or_default().0;
    commonest.into_iter().map(|it| (it, it)).collect()
}

/// What stands out about a version that is new, beside the `earlier` ones of its package.
pub(super) fn alert(
    format: &Format,
    (package, fields): (Package, &Fields),
    earlier: &Versions,
    usual: &Origins,
) -> Option<Alert> {
    let (before, now) = (origins(format, earlier.values()), origins(format, [fields]));
    let known = if earlier.is_empty() { usual } else { &before };
    let checksum = |fields| values_for(format, fields, Purpose::Checksum).next();
    // A workspace's own package has no origin, though an older version of it may come from a registry.
    let had_origin = |fields: &Fields| !origins(format, [fields]).is_empty();
    let has_lost_origin = now.is_empty() && !earlier.is_empty() && earlier.values().all(had_origin);
    let mut from_there = earlier.values().filter(|it| had_origin(it) != now.is_empty());
    let concern = if is_in_git(format, fields, &now) {
        Concern::FromGit
    } else if has_lost_origin || now.keys().any(|origin| !known.contains_key(origin)) {
        Concern::OtherOrigin
    } else if let Some(address) = address_of_another(format, &package.name, fields) {
        let values = Sides { old: Vec::new(), new: vec![address.to_owned()] };
        return Some(Alert { package, concern: Concern::OtherName, values });
    } else if checksum(fields).is_none() && from_there.any(|it| checksum(it).is_some()) {
        return Some(Alert { package, concern: Concern::NoChecksum, values: Sides::default() });
    } else {
        return None;
    };
    let values = Sides { old: before, new: now };
    let values = values.map(|it| it.into_values().map(str::to_owned).collect());
    Some(Alert { package, concern, values })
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

fn address_of_another<'a>(format: &Format, name: &str, fields: &'a Fields) -> Option<&'a str> {
    let (after_name, ending) = (format.after_name.as_deref()?, format!("/{name}"));
    let is_foreign = |start: &str| {
        !percent_encoding::percent_decode_str(start).decode_utf8_lossy().ends_with(&ending)
    };
    values_for(format, fields, Purpose::Address)
        .find(|address| address.rsplit_once(after_name).is_some_and(|it| is_foreign(it.0)))
}

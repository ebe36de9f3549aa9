//! Compares two versions of a lock file, package by package.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use super::addresses::{mismatch, origin};
use super::difference::{
    Alert, Concern, Dependencies, FieldChange, LinkChange, Package, PackageChange,
};
use super::formats::{Format, Purpose};
use super::lock::{Fields, Lock, Versions};
use super::origins::{self, Earlier};
use crate::diff::{Side, Sides};

/// A package with more checksums than this has one for each platform. If it only gains or only
/// loses some, they are counted.
const MOST_VALUES: usize = 2;

pub(super) fn compare(format: &Format, locks: &Sides<Lock>) -> Dependencies {
    let mut found = Dependencies::default();
    let (usual, no_versions) = (origins::usual(format, locks), Versions::new());
    let mut kept = Vec::new();
    for (name, versions) in paired(Sides::from_fn(|side| &locks[side].packages)) {
        let versions = versions.map(|it| it.unwrap_or(&no_versions));
        found.packages.extend(package_change(format, name, versions));
        let earlier = LazyCell::new(|| Earlier::new(format, name, versions.old));
        for (version, fields) in paired(versions).filter(|(_, it)| it.old != it.new) {
            let package = Package::new(name, version);
            match (fields.old, fields.new) {
                (Some(old), Some(new)) => kept.push((Some(package), Sides { old, new })),
                (_, Some(new)) => {
                    found.alerts.extend(earlier.alerts(format, &package, new, &usual))
                }
                _ => {}
            }
        }
    }
    kept.push((None, Sides::from_fn(|side| &locks[side].rest)));
    for (holder, fields) in kept {
        compare_fields(format, &holder, fields, &mut found);
        compare_links(format, &holder, fields, &mut found);
    }
    found
}

/// Each key of either map, in order, with its value on each side.
fn paired<K: Ord, V>(
    maps: Sides<&BTreeMap<K, V>>,
) -> impl Iterator<Item = (&K, Sides<Option<&V>>)> {
    let keys: BTreeSet<_> = maps.old.keys().chain(maps.new.keys()).collect();
    keys.into_iter().map(move |key| (key, maps.map(|it| it.get(key))))
}

fn package_change(
    format: &Format,
    name: &str,
    versions: Sides<&Versions>,
) -> Option<PackageChange> {
    let only_on = |side: Side| {
        let is_alone = |version: &str| {
            versions[side].contains_key(version) && !versions[side.other()].contains_key(version)
        };
        let is_companion = |version: &str| {
            format.companion.as_ref().and_then(|it| version.strip_suffix(it)).is_some_and(is_alone)
        };
        let all = versions[side].keys();
        all.filter(|it| is_alone(it) && !is_companion(it)).cloned().collect::<Vec<_>>()
    };
    let keeps_a_version = versions.old.keys().any(|it| versions.new.contains_key(it));
    let versions = Sides::from_fn(only_on);
    let differs = !versions.all(Vec::is_empty);
    differs.then(|| PackageChange { name: name.to_owned(), versions, keeps_a_version })
}

fn compare_fields(
    format: &Format,
    holder: &Option<Package>,
    fields: Sides<&Fields>,
    found: &mut Dependencies,
) {
    let none = BTreeSet::new();
    for (keys, values) in paired(fields).filter(|(_, it)| it.old != it.new) {
        let (field, values) = (keys.join("."), values.map(|it| it.unwrap_or(&none)));
        match (format.purpose(keys), holder) {
            (Purpose::Link { .. }, _) => {}
            (Purpose::Script, Some(package)) if origins::runs_script(format, fields.new) => {
                let (package, concern) = (package.clone(), Concern::InstallScript);
                found.alerts.push(Alert { package, concern, values: Sides::default() });
            }
            (Purpose::Other | Purpose::Script, _) | (_, None) => {
                let values = on_one_side(values);
                found.fields.push(FieldChange { holder: holder.clone(), field, values });
            }
            (purpose, Some(package)) => {
                found.alerts.push(alert(format, package.clone(), field, purpose, values));
            }
        }
    }
}

fn on_one_side(values: Sides<&BTreeSet<String>>) -> Sides<Vec<String>> {
    Sides::from_fn(|side| values[side].difference(values[side.other()]).cloned().collect())
}

fn alert(
    format: &Format,
    package: Package,
    field: String,
    purpose: Purpose,
    all: Sides<&BTreeSet<String>>,
) -> Alert {
    if all.all(|it| it.len() <= MOST_VALUES) {
        let values = all.map(|it| it.iter().cloned().collect());
        return Alert { package, concern: Concern::SameVersion { field }, values };
    }
    let values = on_one_side(all);
    let known: BTreeSet<_> = all.old.iter().map(|address| origin(address, &package)).collect();
    let is_known = |address: &String| {
        known.contains(&origin(address, &package)) && mismatch(format, address, &package).is_none()
    };
    let is_routine = (values.old.is_empty() || values.new.is_empty())
        && (purpose == Purpose::Checksum || values.new.iter().all(is_known));
    let concern =
        if is_routine { Concern::OtherFiles { field } } else { Concern::SameVersion { field } };
    Alert { package, concern, values }
}

fn compare_links(
    format: &Format,
    holder: &Option<Package>,
    fields: Sides<&Fields>,
    found: &mut Dependencies,
) {
    let links = fields.map(|it| links(format, it));
    for ((list, target), values) in paired(Sides::from_fn(|side| &links[side])) {
        // A link that follows its target to a new version says nothing more.
        let is_named = || found.packages.binary_search_by_key(target, |it| &it.name).is_ok();
        if values.old == values.new || values.all(Option::is_some) && is_named() {
            continue;
        }
        let only_on = |side: Side| {
            let is_alone =
                |value: &&&str| values[side.other()].is_none_or(|it| !it.contains(*value));
            Some(values[side]?.iter().filter(is_alone).map(|&it| it.to_owned()).collect())
        };
        found.links.push(LinkChange {
            holder: holder.clone(),
            list: list.clone(),
            target: (*target).to_owned(),
            values: Sides::from_fn(only_on),
        });
    }
}

/// What each list says of each package in it, whose name is a key or else the first word of a value.
fn links<'a>(
    format: &Format,
    fields: &'a Fields,
) -> BTreeMap<(String, &'a str), BTreeSet<&'a str>> {
    let mut links: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (keys, values) in fields {
        let Purpose::Link { depth } = format.purpose(keys) else { continue };
        for value in values {
            let (target, said) = match keys.get(depth) {
                Some(key) => (key.as_str(), value.as_str()),
                None => value.split_once(' ').unwrap_or((value, "")),
            };
            links.entry((keys[..depth].join("."), target)).or_default().insert(said);
        }
    }
    links
}

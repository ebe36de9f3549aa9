//! Reads the lock files in TOML and JSON: those of Cargo, uv, Poetry and npm.

use serde_json::{Map, Value};

use super::lock::{Fields, Lock, note, split_at_sign};

type Table = Map<String, Value>;

/// Each version of a package gets a copy of a list of files that they share. With more versions than
/// this, the list stays a field of the lock file.
const MOST_SHARERS: usize = 16;

/// A list of `[[package]]` tables.
pub(super) fn read_tables(text: &str) -> Option<Lock> {
    let (mut top, mut lock) = (toml::from_str::<Table>(text).ok()?, Lock::default());
    for package in top.remove("package")?.as_array()? {
        let table = package.as_object()?;
        let fields = lock.package(string(table, "name")?, string(table, "version").unwrap_or(""));
        flatten_except(table, &["name", "version"], fields);
    }
    if let Some(Value::Object(metadata)) = top.get_mut("metadata") {
        take_early_checksums(metadata, &mut lock);
    }
    flatten_except(&top, &[], &mut lock.rest);
    Some(lock)
}

/// Early versions of Cargo and Poetry kept the checksums apart from their packages.
fn take_early_checksums(metadata: &mut Table, lock: &mut Lock) {
    metadata.retain(|key, value| {
        let ["checksum", name, version, _] = key.split(' ').collect::<Vec<_>>()[..] else {
            return true;
        };
        let fields = lock.packages.get_mut(name).and_then(|it| it.get_mut(version));
        fields.map(|fields| flatten(value, &mut vec!["checksum"], fields)).is_none()
    });
    let Some(Value::Object(files)) = metadata.get_mut("files") else { return };
    files.retain(|name, value| {
        let versions = lock.packages.get_mut(name).filter(|it| it.len() <= MOST_SHARERS);
        let Some(versions) = versions else { return true };
        versions.values_mut().for_each(|fields| flatten(value, &mut vec!["files"], fields));
        false
    });
}

/// Version 1 nests its packages, version 3 lists them by folder, and version 2 does both.
pub(super) fn read_npm(text: &str) -> Option<Lock> {
    let (top, mut lock) = (serde_json::from_str::<Table>(text).ok()?, Lock::default());
    top.get("lockfileVersion")?.as_u64().filter(|version| (1..=3).contains(version))?;
    for (folder, package) in entries(&top, "packages")? {
        let in_folder = folder.rsplit_once("node_modules/").map_or(&**folder, |it| it.1);
        let name = string(package, "name").unwrap_or(in_folder);
        let name = if name.is_empty() { "." } else { name };
        let fields = lock.package(name, string(package, "version").unwrap_or(""));
        add_copy(package, folder, &["name", "version"], fields);
    }
    read_nested(&top, "", &mut lock)?;
    flatten_except(&top, &["packages", "dependencies"], &mut lock.rest);
    Some(lock)
}

/// The parser has bounded the depth.
fn read_nested(holder: &Table, above: &str, lock: &mut Lock) -> Option<()> {
    for (name, package) in entries(holder, "dependencies")? {
        let (folder, version) =
            (format!("{above}node_modules/{name}"), string(package, "version")?);
        let alias = version.strip_prefix("npm:").and_then(split_at_sign);
        let (name, version) = alias.unwrap_or((name, version));
        add_copy(package, &folder, &["version", "dependencies"], lock.package(name, version));
        read_nested(package, &format!("{folder}/"), lock)?;
    }
    Some(())
}

/// The copies of one version share their fields, so a copy that lacks a checksum must say so.
fn add_copy(package: &Table, folder: &str, skipped: &[&str], fields: &mut Fields) {
    flatten_except(package, skipped, fields);
    note(fields, &["folder"], folder);
    if !package.contains_key("integrity") {
        note(fields, &["integrity"], "");
    }
}

/// The tables in the table at `key`, which may be absent. `None` if anything else is there.
fn entries<'a>(table: &'a Table, key: &str) -> Option<Vec<(&'a String, &'a Table)>> {
    let Some(value) = table.get(key) else { return Some(Vec::new()) };
    value.as_object()?.iter().map(|(key, value)| Some((key, value.as_object()?))).collect()
}

fn string<'a>(table: &'a Table, key: &str) -> Option<&'a str> {
    table.get(key)?.as_str()
}

fn flatten_except(table: &Table, skipped: &[&str], fields: &mut Fields) {
    for (key, value) in table.iter().filter(|(key, _)| !skipped.contains(&key.as_str())) {
        flatten(value, &mut vec![key], fields);
    }
}

/// A table in a list goes by its name, if it has one. The parsers have bounded the depth.
fn flatten<'a>(value: &'a Value, field: &mut Vec<&'a str>, fields: &mut Fields) {
    let mut below = |key: Option<&'a str>, value: &'a Value| {
        let depth = field.len();
        field.extend(key);
        flatten(value, field, fields);
        field.truncate(depth);
    };
    match value {
        Value::Object(table) => table.iter().for_each(|(key, value)| below(Some(key), value)),
        Value::Array(items) => items.iter().for_each(|item| below(item["name"].as_str(), item)),
        Value::String(text) => note(fields, field, text),
        _ => note(fields, field, &value.to_string()),
    }
}

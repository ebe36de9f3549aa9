//! Reads yarn's lock file. Version 1 has `key value` on each line, and later ones `key: value`.

use super::lock::{Fields, Lock, note, split_at_sign, unquoted};

const INDENT: usize = 2;
/// No lock file nests this deep. It bounds the work for each value.
const DEEPEST_FIELD: usize = 16;

pub(super) fn read(text: &str) -> Option<Lock> {
    let mut lock = Lock::default();
    for (ranges, mut fields) in entries(text)? {
        if ranges == "__metadata" {
            lock.rest.append(&mut fields);
            continue;
        }
        let ranges: Vec<_> = ranges.split(", ").map(|it| it.trim_matches('"')).collect();
        let version = fields.remove(&["version".to_owned()][..])?.pop_first()?;
        let resolution = fields.get(&["resolution".to_owned()][..]).and_then(|it| it.first());
        let name = real_name(resolution.map_or(*ranges.first()?, String::as_str))?.to_owned();
        let package = lock.package(&name, &version);
        ranges.iter().for_each(|range| note(package, &["ranges"], range));
        for (field, values) in fields {
            // The resolution repeats the name before the address.
            let is_resolution = field == ["resolution"];
            let address = |value: String| match split_at_sign(&value) {
                Some((_, address)) if is_resolution => address.to_owned(),
                _ => value,
            };
            package.entry(field).or_default().extend(values.into_iter().map(address));
        }
    }
    Some(lock)
}

/// The name in `name@range`, or in `alias@npm:name@range`.
fn real_name(wanted: &str) -> Option<&str> {
    let (name, range) = split_at_sign(wanted)?;
    Some(range.strip_prefix("npm:").and_then(split_at_sign).map_or(name, |it| it.0))
}

/// Each line without an indent, and the fields below it.
fn entries(text: &str) -> Option<Vec<(&str, Fields)>> {
    let (mut entries, mut keys) = (Vec::new(), Vec::new());
    for line in text.lines().map(str::trim_end) {
        let content = line.trim_start_matches(' ');
        if content.is_empty() || content.starts_with('#') {
            continue;
        }
        let Some(depth) = ((line.len() - content.len()) / INDENT).checked_sub(1) else {
            entries.push((content.strip_suffix(':')?, Fields::new()));
            keys.clear();
            continue;
        };
        if depth > keys.len() || depth >= DEEPEST_FIELD {
            return None;
        }
        let (key, value) = key_and_value(content)?;
        keys.truncate(depth);
        keys.push(key);
        if !value.is_empty() {
            note(&mut entries.last_mut()?.1, &keys, unquoted(value));
        }
    }
    Some(entries)
}

fn key_and_value(line: &str) -> Option<(&str, &str)> {
    let (key, rest) = match line.strip_prefix('"') {
        Some(quoted) => quoted.split_once('"')?,
        None => line.split_at(line.find([' ', ':'])?),
    };
    Some((key, rest.strip_prefix(':').unwrap_or(rest).trim_start()))
}

//! Reads yarn's lock file. Version 1 has `key value` on each line, and later ones `key: value`.

use super::lock::{Lock, note, split_at_sign, unquoted};

const INDENT: usize = 2;
/// No lock file nests this deep. It bounds the work for each value.
const DEEPEST_FIELD: usize = 16;

/// Each value of an entry, with the keys that lead to it.
type Values<'a> = Vec<(Vec<&'a str>, &'a str)>;

pub(super) fn read(text: &str) -> Option<Lock> {
    let mut lock = Lock::default();
    for (ranges, values) in entries(text)? {
        if ranges == "__metadata" {
            values.iter().for_each(|(keys, value)| note(&mut lock.rest, keys, value));
            continue;
        }
        let ranges: Vec<_> = ranges.split(", ").map(|it| it.trim_matches('"')).collect();
        let find = |key: &str| values.iter().find(|(keys, _)| keys[..] == [key]).map(|it| it.1);
        let name = real_name(find("resolution").unwrap_or(ranges.first()?))?;
        let fields = lock.package(name, find("version")?);
        ranges.iter().for_each(|range| note(fields, &["ranges"], range));
        for (keys, value) in &values {
            match (&keys[..], split_at_sign(value)) {
                // The resolution repeats the name before the address.
                (["resolution"], Some((_, address))) => note(fields, keys, address),
                _ => note(fields, keys, value),
            }
        }
    }
    Some(lock)
}

/// The name in `name@range`, or in `alias@npm:name@range`.
fn real_name(wanted: &str) -> Option<&str> {
    let (name, range) = split_at_sign(wanted)?;
    Some(range.strip_prefix("npm:").and_then(split_at_sign).map_or(name, |it| it.0))
}

/// Each line without an indent, and the values below it.
fn entries(text: &str) -> Option<Vec<(&str, Values<'_>)>> {
    let (mut entries, mut keys) = (Vec::new(), Vec::new());
    for line in text.lines().map(str::trim_end) {
        let content = line.trim_start_matches(' ');
        if content.is_empty() || content.starts_with('#') {
            continue;
        }
        let Some(depth) = ((line.len() - content.len()) / INDENT).checked_sub(1) else {
            entries.push((content.strip_suffix(':')?, Values::new()));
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
            entries.last_mut()?.1.push((keys.clone(), unquoted(value)));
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

//! Reads pnpm's lock file, versions 5 to 9, from the syntax tree that the diff has made.

use super::formats::{Format, Purpose};
use super::lock::{Field, Lock, split_at_sign, unquoted};
use crate::syntax::{Roles, SyntaxTree};

/// No lock file nests this deep. It bounds the work for each value.
const DEEPEST_FIELD: usize = 16;

pub(super) fn read(tree: &SyntaxTree, format: &Format) -> Option<Lock> {
    let values = values(tree)?;
    let (_, version) = values.iter().find(|(keys, _)| keys[..] == ["lockfileVersion"])?;
    let major = version.as_ref()?.split('.').next()?.parse::<u8>().ok();
    let major = major.filter(|it| (5..=9).contains(it))?;
    let mut lock = Lock::default();
    for (keys, value) in values {
        let (fields, keys) = match keys[..] {
            ["packages" | "snapshots", id, ref keys @ ..] => {
                let (name, version) = name_and_version(id, major)?;
                (lock.package(name, version), keys)
            }
            _ => (&mut lock.rest, &keys[..]),
        };
        let Some(value) = value else { continue };
        let field: Field = keys.iter().map(|&key| key.to_owned()).collect();
        let is_link = matches!(format.purpose(&field), Purpose::Link { .. });
        let value = if is_link { without_peers(value) } else { value };
        fields.entry(field).or_default().insert(value.to_owned());
    }
    Some(lock)
}

/// From `/name/1.0.0` in version 5, `/name@1.0.0` in 6, or `name@1.0.0`. Before version 9, a package
/// from no registry goes by its address, without the first slash.
fn name_and_version(id: &str, major: u8) -> Option<(&str, &str)> {
    let (name, version) = match (major, id.strip_prefix('/')) {
        (5, Some(id)) => id.rsplit_once('/')?,
        (_, Some(id)) => split_at_sign(id)?,
        (9, None) => split_at_sign(id)?,
        (_, None) => (without_peers(id), ""),
    };
    Some((name, without_peers(version)))
}

/// A version is followed by those of its peers: in brackets, or in version 5 after an underscore.
fn without_peers(version: &str) -> &str {
    let is_number = version.starts_with(|it: char| it.is_ascii_digit());
    version.split(|it| it == '(' || is_number && it == '_').next().unwrap_or(version)
}

/// Each value with the keys that lead to it, and each key of the second level with no value, since
/// a package may have none. `None` for what pnpm does not write, such as an alias.
fn values(tree: &SyntaxTree) -> Option<Vec<(Vec<&str>, Option<&str>)>> {
    if tree.is_broken() {
        return None;
    }
    let (mut found, mut entries, mut keys) = (Vec::new(), Vec::new(), Vec::new());
    let mut next = SyntaxTree::ROOT;
    for node in tree.nodes() {
        if node < next {
            continue;
        }
        while entries.pop_if(|&mut entry| !tree.contains(entry, node)).is_some() {
            keys.pop();
        }
        if tree.is(node, Roles::ENTRY) {
            let key = tree.child_with(node, Roles::KEY).filter(|_| keys.len() < DEEPEST_FIELD)?;
            entries.push(node);
            keys.push(unquoted(tree.text(key)));
            found.extend((keys.len() == 2).then(|| (keys.clone(), None)));
            next = tree.after(key);
        } else if tree.is(node, Roles::STRING) {
            found.push((keys.clone(), Some(unquoted(tree.text(node)))));
            next = tree.after(node);
        } else if tree.is(node, Roles::COMMENT) {
            next = tree.after(node);
        } else if tree.is_leaf(node) && tree.text(node).contains(char::is_alphanumeric) {
            return None;
        }
    }
    Some(found)
}

//! Takes the address of a package apart: where it leads, and which package and version it names.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;

use super::difference::{Concern, Package};
use super::formats::{Format, LOCKS};

const SCHEME_END: &str = "://";
/// A folder that is named after a checksum has two of its digits, or at least so many.
const SHORTEST_HASH: usize = 16;

/// An address as its server reads it: unescaped, and without what follows a `#`.
fn plain(address: &str) -> Cow<'_, str> {
    percent_decode_str(address.split('#').next().unwrap_or(address)).decode_utf8_lossy()
}

/// What an address has in common with that of any other package from the same place: its host,
/// and the folders that do not follow from the package, such as an owner's.
///
/// `https://a.test/acme/left/v1.2/left-1.2.tgz` gives `https://a.test/acme/*/v*`.
pub(super) fn origin(address: &str, package: &Package) -> String {
    let address = plain(address);
    let Some((scheme, rest)) = address.split_once(SCHEME_END) else {
        return address.split_once(':').map_or("", |it| it.0).to_owned();
    };
    let any_version = |text: &str| match package.version.is_empty() {
        true => text.to_owned(),
        false => text.replace(&package.version, "*"),
    };
    let mut folders: Vec<_> = rest.split('?').next().unwrap_or(rest).split('/').collect();
    let host = folders.remove(0);
    folders.pop();
    let name: Vec<_> = package.name.split('/').map(spelling).collect();
    let mut folders: Vec<_> =
        folders
            .into_iter()
            .map(|it| {
                if name.contains(&spelling(it)) || is_hash(it) {
                    "*".into()
                } else {
                    any_version(it)
                }
            })
            .collect();
    // A scope is a second folder of the name, and some registries repeat it before the file.
    folders.dedup_by(|folder, before| folder == "*" && before == "*");
    folders.pop_if(|last| last == "*");
    format!("{}{SCHEME_END}{host}/{}", any_version(scheme), folders.join("/"))
}

fn is_hash(folder: &str) -> bool {
    (folder.len() == 2 || folder.len() >= SHORTEST_HASH)
        && folder.chars().all(|it| it.is_ascii_hexdigit() || it == '-')
}

/// Whether the address is that of another package, or of another version of this one.
pub(super) fn mismatch(format: &Format, address: &str, package: &Package) -> Option<Concern> {
    let address = plain(address);
    let path = address.split('?').next().unwrap_or(&address);
    if let Some((folder, _)) = format.after_name.as_deref().and_then(|it| path.rsplit_once(it))
        && !folder.ends_with(&format!("/{}", package.name))
    {
        return Some(Concern::OtherName);
    }
    let version = spelling(&package.version);
    if let Some(stated) = format.before_version.as_deref().and_then(|it| path.strip_prefix(it)) {
        let stated = stated.split("::").next().unwrap_or(stated);
        if spelling(stated) != version {
            return Some(Concern::OtherVersion);
        }
    }
    let stem = spelling(archive_stem(path.rsplit('/').next()?)?);
    let name = spelling(package.name.rsplit('/').next()?);
    match stem.strip_suffix(&version).map(|it| it.strip_suffix('v').unwrap_or(it)) {
        Some("") => None,
        Some(start) if start.strip_suffix('-') == Some(&name) => None,
        Some(start) if start.ends_with('-') && !start.starts_with(&format!("{name}-")) => {
            Some(Concern::OtherName)
        }
        // An archive that is named after a branch or a commit tells no version.
        _ if stem.split('-').any(|part| part.trim_start_matches('v').parse::<u32>().is_ok()) => {
            Some(Concern::OtherVersion)
        }
        _ => None,
    }
}

/// The name and the version in the name of an archive. A wheel has its platform after them.
fn archive_stem(file: &str) -> Option<&str> {
    if file.ends_with(&LOCKS.wheel) {
        return file.match_indices('-').nth(1).map(|(at, _)| &file[..at]);
    }
    LOCKS.archives.iter().find_map(|ending| file.strip_suffix(ending))
}

/// Archives and Python's indexes spell a name in either case, and with any of these signs.
pub(super) fn spelling(name: &str) -> String {
    name.to_ascii_lowercase().replace(['_', '.'], "-")
}

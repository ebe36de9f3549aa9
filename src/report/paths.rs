//! Shortens paths by the folders that they share.

/// The folders that all paths start with, with the last slash.
pub(super) fn shared_folder<'a>(mut paths: impl Iterator<Item = &'a str>) -> &'a str {
    let folder_of = |path: &'a str| &path[..path.rfind('/').map_or(0, |at| at + 1)];
    let mut shared = paths.next().map_or("", folder_of);
    for path in paths {
        while !path.starts_with(shared) {
            shared = folder_of(&shared[..shared.len() - 1]);
        }
    }
    shared
}

/// Such as `src/{net.py → retry.py}`.
pub(super) fn pair(old: &str, new: &str) -> String {
    match shared_folder([old, new].into_iter()) {
        "" => format!("{old} → {new}"),
        shared => format!("{shared}{{{} → {}}}", &old[shared.len()..], &new[shared.len()..]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_folders_are_shared() {
        assert_eq!(pair("src/net/a.py", "src/network/a.py"), "src/{net/a.py → network/a.py}");
        assert_eq!(pair("a.py", "ab.py"), "a.py → ab.py");
        assert_eq!(shared_folder(["/a/b", "/c", "d"].into_iter()), "");
    }
}

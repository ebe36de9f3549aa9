//! Spells paths so that git, editors and readers take them on every system.

use std::borrow::Cow;
use std::io;
use std::path::{Path, PathBuf};

/// The absolute path with every link resolved. Unlike [`Path::canonicalize`], it does not start
/// with `\\?\` on Windows, which git cannot enter and which equals no path that a user gives.
pub(crate) fn real_path(path: &Path) -> io::Result<PathBuf> {
    #[expect(clippy::disallowed_methods, reason = "this is its replacement")]
    let real = path.canonicalize()?;
    Ok(on_windows(&real, windows::without_verbatim).unwrap_or(real))
}

/// With `/` between its parts, which is all that git knows, and what reports show.
pub(crate) fn with_slashes(path: &Path) -> Cow<'_, Path> {
    on_windows(path, windows::with_slashes).map_or(path.into(), Cow::Owned)
}

/// Whether it is what a difftool is given for a side that does not exist.
pub(crate) fn is_null_device(path: &Path) -> bool {
    path == Path::new("/dev/null") || cfg!(windows) && path.to_str().is_some_and(windows::is_null)
}

fn on_windows(path: &Path, respell: fn(&str) -> Option<String>) -> Option<PathBuf> {
    cfg!(windows).then(|| respell(path.to_str()?)).flatten().map(PathBuf::from)
}

/// These work on text, so that their tests run on any system. `None` leaves a path as it is.
mod windows {
    /// After it, Windows takes a path letter for letter, and `/` separates nothing.
    const VERBATIM: &str = r"\\?\";

    /// A volume without a drive letter has no other spelling.
    pub(super) fn without_verbatim(path: &str) -> Option<String> {
        let rest = path.strip_prefix(VERBATIM)?;
        match (rest.strip_prefix(r"UNC\"), rest.as_bytes()) {
            (Some(share), _) => Some(format!(r"\\{share}")),
            (None, [drive, b':', b'\\', ..]) if drive.is_ascii_alphabetic() => Some(rest.into()),
            _ => None,
        }
    }

    pub(super) fn with_slashes(path: &str) -> Option<String> {
        (path.contains('\\') && !path.starts_with(VERBATIM)).then(|| path.replace('\\', "/"))
    }

    /// The shell of Git for Windows turns `/dev/null` into `nul` for a native program.
    pub(super) fn is_null(path: &str) -> bool {
        ["nul", r"\\.\nul", "//./nul"].iter().any(|name| path.eq_ignore_ascii_case(name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_real_path_on_windows_is_spelled_as_people_do() {
        for (real, expected) in [
            (r"\\?\C:\code\shop", Some(r"C:\code\shop")),
            (r"\\?\d:\", Some(r"d:\")),
            (r"\\?\UNC\server\share\shop", Some(r"\\server\share\shop")),
            (r"\\?\Volume{26a21bda}\shop", None),
            (r"C:\code", None),
        ] {
            assert_eq!(windows::without_verbatim(real).as_deref(), expected);
        }
    }

    #[test]
    fn a_backslash_separates_only_on_windows() {
        for (path, expected) in [
            (r".\src\net/retry.py", Some("./src/net/retry.py")),
            (r"\\server\share\a.py", Some("//server/share/a.py")),
            (r"\\?\C:\a.py", None),
        ] {
            assert_eq!(windows::with_slashes(path).as_deref(), expected);
        }
        let expected = if cfg!(windows) { "a/b" } else { r"a\b" };
        assert_eq!(with_slashes(Path::new(r"a\b")).as_os_str(), expected);
    }

    #[test]
    fn nul_is_no_file_only_on_windows() {
        assert!(["nul", "NUL", r"\\.\NUL"].into_iter().all(windows::is_null));
        assert!(!["null", "nul.py", r"src\nul"].into_iter().any(windows::is_null));
        assert_eq!(is_null_device(Path::new("NUL")), cfg!(windows));
        assert!(is_null_device(Path::new("/dev/null")));
    }
}

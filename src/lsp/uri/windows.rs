//! The paths of Windows, as plain text, so that they are tested on every system.
//!
//! | Path | URI |
//! |---|---|
//! | `C:\src\a.rs`, `\\?\C:\src\a.rs` | `file:///C:/src/a.rs` |
//! | `\\host\share\a.rs`, `\\?\UNC\host\share\a.rs` | `file://host/share/a.rs` |

use percent_encoding::{percent_decode_str, utf8_percent_encode};
use tower_lsp_server::ls_types::Uri;

use super::escapes::ESCAPED;

/// The path that a URI names. It is absolute only if the URI has a drive or a host.
pub(super) fn path(uri: &Uri) -> Option<String> {
    let decoded = |part| percent_decode_str(part).decode_utf8().ok();
    let host = decoded(uri.authority().map_or("", |it| it.as_str()))?;
    let path = decoded(uri.path().as_str())?;
    let spelled = match split_drive(&path.trim_start_matches('/').replace('\\', "/")) {
        Some((drive, rest)) => format!("{drive}:/{rest}"),
        // Some clients write one slash too few, which makes a host of the drive.
        None if split_drive(&host).is_some() => format!("{host}{path}"),
        None if host.is_empty() => path.into_owned(),
        None => format!("//{host}{path}"),
    };
    let plain = without_verbatim_prefix(&spelled.replace('\\', "/"));
    (!plain.is_empty()).then(|| plain.replace('/', "\\"))
}

/// `None` for a path that is not absolute, or that names a device.
pub(super) fn uri(path: &str) -> Option<Uri> {
    let path = without_verbatim_prefix(&path.replace('\\', "/"));
    let escaped = |part| utf8_percent_encode(part, ESCAPED);
    let uri = match split_drive(&path) {
        Some((drive, rest)) => format!("file:///{drive}:/{}", escaped(rest)),
        None => {
            let (host, rest) = path.strip_prefix("//")?.split_once('/')?;
            let is_host = !["", ".", "?"].contains(&host);
            is_host.then(|| format!("file://{}/{}", escaped(host), escaped(rest)))?
        }
    };
    uri.parse().ok()
}

/// A resolved path starts with `\\?\`, which no editor takes for the file that it has open.
fn without_verbatim_prefix(path: &str) -> String {
    match (path.strip_prefix("//?/UNC/"), path.strip_prefix("//?/")) {
        (Some(shared), _) => format!("//{shared}"),
        (_, Some(local)) if split_drive(local).is_some() => local.into(),
        _ => path.into(),
    }
}

/// The letter of the drive that a path starts with, and the rest from that drive's root.
fn split_drive(path: &str) -> Option<(&str, &str)> {
    let (drive, rest) = path.split_once(':')?;
    let rest = if rest.is_empty() { rest } else { rest.strip_prefix('/')? };
    matches!(drive.as_bytes(), [letter] if letter.is_ascii_alphabetic()).then_some((drive, rest))
}

#[cfg(test)]
mod tests {
    use super::super::escape_uri;
    use super::*;

    fn path_of(uri: &str) -> Option<String> {
        path(&escape_uri(uri).parse().unwrap())
    }

    fn uri_of(path: &str) -> Option<String> {
        uri(path).map(|it| it.as_str().into())
    }

    #[test]
    fn every_spelling_of_a_drive_or_a_host_gives_its_path() {
        for (uri, path) in [
            ("file:///c%3A/src/a%20b.rs", r"c:\src\a b.rs"),
            ("file:///C:/src/%C3%A9.rs", r"C:\src\é.rs"),
            (r"file:///C:\src\a.rs", r"C:\src\a.rs"),
            ("file:/C:/a.rs", r"C:\a.rs"),
            ("file://C:/a.rs", r"C:\a.rs"),
            ("file://localhost/C:/a.rs", r"C:\a.rs"),
            ("file:///c%3A", r"c:\"),
            ("file://host/share/a.rs", r"\\host\share\a.rs"),
            ("file:////host/share/a.rs", r"\\host\share\a.rs"),
            ("file://localhost/c$/a.rs", r"\\localhost\c$\a.rs"),
            ("file://wsl%24/Debian/a.rs", r"\\wsl$\Debian\a.rs"),
            ("file:////%3F/C:/a.rs", r"C:\a.rs"),
            ("untitled:Untitled-1", "Untitled-1"),
        ] {
            assert_eq!(path_of(uri).as_deref(), Some(path), "{uri}");
        }
        assert_eq!([path_of("file:///C:/%FF"), path_of("untitled:")], [None, None]);
    }

    #[test]
    fn a_resolved_path_gets_the_uri_of_the_plain_one_and_comes_back_as_that() {
        for (plain, resolved, uri) in [
            (r"C:\a #1\é.rs", r"\\?\C:\a #1\é.rs", "file:///C:/a%20%231/%C3%A9.rs"),
            (r"d:\", r"\\?\d:\", "file:///d:/"),
            (r"\\host\share\a.rs", r"\\?\UNC\host\share\a.rs", "file://host/share/a.rs"),
            (r"\\wsl$\Debian\a.rs", r"\\?\UNC\wsl$\Debian/a.rs", "file://wsl%24/Debian/a.rs"),
        ] {
            assert_eq!([uri_of(plain), uri_of(resolved)], [Some(uri.into()), Some(uri.into())]);
            assert_eq!(path_of(uri).as_deref(), Some(plain));
        }
    }

    #[test]
    fn a_relative_path_and_a_device_have_no_uri() {
        for path in ["a.rs", r"\a.rs", "C:a.rs", r"\\host", r"\\.\pipe\a", r"\\?\Volume{1}\a"] {
            assert_eq!(uri_of(path), None, "{path}");
        }
    }
}

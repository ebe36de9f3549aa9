//! Between paths and URIs. On Unix a name is bytes, which need not be UTF-8.

mod escapes;
#[cfg(any(test, not(unix)))]
mod windows;

use std::path::{Path, PathBuf};

use percent_encoding::utf8_percent_encode;
use tower_lsp_server::ls_types::Uri;

use self::escapes::FORBIDDEN;

/// The path of a `file:` URI.
pub(super) fn file_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().as_str().eq_ignore_ascii_case("file").then(|| any_path(uri))?
}

/// The path of a URI, whatever its scheme.
#[cfg(unix)]
pub(super) fn any_path(uri: &Uri) -> Option<PathBuf> {
    use std::os::unix::ffi::OsStringExt;
    let bytes: Vec<_> = percent_encoding::percent_decode_str(uri.path().as_str()).collect();
    (!bytes.is_empty()).then(|| std::ffi::OsString::from_vec(bytes).into())
}

#[cfg(not(unix))]
pub(super) fn any_path(uri: &Uri) -> Option<PathBuf> {
    windows::path(uri).map(Into::into)
}

/// The URI of an absolute path.
#[cfg(unix)]
pub(super) fn file_uri(path: &Path) -> Option<Uri> {
    let escaped =
        percent_encoding::percent_encode(path.as_os_str().as_encoded_bytes(), escapes::ESCAPED);
    path.is_absolute().then(|| format!("file://{escaped}"))?.parse().ok()
}

#[cfg(not(unix))]
pub(super) fn file_uri(path: &Path) -> Option<Uri> {
    windows::uri(path.to_str()?)
}

/// Escapes what a URI may not hold, a `%` that starts no escape included.
pub(super) fn escape_uri(uri: &str) -> String {
    let mut pieces = uri.split('%');
    let escape = |piece| utf8_percent_encode(piece, FORBIDDEN);
    let mut escaped: String = pieces.next().into_iter().flat_map(escape).collect();
    for piece in pieces {
        let is_escape =
            piece.as_bytes().get(..2).is_some_and(|code| code.iter().all(u8::is_ascii_hexdigit));
        escaped.push_str(if is_escape { "%" } else { "%25" });
        escaped.extend(escape(piece));
    }
    escaped
}

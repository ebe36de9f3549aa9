//! Stores a file that is given as an editor would show it: the reverse of `Repository::read`.

use std::ffi::OsString;
use std::path::Path;

use encoding_rs::Encoding;

use super::refusal::Refusal;
use crate::syntax::encode;
use crate::workspace::Mode;
use crate::workspace::git::{ObjectId, Repository, Tracked};

impl Repository {
    /// Stores `bytes` as `git add` would at `path`, where the index now has `entry`.
    pub(super) fn store(
        &self,
        path: &Path,
        entry: Option<&Tracked>,
        bytes: &[u8],
    ) -> Result<ObjectId, Refusal> {
        let attributes = self.attributes([path])?.pop().unwrap_or_default();
        let unfit = || Refusal::Encoding(path.into());
        let (conversion, input) = match (entry, &attributes.encoding) {
            (Some(entry), _) if !attributes.is_filtered && self.is_shown_as_stored(entry)? => {
                (OsString::from("--no-filters"), bytes.to_vec())
            }
            (_, encoding) => {
                let converted = encoding.as_ref().map(|it| in_working_encoding(it, bytes));
                (
                    path_option(path),
                    converted.unwrap_or_else(|| Some(bytes.to_vec())).ok_or_else(unfit)?,
                )
            }
        };
        // A warning about line endings is an error for a command that stores.
        let git = self.git("hash-object").setting("core.safecrlf=false").args(["-w", "--stdin"]);
        let id =
            ObjectId::parse(&git.args([conversion]).input(input).output()?).ok_or_else(unfit)?;
        if attributes.encoding.is_some() && !attributes.is_filtered {
            let file = Tracked { path: path.into(), mode: Mode::File, id: Some(id.clone()) };
            let stored = self.read_available(&[&file]).pop().flatten().unwrap_or_default();
            // Git and we do not mean quite the same by the name of every encoding.
            let is_kept = |byte: &&u8| **byte != b'\r';
            let is_same = stored.iter().filter(is_kept).eq(bytes.iter().filter(is_kept));
            if !is_same || !self.can_check_out(path, &id)? {
                return Err(unfit());
            }
        }
        Ok(id)
    }

    /// Whether the `working-tree-encoding` of `path` has every character of a blob.
    fn can_check_out(&self, path: &Path, id: &ObjectId) -> Result<bool, Refusal> {
        let git = self.git("cat-file").args(["--filters"]).args([path_option(path)]);
        Ok(!git.args([id.as_str()]).run()?.complaint.contains("failed to encode"))
    }

    /// Whether reading it converted none of its lines. Then storing must not either: `git add` leaves
    /// the line endings of a blob that has CRLF, and `hash-object` would change them all.
    fn is_shown_as_stored(&self, entry: &Tracked) -> Result<bool, Refusal> {
        let shown = self.read(&[entry])?.pop().and_then(|it| it.bytes).unwrap_or_default();
        let stored = self.read_available(&[entry]).pop().flatten();
        Ok(shown.contains(&b'\n') && stored == Some(shown))
    }
}

fn path_option(path: &Path) -> OsString {
    let mut option = OsString::from("--path=");
    option.push(path);
    option
}

/// Text in UTF-8 as a file with this `working-tree-encoding`, if that is known here.
fn in_working_encoding(name: &str, bytes: &[u8]) -> Option<Vec<u8>> {
    let name = name.to_ascii_uppercase();
    let label = name.strip_suffix("-BOM").unwrap_or(&name);
    // Git wants a byte order mark just where the name does not tell the order.
    let mark = if label != name || label == "UTF-16" { "\u{feff}" } else { "" };
    encode(Encoding::for_label(label.as_bytes())?, &[mark, str::from_utf8(bytes).ok()?].concat())
}

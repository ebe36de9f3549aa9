//! Asks git what `.gitattributes` says of files.

use std::path::Path;

use super::Repository;
use super::process::{Git, path_bytes};
use super::repository::Base;
use crate::syntax::LanguageChoice;
use crate::workspace::{Error, Result, Withheld, read_file};

pub(super) const FILE_NAME: &str = ".gitattributes";
const LANGUAGE: &str = "linguist-language";
const NAMES: [&str; 7] =
    ["filter", "ident", "working-tree-encoding", "binary", "diff", "linguist-generated", LANGUAGE];

/// The attributes of one file that bear on a diff.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attributes {
    /// Whether `filter` or `ident` rewrites it on the way into and out of git.
    pub(super) is_filtered: bool,
    /// That of its working file. Git stores it in UTF-8.
    pub(super) encoding: Option<String>,
    pub withheld: Option<Withheld>,
    /// A language that treelens does not know is text.
    pub language: LanguageChoice,
}

impl Attributes {
    /// Whether its working file and its blob may differ in more than their line endings.
    pub(super) fn is_converted(&self) -> bool {
        self.is_filtered || self.encoding.is_some()
    }

    /// Reads the values of [`NAMES`].
    fn new([filter, ident, encoding, binary, diff, generated, language]: [&[u8]; 7]) -> Self {
        let is_given = |value: &[u8]| !matches!(value, b"unspecified" | b"unset" | b"");
        let withheld = if is_given(generated) && generated != b"false" {
            Some(Withheld::Generated)
        } else if diff == b"unset" {
            Some(if binary == b"set" { Withheld::Binary } else { Withheld::NoDiff })
        } else {
            None
        };
        Self {
            is_filtered: is_given(filter) || ident == b"set",
            encoding: is_given(encoding).then(|| String::from_utf8_lossy(encoding).into()),
            withheld,
            language: match &*String::from_utf8_lossy(language) {
                name if is_given(language) && name != "set" => {
                    LanguageChoice::named(name).unwrap_or(LanguageChoice::Text)
                }
                _ => LanguageChoice::Detect,
            },
        }
    }
}

impl Repository {
    /// Whether a `.gitattributes` among `paths` gives any file a language.
    pub(crate) fn names_languages(&self, paths: &[&Path]) -> bool {
        let files = paths.iter().filter(|path| path.ends_with(FILE_NAME));
        let mut texts = files.filter_map(|path| read_file(&self.root.join(path)).ok());
        texts.any(|text| memchr::memmem::find(&text, LANGUAGE.as_bytes()).is_some())
    }

    /// The attributes of each path, in order. As for `git diff`, those of the working tree count.
    pub(crate) fn attributes<'a>(
        &self,
        paths: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Vec<Attributes>> {
        let mut input = Vec::new();
        for path in paths {
            input.extend(path_bytes(path));
            input.push(0);
        }
        if input.is_empty() {
            return Ok(Vec::new());
        }
        let Some(base) = &self.trusted else { return ask(self.git("check-attr"), input) };
        let mut all = ask(self.git("check-attr"), input.clone())?;
        for (now, before) in all.iter_mut().zip(self.attributes_in(base, input)?) {
            now.withheld = before.withheld.and(now.withheld);
            now.language = before.language;
        }
        Ok(all)
    }

    /// The attributes of each path at the start of a change. `paths` each end in a zero byte.
    fn attributes_in(&self, base: &Base, paths: Vec<u8>) -> Result<Vec<Attributes>> {
        let Base::Tree(base) = base else {
            return ask(self.git("check-attr").args(["--cached"]), paths);
        };
        // `check-attr --source` needs git 2.40, so the base goes into an index outside the repository.
        let scratch = tempfile::tempdir().map_err(Error::NoScratch)?;
        let index = scratch.path().join("index");
        let git = |name| {
            let no_hooks = format!("core.hooksPath={}", scratch.path().display());
            let plain = ["core.splitIndex=false", "core.sparseCheckout=false", "core.fsmonitor="];
            let git = self.git(name).env("GIT_INDEX_FILE", Some(&index)).setting(&no_hooks);
            plain.iter().fold(git, |git, setting| git.setting(setting))
        };
        git("read-tree").args(["--no-recurse-submodules", base.as_str()]).output()?;
        ask(git("check-attr").args(["--cached"]), paths)
    }
}

/// Runs a call of `check-attr` on paths that each end in a zero byte.
fn ask(check_attr: Git, paths: Vec<u8>) -> Result<Vec<Attributes>> {
    let count = memchr::memchr_iter(0, &paths).count();
    let output = check_attr.args(["-z", "--stdin"]).args(NAMES).input(paths).output()?;
    // Each answer is a path, a name and a value.
    let mut values = output.split(|&byte| byte == 0).skip(2).step_by(3);
    let mut next = || Attributes::new(NAMES.map(|_| values.next().unwrap_or_default()));
    Ok((0..count).map(|_| next()).collect())
}

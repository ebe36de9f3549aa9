//! Asks git what `.gitattributes` says of files.

use std::path::Path;

use super::Repository;
use super::process::path_bytes;
use crate::syntax::LanguageChoice;
use crate::workspace::{Entry, Result, Version, Withheld, read_file};

const FILE_NAME: &str = ".gitattributes";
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
        let (mut input, mut count) = (Vec::new(), 0);
        for path in paths {
            input.extend(path_bytes(path));
            input.push(0);
            count += 1;
        }
        if count == 0 {
            return Ok(Vec::new());
        }
        let output =
            self.git("check-attr").args(["-z", "--stdin"]).args(NAMES).input(input).output()?;
        // Each answer is a path, a name and a value.
        let mut values = output.split(|&byte| byte == 0).skip(2).step_by(3);
        let mut next = || Attributes::new(NAMES.map(|_| values.next().unwrap_or_default()));
        Ok((0..count).map(|_| next()).collect())
    }
}

/// A change must not hide its own edits. So where it alters what a `.gitattributes` calls generated,
/// no file in or below that folder is withheld for being generated. The same goes for languages.
pub(super) fn distrust_new_marks(entries: &mut [Entry]) {
    below_new_marks(entries, Withheld::Generated.attribute(), |entry| {
        entry.withheld.take_if(|it| *it == Withheld::Generated);
    });
    below_new_marks(entries, LANGUAGE, |entry| entry.language = LanguageChoice::Detect);
}

fn below_new_marks(entries: &mut [Entry], attribute: &str, distrust: fn(&mut Entry)) {
    let marks = |version: &Option<Version>| -> Vec<String> {
        let bytes = version.as_ref().and_then(|it| it.bytes.as_deref()).unwrap_or_default();
        let is_mark = |line: &&str| line.contains(attribute);
        String::from_utf8_lossy(bytes).lines().filter(is_mark).map(str::to_owned).collect()
    };
    let alters_marks = |entry: &&Entry| {
        entry.path().ends_with(FILE_NAME)
            && marks(&entry.versions.old) != marks(&entry.versions.new)
    };
    let folders = entries.iter().filter(alters_marks).filter_map(|it| it.path().parent());
    let folders: Vec<_> = folders.map(Path::to_owned).collect();
    for entry in entries {
        if folders.iter().any(|folder| entry.path().starts_with(folder)) {
            distrust(entry);
        }
    }
}

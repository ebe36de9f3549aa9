//! Finds and reads `.treelens.toml`.

use std::path::{Component, Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::{Deserialize, Deserializer, de};

use super::languages::LanguagePatterns;
use super::{Error, Result, read_file, real_path};
use crate::sides::Sides;
use crate::syntax::{Document, LanguageChoice, ParseLimits};

/// The default of `limits.match-work`.
const MATCH_WORK: u64 = 20_000_000;

/// The settings of a project. Every one has a default, so the file is optional.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Settings {
    /// Patterns in the syntax of `.gitignore`, relative to the settings file.
    ignore: Vec<String>,
    languages: LanguagePatterns,
    pub limits: Limits,
    pub view: View,
    pub clones: CloneSettings,
    /// The folder of the settings file, as a real path.
    #[serde(skip)]
    folder: PathBuf,
    /// The patterns of each version of the settings that counts. A path is left out if all say so.
    #[serde(skip)]
    ignored: Vec<Ignored>,
}

#[derive(Clone, Debug)]
struct Ignored {
    everywhere: Gitignore,
    by_clones: Gitignore,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct CloneSettings {
    pub min_size: u32,
    pub similarity: f64,
    pub generated: bool,
    pub tests: bool,
    ignore: Vec<String>,
}

impl Default for CloneSettings {
    fn default() -> Self {
        Self { min_size: 50, similarity: 0.85, generated: false, tests: false, ignore: Vec::new() }
    }
}

impl CloneSettings {
    /// Below this, single statements are clones of each other everywhere.
    pub(crate) fn check_min_size(size: u32) -> std::result::Result<u32, &'static str> {
        if size >= 10 { Ok(size) } else { Err("expected at least 10 nodes") }
    }

    pub(crate) fn check_similarity(share: f64) -> std::result::Result<f64, &'static str> {
        if (0.5..=1.0).contains(&share) { Ok(share) } else { Err("expected a share from 0.5 to 1") }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Limits {
    #[serde(deserialize_with = "byte_size")]
    pub parse_size: u64,
    pub parse_work: u64,
    pub match_work: u64,
}

impl Default for Limits {
    fn default() -> Self {
        let parse = ParseLimits::default();
        Self { parse_size: parse.size, parse_work: parse.work, match_work: MATCH_WORK }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct View {
    pub context: usize,
    pub fold: bool,
    pub tab_width: std::num::NonZeroU8,
    pub theme: Theme,
}

impl Default for View {
    fn default() -> Self {
        Self {
            context: 3,
            fold: true,
            tab_width: const { std::num::NonZeroU8::new(4).unwrap() },
            theme: Theme::Auto,
        }
    }
}

/// The terminal's background.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Theme {
    Auto,
    Dark,
    Light,
}

impl Settings {
    pub(crate) const FILE_NAME: &str = ".treelens.toml";

    /// The settings for a file or folder: those of the nearest settings file at or above it.
    pub(crate) fn nearest(path: &Path) -> Result<Self> {
        Self::nearest_to_any(&[path])
    }

    /// The settings for the first of `paths` that has any.
    pub(crate) fn nearest_to_any(paths: &[&Path]) -> Result<Self> {
        let Some(file) = paths.iter().find_map(|path| find_file(path)) else {
            return Ok(Self::default());
        };
        Self::parse(&file, read_file(&file)?)
    }

    fn parse(file: &Path, bytes: Vec<u8>) -> Result<Self> {
        let bad = |problem: String| Error::Settings { path: file.into(), problem };
        let document =
            Document::from_bytes(file, bytes, LanguageChoice::Text, ParseLimits::default());
        if document.is_binary() {
            return Err(bad("it is not text".into()));
        }
        // TOML knows no lone CR.
        let text = document.text().replace("\r\n", "\n").replace('\r', "\n");
        let mut settings: Self = toml::from_str(&text).map_err(|error| {
            let before =
                &text.as_bytes()[..error.span().map_or(0, |span| span.start.min(text.len()))];
            let line = memchr::memchr_iter(b'\n', before).count() + 1;
            bad(format!("line {line}: {}", error.message().trim().replace('\n', ", ")))
        })?;
        settings.folder = file.parent().unwrap_or(file).into();
        settings.ignored = vec![Ignored {
            everywhere: compile(&settings.ignore)
                .map_err(|error| bad(format!("ignore: {error}")))?,
            by_clones: compile(&settings.clones.ignore)
                .map_err(|error| bad(format!("clones.ignore: {error}")))?,
        }];
        if let Err(error) = CloneSettings::check_min_size(settings.clones.min_size) {
            return Err(bad(format!("clones.min-size: {error}")));
        }
        if let Err(error) = CloneSettings::check_similarity(settings.clones.similarity) {
            return Err(bad(format!("clones.similarity: {error}")));
        }
        Ok(settings)
    }

    /// The file that they were read from.
    pub(super) fn file(&self) -> Option<PathBuf> {
        self.folder.has_root().then(|| self.folder.join(Self::FILE_NAME))
    }

    /// The settings for a change that edits their file, whose `earlier` bytes these are. Of two values
    /// the one counts that hides less, and no file gets another language.
    pub(super) fn since(mut self, earlier: Option<Vec<u8>>) -> Self {
        let file = self.folder.join(Self::FILE_NAME);
        // Settings that could not be read never hid anything.
        let earlier = earlier.and_then(|bytes| Self::parse(&file, bytes).ok()).unwrap_or_default();
        match earlier.ignored.is_empty() {
            true => self.ignored.clear(),
            false => self.ignored.extend(earlier.ignored),
        }
        self.languages = earlier.languages;
        self.limits = Limits {
            parse_size: self.limits.parse_size.max(earlier.limits.parse_size),
            parse_work: self.limits.parse_work.max(earlier.limits.parse_work),
            match_work: self.limits.match_work.max(earlier.limits.match_work),
        };
        self.clones.min_size = self.clones.min_size.min(earlier.clones.min_size);
        self.clones.similarity = self.clones.similarity.min(earlier.clones.similarity);
        self.clones.generated |= earlier.clones.generated;
        self.clones.tests |= earlier.clones.tests;
        self
    }

    /// The settings for two folders, whose own settings files are a part of the change.
    pub(crate) fn for_folders(self, roots: Sides<&Path>) -> Self {
        let texts = roots.map(|root| read_file(&root.join(Self::FILE_NAME)).ok());
        if texts.old == texts.new || texts.new.is_none() { self } else { self.since(texts.old) }
    }

    pub(crate) fn parse_limits(&self) -> ParseLimits {
        ParseLimits { size: self.limits.parse_size, work: self.limits.parse_work }
    }

    /// What `[languages]` says of the file `path` in the folder `root`, which is a real path. A file
    /// that is not below the settings file, such as a version that git has written out, is known by
    /// `path` or else by its name.
    pub(crate) fn language_in(&self, root: &Path, path: &Path) -> LanguageChoice {
        if self.languages.is_empty() {
            return LanguageChoice::Detect;
        }
        let location = root.join(path);
        let is_plain = |it: &&Path| it.components().all(|it| matches!(it, Component::Normal(_)));
        let below = location.strip_prefix(&self.folder).into_iter().chain([path]).find(is_plain);
        below
            .or(path.file_name().map(Path::new))
            .map_or_else(Default::default, |relative| self.languages.choice_for(relative))
    }

    /// The same for a path that the user gave. A link is known by its own name.
    pub(crate) fn language_of(&self, path: &Path) -> LanguageChoice {
        let folder = path.parent().filter(|_| !self.languages.is_empty());
        let real = folder.and_then(|folder| real_path(&Path::new(".").join(folder)).ok());
        match real.zip(path.file_name()) {
            Some((real, name)) => self.language_in(&real, Path::new(name)),
            None => self.language_in(Path::new(""), path),
        }
    }

    /// Whether `ignore` covers a file, given by its real path or relative to the settings file.
    pub(crate) fn ignores(&self, path: &Path) -> bool {
        self.ignores_entry(path, false)
    }

    pub(super) fn ignores_entry(&self, path: &Path, is_folder: bool) -> bool {
        self.all_ignore(|it| self.matches(&it.everywhere, path, is_folder))
    }

    /// Whether `ignore` or `clones.ignore` keeps a file or folder out of the search for clones.
    pub(crate) fn ignores_clones_in(&self, path: &Path, is_folder: bool) -> bool {
        let matches = |patterns| self.matches(patterns, path, is_folder);
        self.all_ignore(|it| matches(&it.everywhere) || matches(&it.by_clones))
    }

    fn all_ignore<'a>(&'a self, ignores: impl Fn(&'a Ignored) -> bool) -> bool {
        !self.ignored.is_empty() && self.ignored.iter().all(ignores)
    }

    fn matches(&self, patterns: &Gitignore, path: &Path, is_folder: bool) -> bool {
        if patterns.is_empty() {
            return false;
        }
        let relative = path.strip_prefix(&self.folder).unwrap_or(path);
        !relative.has_root()
            && patterns.matched_path_or_any_parents(relative, is_folder).is_ignore()
    }
}

fn find_file(path: &Path) -> Option<PathBuf> {
    let absolute = std::path::absolute(path).ok()?;
    let real = absolute.ancestors().find_map(|existing| real_path(existing).ok())?;
    real.ancestors().map(|folder| folder.join(Settings::FILE_NAME)).find(|file| file.is_file())
}

fn compile(patterns: &[String]) -> std::result::Result<Gitignore, ignore::Error> {
    let mut builder = GitignoreBuilder::new(".");
    for pattern in patterns {
        builder.add_line(None, pattern)?;
    }
    builder.build()
}

/// Reads a number of bytes, or a string such as `"16 MiB"`.
fn byte_size<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<u64, D::Error> {
    const EXPECTED: &str = "expected a number of bytes, or a size such as \"16 MiB\"";
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Size {
        Bytes(u64),
        WithUnit(String),
    }
    let bytes = match Size::deserialize(deserializer) {
        Ok(Size::Bytes(bytes)) => Some(bytes),
        Ok(Size::WithUnit(text)) => {
            [("KiB", 1 << 10), ("MiB", 1 << 20), ("B", 1)].into_iter().find_map(|(unit, bytes)| {
                text.strip_suffix(unit)?.trim().parse::<u64>().ok()?.checked_mul(bytes)
            })
        }
        Err(_) => None,
    };
    bytes.ok_or_else(|| de::Error::custom(EXPECTED))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(bytes: impl Into<Vec<u8>>) -> Result<Settings> {
        Settings::parse(Path::new("/project/.treelens.toml"), bytes.into())
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_settings() {
        let text = "# caf\u{e9}\nignore = [\"caf\u{e9}/\"]\n[limits]\nparse-size = \"2 MiB\"\n";
        for ending in ["\n", "\r\n", "\r"] {
            let text = text.replace('\n', ending);
            let marked = format!("\u{feff}{text}");
            let encodings: [Vec<u8>; 5] = [
                text.clone().into(),
                marked.clone().into(),
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(|character| character as u8).collect(),
            ];
            for bytes in encodings {
                let settings = parse(bytes).unwrap();
                assert_eq!(settings.limits.parse_size, 2 << 20);
                assert!(settings.ignores(Path::new("src/caf\u{e9}/a.py")));
            }
        }
    }

    #[test]
    fn patterns_are_relative_to_the_settings_file() {
        let settings = parse("ignore = ['/vendor', '*.lock', '!keep.lock']").unwrap();
        let ignores = |path| settings.ignores(Path::new(path));
        assert!(
            ignores("/project/vendor/a/b.rs")
                && ignores("vendor/b.rs")
                && ignores("/project/src/a.lock")
        );
        assert!(
            !ignores("/project/src/vendor/b.rs")
                && !ignores("keep.lock")
                && !ignores("/elsewhere/a.lock")
        );
    }

    #[test]
    fn the_last_pattern_that_fits_gives_the_language() {
        let settings =
            parse("[languages]\n'z/' = 'rust'\n'*.in' = 'Python'\n'/a/*.in' = 'text'").unwrap();
        for (root, path, expected) in [
            ("/project", "z/b", Some("rust")),
            ("/project/z", "b.in", Some("python")),
            ("/project/a", "b.in", Some("text")),
            ("/project/c", "a/b.in", Some("python")),
            ("/elsewhere", "a/b.in", Some("text")),
            ("", "/elsewhere/a/b.in", Some("python")),
            ("/project", "b.py", None),
        ] {
            let expected = expected.and_then(LanguageChoice::named).unwrap_or_default();
            assert_eq!(settings.language_in(Path::new(root), Path::new(path)), expected, "{path}");
        }
    }

    #[test]
    fn a_mistake_is_one_line_that_names_its_place() {
        for (text, expected) in [
            (
                "[limits]\nparse-sise = 1",
                "line 2: unknown field `parse-sise`, expected one of `parse-size`",
            ),
            ("\n\n[limits\n", "line 3"),
            ("limits.parse-size = 'big'", "line 1: expected a number of bytes"),
            ("limits.match-work = -1", "line 1"),
            ("clones.min-size = 9", "clones.min-size: expected at least 10"),
            ("clones.similarity = 0.4", "clones.similarity: expected a share"),
            ("view.tab-width = 0", "line 1"),
            ("ignore = ['a/{b']", "ignore: "),
            ("[languages]\n'*.a' = 'rust'\n'*.b' = 'cobol'", "line 3: unknown language `cobol`"),
            ("[languages]\n'!a' = 'rust'", "the pattern `!a` fits no file"),
            ("[languages]\n'a/{b' = 'rust'", "the pattern `a/{b` is invalid"),
            ("\0\0\0", "not text"),
        ] {
            let message = parse(text).unwrap_err().to_string();
            assert!(message.contains(expected) && !message.contains('\n'), "{message}");
        }
    }
}

//! The tables of languages, and how a file is recognised as one of them.

mod clues;
mod code;
mod formats;
mod row;

use std::path::Path;

pub(crate) use row::Language;

use super::formats::{Format, NAMES};
use super::here_documents::HereDocuments;
use super::kinds::Kinds;
use super::rules::Rules;

/// Which language to read a document as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LanguageChoice {
    #[default]
    Detect,
    Text,
    Given(&'static Language),
}

impl LanguageChoice {
    /// Text, or the language with this name, alias or extension.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let is_text = ["text", "txt"].iter().any(|it| it.eq_ignore_ascii_case(name));
        if is_text { Some(Self::Text) } else { Language::named(name).map(Self::Given) }
    }

    /// `None` if it leaves the language open.
    pub(crate) fn name(self) -> Option<&'static str> {
        match self {
            Self::Detect => None,
            Self::Text => Some("text"),
            Self::Given(language) => Some(language.name),
        }
    }

    /// This choice, or `other` if this leaves the language open.
    pub(crate) fn or(self, other: Self) -> Self {
        if self == Self::Detect { other } else { self }
    }

    pub(crate) fn decide(self, path: &Path, text: &str) -> Option<&'static Language> {
        match self {
            Self::Detect => Language::detect(path, text),
            Self::Text => None,
            Self::Given(language) => Some(language),
        }
    }
}

impl Language {
    /// Every language in this build.
    pub(crate) fn all() -> impl Iterator<Item = &'static Self> + Clone {
        code::CODE.iter().chain(formats::FORMATS).copied()
    }

    /// The language with this name, alias or extension, in any case.
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        let by_name = Self::all().find(|language| language.name.eq_ignore_ascii_case(name));
        let is_alias = |it: &&Self| it.other_names().any(|alias| alias.eq_ignore_ascii_case(name));
        by_name
            .or_else(|| Self::all().find(is_alias))
            .or_else(|| clues::with(&format!(".{name}")).first().copied())
    }

    /// The language of a file: by its name, its extension, the pattern of its name, and last the
    /// shebang line of `text`.
    pub(crate) fn detect(path: &Path, text: &str) -> Option<&'static Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let extension = name.rfind('.').map_or("", |dot| &name[dot..]);
        let candidates = match clues::with(&name) {
            [] => clues::with(extension),
            by_name => by_name,
        };
        match candidates {
            [] => clues::by_pattern(&name).or_else(|| clues::by_shebang(text)),
            [only] => Some(*only),
            // Where languages share an extension, the first that the text does not rule out wins.
            [first, ..] => {
                Some(*candidates.iter().find(|it| !it.rules().rules_out(text)).unwrap_or(first))
            }
        }
    }

    /// Whether it is a programming language, and not a format for data.
    pub(crate) fn is_code(&self) -> bool {
        !self.rules().traits.data
    }

    /// Its rules as a format. Code is known to have none before its rules are read.
    pub(super) fn format(&self) -> Option<&Format> {
        let is_listed = formats::FORMATS.iter().any(|&it| std::ptr::eq(it, self));
        is_listed.then(|| self.rules().traits.format.as_ref())?
    }

    /// A parse starts before the rules are read, and only a language with this table waits for them.
    pub(super) fn here_documents(&self) -> Option<&HereDocuments> {
        let has_table = self.rule_files.iter().any(|it| it.contains("[traits.here_documents]"));
        has_table.then(|| self.rules().traits.here_documents.as_ref())?
    }

    /// The rules, which are read when first needed.
    pub(crate) fn rules(&self) -> &Rules {
        self.rules.get_or_init(|| {
            let Some(grammar) = self.grammar() else {
                return Rules::compile(&Kinds::listed(NAMES), self.rule_files);
            };
            let family: Vec<_> =
                Self::all().filter(|it| it.is_akin(self)).filter_map(Self::grammar).collect();
            Rules::compile(&Kinds::of(&grammar, &family), self.rule_files)
        })
    }
}

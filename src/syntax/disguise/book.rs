//! Reads `grammars/disguises.toml`, and each language's part of it only when a text needs it.

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use serde::Deserialize;

use super::directives::{Places, Preprocessor};
use super::lexer::{Class, Spelling};
use super::patterns::{Pattern, Symbol, Vocabulary};

const FILE: &str = include_str!("../../../grammars/disguises.toml");
/// Each part of the file starts so, and the names of its languages and their clues follow.
const HEADING: &str = "\n#: ";

static CHAPTERS: LazyLock<BTreeMap<&str, Chapter>> = LazyLock::new(|| {
    let mut chapters = BTreeMap::<_, Chapter>::new();
    for part in FILE.split(HEADING).skip(1) {
        let (heading, text) = part.split_once('\n').unwrap_or_default();
        let mut words = heading.trim_end().split(" | ");
        for language in words.next().unwrap_or_default().split(' ') {
            let chapter = chapters.entry(language).or_default();
            chapter.clues.extend(words.clone());
            chapter.parts.push(text);
        }
    }
    chapters
});

/// All that the file says of one language.
#[derive(Default)]
pub(super) struct Chapter {
    /// Only a paragraph with one of these is looked at. Without any, the whole text is.
    pub clues: Vec<&'static str>,
    parts: Vec<&'static str>,
    rules: OnceLock<Rulebook>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(default)]
    spelling: Spelling,
    #[serde(default)]
    kinds: BTreeMap<Class, String>,
    preprocessor: Option<Preprocessor>,
    #[serde(default)]
    classes: BTreeMap<String, String>,
    rules: Vec<WrittenRules>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct WrittenRules {
    statements: Vec<String>,
    hidden: Vec<String>,
    filled: Vec<(String, char)>,
}

/// What the parser is shown in place of some text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::syntax) enum Cover {
    /// Blanks. The text is a part of the code around it, or of the statement that it precedes.
    Hidden,
    /// Blanks. The text stands by itself.
    Statement,
    /// This character for each byte, so that the text is read as a token of another spelling.
    Filled(u8),
}

#[derive(Debug)]
pub(super) struct Rulebook {
    pub spelling: Spelling,
    pub kinds: BTreeMap<Class, String>,
    pub vocabulary: Vocabulary,
    pub preprocessor: Option<(Preprocessor, Places)>,
    rules: Vec<(Pattern, Cover)>,
    /// For each symbol, the rules that may start with it.
    by_symbol: Vec<Vec<usize>>,
}

impl Chapter {
    pub(super) fn of(language: &str) -> Option<&'static Self> {
        CHAPTERS.get(language)
    }

    pub(super) fn rules(&self) -> &Rulebook {
        self.rules.get_or_init(|| {
            Rulebook::new(toml::from_str(&self.parts.join("\n")).expect("disguises.toml is valid"))
        })
    }
}

impl Rulebook {
    fn new(written: Written) -> Self {
        let Written { spelling, kinds, preprocessor, classes, rules } = written;
        let mut vocabulary = Vocabulary::new(classes);
        let rules = rules.into_iter().flat_map(|WrittenRules { statements, hidden, filled }| {
            (filled.into_iter().map(|(it, filler)| (it, Cover::Filled(filler as u8))))
                .chain(statements.into_iter().map(|it| (it, Cover::Statement)))
                .chain(hidden.into_iter().map(|it| (it, Cover::Hidden)))
        });
        let rules: Vec<_> = rules.map(|(it, cover)| (vocabulary.pattern(&it), cover)).collect();
        let preprocessor = preprocessor.map(|it| {
            let places = it.places(&mut vocabulary);
            (it, places)
        });
        let starting_with =
            |symbol| (0..rules.len()).filter(|&it| rules[it].0.may_start_with(symbol)).collect();
        let by_symbol = (0..=Symbol::MAX).map(starting_with).collect();
        Self { spelling, kinds, vocabulary, preprocessor, rules, by_symbol }
    }

    #[inline]
    pub(super) fn starting_with(&self, symbol: Symbol) -> impl Iterator<Item = &(Pattern, Cover)> {
        self.by_symbol[usize::from(symbol)].iter().map(|&index| &self.rules[index])
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_chapter_can_be_read_and_has_rules() {
        assert!(super::CHAPTERS.values().all(|chapter| !chapter.rules().rules.is_empty()));
    }
}

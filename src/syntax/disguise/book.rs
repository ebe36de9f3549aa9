//! Reads `grammars/disguises.toml`, and each language's part of it only when a text needs it.

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use serde::Deserialize;

use super::directives::Preprocessor;
use super::lexer::{Class, Spelling};
use super::patterns::{DIRECTIVE, INTERRUPTION, Pattern, Symbol, Symbols, Vocabulary};
use super::places::Places;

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
    /// Only a passage with one of these is looked at. Without any, the whole text is.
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
    kept: Vec<String>,
    statements: Vec<String>,
    hidden: Vec<String>,
    filled: Vec<(String, char)>,
    preceded: Vec<(String, char)>,
    masked: Vec<(String, String)>,
}

/// What the parser is shown in place of some text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::syntax) enum Cover {
    /// Blanks. The text is a part of the code around it, or of the statement that it precedes.
    Hidden,
    /// Blanks. The text stands by itself.
    Statement,
    /// Blanks. The text is one string.
    Text,
    /// This character for each byte, so that the text is read as a token of another spelling.
    Filled(u8),
}

/// What a rule does to the tokens that its pattern marks.
#[derive(Debug)]
pub(super) enum Effect {
    /// Nothing, and no later rule touches them.
    Keep,
    Cover(Cover),
    /// The parser is shown this sign in place of the blank before them.
    Precede(u8),
    /// The parser does not see this text inside them.
    Mask(String),
}

impl WrittenRules {
    /// In the order in which they are tried.
    fn with_effects(self) -> Vec<(String, Effect)> {
        let mut all: Vec<_> = self.kept.into_iter().map(|it| (it, Effect::Keep)).collect();
        all.extend(self.masked.into_iter().map(|(it, part)| (it, Effect::Mask(part))));
        all.extend(self.preceded.into_iter().map(|(it, sign)| (it, Effect::Precede(sign as u8))));
        let filled = self.filled.into_iter().map(|(it, filler)| (it, Cover::Filled(filler as u8)));
        let statements = self.statements.into_iter().map(|it| (it, Cover::Statement));
        let hidden = self.hidden.into_iter().map(|it| (it, Cover::Hidden));
        all.extend(
            filled.chain(statements).chain(hidden).map(|(it, cover)| (it, Effect::Cover(cover))),
        );
        all
    }
}

#[derive(Debug)]
pub(super) struct Rulebook {
    pub spelling: Spelling,
    pub kinds: BTreeMap<Class, String>,
    pub vocabulary: Vocabulary,
    pub preprocessor: Option<(Preprocessor, Places<Symbols>)>,
    rules: Vec<(Pattern, Effect)>,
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
        let mut rules: Vec<_> = rules
            .into_iter()
            .flat_map(WrittenRules::with_effects)
            .map(|(it, effect)| (vocabulary.pattern(&it), effect))
            .collect();
        // A dialect may keep what the rules that it shares would hide.
        rules.sort_by_key(|(_, effect)| !matches!(effect, Effect::Keep));
        let preprocessor = preprocessor.map(|it| {
            let places = it.places(&mut vocabulary);
            (it, places)
        });
        let starting_with =
            |symbol| (0..rules.len()).filter(|&it| rules[it].0.may_start_with(symbol)).collect();
        let by_symbol = (0..=Symbol::MAX).map(starting_with).collect();
        Self { spelling, kinds, vocabulary, preprocessor, rules, by_symbol }
    }

    /// A directive that follows no boundary is none itself.
    #[inline]
    pub(super) fn symbol_in_place(&self, symbol: Symbol, last: Symbol) -> Symbol {
        match &self.preprocessor {
            Some((_, places)) if symbol == DIRECTIVE && !places.boundaries.has(last) => {
                INTERRUPTION
            }
            _ => symbol,
        }
    }

    #[inline]
    pub(super) fn starting_with(&self, symbol: Symbol) -> impl Iterator<Item = &(Pattern, Effect)> {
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

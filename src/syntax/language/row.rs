//! What the tables say of one language.

use std::fmt;
use std::sync::OnceLock;

use crate::syntax::rules::Rules;
use crate::syntax::scanner::WatchedGrammar;

/// One row: the name, the grammar, the folders of `grammars/` whose rules add up to the language's,
/// and the clues: `.extension`, a whole file name, one with a `*`, or `#!interpreter`. What the
/// editors call the language follows where that is not just its name, and then its other names,
/// such as Linguist's.
macro_rules! language {
    (
        $name:literal, $grammar:expr, [$($folder:literal),+], $clues:literal
        $(, vscode: $vscode:literal)? $(, neovim: $neovim:literal)? $(, aliases: $aliases:literal)?
    ) => {{
        static LANGUAGE: Language = Language {
            name: $name,
            grammar: || $grammar.into(),
            rule_files: &[$(include_str!(concat!("../../../grammars/", $folder, "/rules.toml"))),+],
            clues: $clues,
            vscode: [$($vscode,)? $name][0],
            neovim: [$($neovim,)? $name][0],
            aliases: [$($aliases,)? ""][0],
            rules: std::sync::OnceLock::new(),
            watched: std::sync::OnceLock::new(),
        };
        &LANGUAGE
    }};
}

pub(super) use language;

/// `None` for a format whose rules name another reader.
pub(super) struct Grammar(pub Option<tree_sitter::Language>);

impl<T: Into<tree_sitter::Language>> From<T> for Grammar {
    fn from(grammar: T) -> Self {
        Self(Some(grammar.into()))
    }
}

/// A language that treelens parses. Its lists of words are parted by spaces.
pub(crate) struct Language {
    pub(super) name: &'static str,
    pub(super) grammar: fn() -> Grammar,
    pub(in crate::syntax) rule_files: &'static [&'static str],
    pub(super) clues: &'static str,
    pub(super) vscode: &'static str,
    pub(super) neovim: &'static str,
    pub(super) aliases: &'static str,
    pub(super) rules: OnceLock<Rules>,
    pub(super) watched: OnceLock<Option<WatchedGrammar>>,
}

impl Language {
    /// The name in lower case, as in JSON output and `--language`.
    pub(crate) fn name(&self) -> &'static str {
        self.name
    }

    /// Whether the two are one language or dialects of one, as C and C++ are. Then their
    /// trees can be compared: a kind has one number in both, and equal subtrees one hash.
    pub(crate) fn is_akin(&self, other: &Self) -> bool {
        self.rule_files[0] == other.rule_files[0]
    }

    /// The endings of its files, each with its dot.
    pub(crate) fn extensions(&self) -> impl Iterator<Item = &'static str> {
        self.clues.split(' ').filter(|clue| clue.starts_with('.'))
    }

    pub(in crate::syntax) fn grammar(&self) -> Option<tree_sitter::Language> {
        (self.grammar)().0
    }

    /// The grammar as the parser gets it.
    pub(in crate::syntax) fn watched_grammar(&self) -> Option<&WatchedGrammar> {
        self.watched.get_or_init(|| WatchedGrammar::new(self.grammar()?)).as_ref()
    }

    /// Its aliases, and what the editors call it.
    pub(super) fn other_names(&self) -> impl Iterator<Item = &'static str> {
        [self.aliases, self.vscode, self.neovim].into_iter().flat_map(str::split_ascii_whitespace)
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Language {}

impl fmt::Debug for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

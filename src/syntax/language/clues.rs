//! Finds the languages that a file's name or shebang line points to.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::row::Language;
use super::{code, formats};
use crate::syntax::MARKS;

/// In a clue, it stands for any text.
const WILDCARD: char = '*';

/// A review asks about every file of a repository, so the tables are not searched row by row.
static CLUES: LazyLock<Clues> = LazyLock::new(|| {
    let mut clues = Clues::default();
    for &language in code::CODE.iter().chain(formats::FORMATS) {
        for clue in language.clues.split(' ').map(str::to_ascii_lowercase) {
            match clue.split_once(WILDCARD) {
                Some((start, end)) => clues.patterns.push(([start, end].map(Into::into), language)),
                None => clues.exact.entry(clue).or_default().push(language),
            }
        }
    }
    clues
});

#[derive(Default)]
struct Clues {
    exact: FxHashMap<String, Vec<&'static Language>>,
    /// What a name must start and end with.
    patterns: Vec<([String; 2], &'static Language)>,
}

/// The languages with this clue, in any case, in the order of the tables.
pub(super) fn with(clue: &str) -> &'static [&'static Language] {
    CLUES.exact.get(&clue.to_ascii_lowercase()).map_or(&[], Vec::as_slice)
}

pub(super) fn by_pattern(name: &str) -> Option<&'static Language> {
    let name = name.to_ascii_lowercase();
    let fits = |[start, end]: &[String; 2]| {
        name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end))
    };
    CLUES.patterns.iter().find(|(pattern, _)| fits(pattern)).map(|&(_, language)| language)
}

/// By the program that a shebang line runs, without its folder and version.
pub(super) fn by_shebang(text: &str) -> Option<&'static Language> {
    let mark = &MARKS.comments.shebang;
    let words = text.strip_prefix(mark)?.lines().next()?.split_whitespace();
    let mut programs = words.filter(|word| !word.starts_with('-') && !word.contains('='));
    let program =
        programs.find_map(|word| word.rsplit('/').next().filter(|&name| name != "env"))?;
    let program = program.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    with(&[mark, program].concat()).first().copied()
}

/// How a language is known, for a listing.
pub(crate) struct Signs {
    pub extensions: Vec<&'static str>,
    pub files: Vec<&'static str>,
    pub interpreters: Vec<&'static str>,
    pub aliases: Vec<&'static str>,
    pub vscode: Vec<&'static str>,
    pub neovim: Vec<&'static str>,
}

impl Language {
    pub(crate) fn signs(&self) -> Signs {
        let words = |list: &'static str| list.split_ascii_whitespace();
        let program = |clue: &'static str| clue.strip_prefix(&MARKS.comments.shebang);
        let names = words(self.clues).filter(|&clue| program(clue).is_none());
        let (extensions, files) = names.partition(|clue| clue.rfind('.') == Some(0));
        Signs {
            extensions,
            files,
            interpreters: words(self.clues).filter_map(program).collect(),
            aliases: words(self.aliases).collect(),
            vscode: words(self.vscode).collect(),
            neovim: words(self.neovim).collect(),
        }
    }
}

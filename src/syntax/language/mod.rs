//! The tables of languages, and how a file is recognised as one of them.

mod code;
mod formats;
mod row;

use std::path::Path;

pub(crate) use row::Language;

use super::MARKS;
use super::kinds::Kinds;
use super::rules::Rules;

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
            .or_else(|| Self::with_clue(&format!(".{name}")).next())
    }

    /// The language of a file, by its name, then its extension, then the shebang line of `text`.
    pub(crate) fn detect(path: &Path, text: &str) -> Option<&'static Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let extension = name.rfind('.').map_or("", |dot| &name[dot..]);
        let by_name = Self::with_clue(&name).next().or_else(|| {
            // Where languages share an extension, the first that the text does not rule out wins.
            let fitting = Self::with_clue(extension).find(|language| {
                Self::with_clue(extension).nth(1).is_none() || !language.rules().rules_out(text)
            });
            fitting.or_else(|| Self::with_clue(extension).next())
        });
        by_name.or_else(|| Self::with_clue(&format!("#!{}", interpreter(text)?)).next())
    }

    fn with_clue(clue: &str) -> impl Iterator<Item = &'static Self> {
        Self::all().filter(move |language| {
            language.clues.split(' ').any(|known| known.eq_ignore_ascii_case(clue))
        })
    }

    /// Whether it is a programming language, and not a format for data.
    pub(crate) fn is_code(&self) -> bool {
        !self.rules().traits.data
    }

    /// The rules, which are read when first needed.
    pub(crate) fn rules(&self) -> &Rules {
        self.rules.get_or_init(|| {
            let family: Vec<_> =
                Self::all().filter(|it| it.is_akin(self)).map(Self::grammar).collect();
            Rules::compile(&Kinds::of(&self.grammar(), &family), self.rule_files)
        })
    }
}

/// The program that a shebang line runs, without its folder and version.
fn interpreter(text: &str) -> Option<&str> {
    let words = text.strip_prefix(&MARKS.comments.shebang)?.lines().next()?.split_whitespace();
    let mut programs = words.filter(|word| !word.starts_with('-') && !word.contains('='));
    let program =
        programs.find_map(|word| word.rsplit('/').next().filter(|&name| name != "env"))?;
    Some(program.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'))
}

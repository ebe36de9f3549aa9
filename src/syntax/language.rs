//! The table of languages, and how a file is recognised as one of them.

use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

use super::MARKS;
use super::kinds::Kinds;
use super::rules::Rules;

/// One row: the name, the grammar, the folders of `grammars/` whose rules add up to the language's,
/// and the clues: `.extension`, a whole file name, or `#!interpreter`.
macro_rules! language {
    ($name:literal, $grammar:expr, [$($folder:literal),+], $clues:literal) => {{
        static LANGUAGE: Language = Language {
            name: $name,
            grammar: || $grammar.into(),
            rule_files: &[$(include_str!(concat!("../../grammars/", $folder, "/rules.toml"))),+],
            clues: $clues,
            rules: OnceLock::new(),
        };
        &LANGUAGE
    }};
}

#[rustfmt::skip]
static LANGUAGES: &[&Language] = &[
    language!("python", tree_sitter_python::LANGUAGE, ["python"], ".py .pyi .pyw SConstruct SConscript wscript #!python #!pypy"),
    language!("rust", tree_sitter_rust::LANGUAGE, ["rust"], ".rs #!rust-script #!cargo"),
    #[cfg(feature = "c")]
    language!("c", tree_sitter_c::LANGUAGE, ["c"], ".c .h"),
    #[cfg(feature = "cpp")]
    language!("cpp", tree_sitter_cpp::LANGUAGE, ["c", "cpp"], ".cc .cpp .cxx .c++ .h .hh .hpp .hxx .h++ .ipp .tpp .ino"),
    #[cfg(feature = "go")]
    language!("go", tree_sitter_go::LANGUAGE, ["go"], ".go"),
    #[cfg(feature = "java")]
    language!("java", tree_sitter_java::LANGUAGE, ["java"], ".java #!java"),
    #[cfg(feature = "javascript")]
    language!("javascript", tree_sitter_javascript::LANGUAGE, ["javascript"], ".js .mjs .cjs .jsx #!node #!nodejs"),
    #[cfg(feature = "json")]
    language!("json", tree_sitter_json::LANGUAGE, ["json"], ".json .jsonc .jsonl .sarif .webmanifest composer.lock flake.lock Pipfile.lock"),
    #[cfg(feature = "toml")]
    language!("toml", tree_sitter_toml_ng::LANGUAGE, ["toml"], ".toml Cargo.lock Pipfile poetry.lock uv.lock"),
    #[cfg(feature = "typescript")]
    language!("typescript", tree_sitter_typescript::LANGUAGE_TYPESCRIPT, ["javascript", "typescript"], ".ts .mts .cts #!deno #!bun #!ts-node #!tsx"),
    #[cfg(feature = "typescript")]
    language!("tsx", tree_sitter_typescript::LANGUAGE_TSX, ["javascript", "typescript", "tsx"], ".tsx"),
    #[cfg(feature = "yaml")]
    language!("yaml", tree_sitter_yaml::LANGUAGE, ["yaml"], ".yaml .yml .clang-format .clang-tidy CITATION.cff"),
];

/// A language that treelens parses.
pub(crate) struct Language {
    name: &'static str,
    grammar: fn() -> tree_sitter::Language,
    pub(super) rule_files: &'static [&'static str],
    clues: &'static str,
    rules: OnceLock<Rules>,
}

impl Language {
    /// Every language in this build.
    pub(crate) fn all() -> impl Iterator<Item = &'static Self> + Clone {
        LANGUAGES.iter().copied()
    }

    /// The language with this name or extension, in any case.
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        let by_name = Self::all().find(|language| language.name.eq_ignore_ascii_case(name));
        by_name.or_else(|| Self::with_clue(&format!(".{name}")).next())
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

    /// The name in lower case, as in JSON output and `--language`.
    pub(crate) fn name(&self) -> &'static str {
        self.name
    }

    /// Whether it is a programming language, and not a format for data.
    pub(crate) fn is_code(&self) -> bool {
        !self.rules().traits.data
    }

    /// Whether the two are one language or dialects of one, as C and C++ are. Then their
    /// trees can be compared: a kind has one number in both, and equal subtrees one hash.
    pub(crate) fn is_akin(&self, other: &Self) -> bool {
        self.rule_files[0] == other.rule_files[0]
    }

    pub(super) fn grammar(&self) -> tree_sitter::Language {
        (self.grammar)()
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

//! The table of formats for data, markup and configuration.

use super::row::Language;
#[allow(unused_imports, reason = "every row is behind a feature")]
use super::row::language;

#[rustfmt::skip]
pub(super) static FORMATS: &[&Language] = &[
    #[cfg(feature = "json")]
    language!("json", tree_sitter_json::LANGUAGE, ["json"], ".json .jsonc .jsonl .sarif .webmanifest composer.lock flake.lock Pipfile.lock", vscode: "json jsonc jsonl", neovim: "json jsonc jsonl", aliases: "json-with-comments"),
    #[cfg(feature = "toml")]
    language!("toml", tree_sitter_toml_ng::LANGUAGE, ["toml"], ".toml Cargo.lock Pipfile poetry.lock uv.lock"),
    #[cfg(feature = "yaml")]
    language!("yaml", tree_sitter_yaml::LANGUAGE, ["yaml"], ".yaml .yml .clang-format .clang-tidy CITATION.cff"),
];

//! The table of formats for data, markup and configuration.

use super::row::Language;
#[allow(unused_imports, reason = "every row is behind a feature")]
use super::row::{Grammar, language};

#[rustfmt::skip]
pub(super) static FORMATS: &[&Language] = &[
    #[cfg(feature = "json")]
    language!("json", tree_sitter_json::LANGUAGE, ["json"], ".json .jsonc .jsonl .sarif .webmanifest composer.lock flake.lock Pipfile.lock", vscode: "json jsonc jsonl", neovim: "json jsonc jsonl", aliases: "json-with-comments"),
    #[cfg(feature = "toml")]
    language!("toml", tree_sitter_toml_ng::LANGUAGE, ["toml"], ".toml Cargo.lock Pipfile poetry.lock uv.lock"),
    #[cfg(feature = "yaml")]
    language!("yaml", tree_sitter_yaml::LANGUAGE, ["yaml"], ".yaml .yml .clang-format .clang-tidy CITATION.cff"),
    #[cfg(feature = "cmake")]
    language!("cmake", tree_sitter_cmake::LANGUAGE, ["cmake"], ".cmake CMakeLists.txt"),
    #[cfg(feature = "css")]
    language!("css", Grammar(None), ["css"], ".css"),
    #[cfg(feature = "dockerfile")]
    language!("dockerfile", tree_sitter_containerfile::LANGUAGE, ["dockerfile"], ".dockerfile .containerfile Dockerfile Containerfile", aliases: "docker containerfile"),
    #[cfg(feature = "hcl")]
    language!("hcl", tree_sitter_hcl::LANGUAGE, ["hcl"], ".hcl .tf .tfvars .tofu .nomad", vscode: "hcl terraform terraform-vars", neovim: "hcl terraform terraform-vars"),
    #[cfg(feature = "html")]
    language!("html", tree_sitter_html::LANGUAGE, ["html"], ".html .htm"),
    #[cfg(feature = "jupyter")]
    language!("jupyter", tree_sitter_json::LANGUAGE, ["json", "jupyter"], ".ipynb", vscode: "", neovim: "", aliases: "jupyter-notebook"),
    #[cfg(feature = "make")]
    language!("make", Grammar(None), ["make"], ".mk .mak Makefile GNUmakefile", vscode: "makefile"),
    #[cfg(feature = "markdown")]
    language!("markdown", Grammar(None), ["markdown"], ".md .markdown .mdx"),
    #[cfg(feature = "nix")]
    language!("nix", tree_sitter_nix::LANGUAGE, ["nix"], ".nix"),
    #[cfg(feature = "proto")]
    language!("proto", tree_sitter_proto::LANGUAGE, ["proto"], ".proto", vscode: "proto proto3", aliases: "protobuf protocol-buffer"),
    #[cfg(feature = "rst")]
    language!("rst", Grammar(None), ["rst"], ".rst", vscode: "restructuredtext"),
    #[cfg(feature = "scss")]
    language!("scss", Grammar(None), ["css", "scss"], ".scss .less", vscode: "scss less", neovim: "scss less"),
    #[cfg(feature = "sql")]
    language!("sql", Grammar(None), ["sql"], ".sql", aliases: "plpgsql plsql tsql"),
    #[cfg(feature = "svelte")]
    language!("svelte", tree_sitter_svelte_ng::LANGUAGE, ["svelte"], ".svelte"),
    #[cfg(feature = "vue")]
    language!("vue", tree_sitter_html::LANGUAGE, ["html", "vue"], ".vue"),
    #[cfg(feature = "xml")]
    language!("xml", tree_sitter_xml::LANGUAGE_XML, ["xml"], ".xml .xsd .xsl .xslt .svg .xhtml .plist .csproj .fsproj .vcxproj .props .targets .xaml .resx", vscode: "xml xsl", neovim: "xml xsd xslt svg"),
];

//! The table of programming languages.

use super::row::{Language, language};

#[rustfmt::skip]
pub(super) static CODE: &[&Language] = &[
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
    language!("javascript", tree_sitter_javascript::LANGUAGE, ["javascript"], ".js .mjs .cjs .jsx #!node #!nodejs", vscode: "javascript javascriptreact", neovim: "javascript javascriptreact"),
    #[cfg(feature = "typescript")]
    language!("typescript", tree_sitter_typescript::LANGUAGE_TYPESCRIPT, ["javascript", "typescript"], ".ts .mts .cts #!deno #!bun #!ts-node #!tsx"),
    #[cfg(feature = "typescript")]
    language!("tsx", tree_sitter_typescript::LANGUAGE_TSX, ["javascript", "typescript", "tsx"], ".tsx", vscode: "typescriptreact", neovim: "typescriptreact"),
];

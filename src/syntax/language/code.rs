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
    #[cfg(feature = "bash")]
    language!("bash", tree_sitter_bash::LANGUAGE, ["bash"], ".sh .bash .ebuild .eclass .bashrc .bash_profile .bash_aliases .bash_logout .envrc PKGBUILD APKBUILD #!bash #!sh #!dash #!ash", vscode: "shellscript", neovim: "sh bash", aliases: "shell"),
    #[cfg(feature = "csharp")]
    language!("csharp", tree_sitter_c_sharp::LANGUAGE, ["csharp"], ".cs .csx", neovim: "cs", aliases: "c#"),
    #[cfg(feature = "dart")]
    language!("dart", tree_sitter_dart::LANGUAGE, ["dart"], ".dart #!dart"),
    #[cfg(feature = "elixir")]
    language!("elixir", tree_sitter_elixir::LANGUAGE, ["elixir"], ".ex .exs #!elixir"),
    #[cfg(feature = "kotlin")]
    language!("kotlin", tree_sitter_kotlin_sg::LANGUAGE, ["kotlin"], ".kt .kts #!kotlin"),
    #[cfg(feature = "lua")]
    language!("lua", tree_sitter_lua::LANGUAGE, ["lua"], ".lua .rockspec .luacheckrc #!lua #!luajit"),
    #[cfg(feature = "php")]
    language!("php", tree_sitter_php::LANGUAGE_PHP, ["php"], ".php .phtml #!php"),
    #[cfg(feature = "ruby")]
    language!("ruby", tree_sitter_ruby::LANGUAGE, ["ruby"], ".rb .rake .gemspec config.ru .podspec .jbuilder Gemfile Rakefile Guardfile Podfile Fastfile Vagrantfile Brewfile #!ruby #!jruby"),
    #[cfg(feature = "scala")]
    language!("scala", tree_sitter_scala::LANGUAGE, ["scala"], ".scala .sbt .sc .mill #!scala #!scala-cli"),
    #[cfg(feature = "swift")]
    language!("swift", tree_sitter_swift::LANGUAGE, ["swift"], ".swift #!swift"),
    #[cfg(feature = "zig")]
    language!("zig", tree_sitter_zig::LANGUAGE, ["zig"], ".zig"),
];

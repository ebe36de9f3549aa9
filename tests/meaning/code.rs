//! The programming languages whose judges `install-code.sh` installs. Swift has none there.

#[allow(unused_imports, reason = "every test is behind a feature")]
use super::{Judge, check};

languages! {
    #[cfg(feature = "bash")]
    bash: "sh", Judge::Program(&["python3", "printers.py", "bash"]);
    #[cfg(feature = "csharp")]
    csharp: "cs", Judge::Program(&["bash", "toolchain.sh", "csharp"]);
    #[cfg(feature = "dart")]
    dart: "dart", Judge::Program(&["bash", "toolchain.sh", "dart"]);
    #[cfg(feature = "elixir")]
    elixir: "ex", Judge::Program(&["elixir", "parser.exs"]);
    #[cfg(feature = "kotlin")]
    kotlin: "kt", Judge::Program(&["bash", "toolchain.sh", "kotlin"]);
    #[cfg(feature = "lua")]
    lua: "lua", Judge::Program(&["python3", "printers.py", "lua"]);
    #[cfg(feature = "php")]
    php: "php", Judge::Program(&["php", "parser.php"]);
    #[cfg(feature = "ruby")]
    ruby: "rb", Judge::Program(&["ruby", "-W0", "parser.rb"]);
    #[cfg(feature = "scala")]
    scala: "scala", Judge::Program(&["bash", "toolchain.sh", "scala"]);
    #[cfg(feature = "zig")]
    zig: "zig", Judge::Program(&["bash", "toolchain.sh", "zig"]);
}

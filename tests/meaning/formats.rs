//! The same test for prose, markup, style sheets and build files. `install-formats.sh` installs its judges.

use super::{Judge, check};

macro_rules! formats {
    ($($name:ident: $extension:literal, $program:literal, $judge:literal;)*) => {$(
        #[test]
        fn $name() {
            check($extension, Judge::Program(&[$program, $judge, stringify!($name)]));
        }
    )*};
}

formats! {
    cmake: "cmake", "python3", "formats.py";
    css: "css", "node", "formats.js";
    dockerfile: "dockerfile", "bash", "toolchain.sh";
    hcl: "tf", "node", "formats.js";
    html: "html", "python3", "formats.py";
    jupyter: "ipynb", "python3", "formats.py";
    make: "mk", "python3", "formats.py";
    markdown: "md", "python3", "formats.py";
    nix: "nix", "python3", "formats.py";
    postgres: "postgres.sql", "python3", "formats.py";
    proto: "proto", "python3", "formats.py";
    rst: "rst", "python3", "formats.py";
    scss: "scss", "node", "formats.js";
    sql: "sql", "python3", "formats.py";
    sqlite_shell: "shell.sql", "python3", "formats.py";
    svelte: "svelte", "node", "formats.js";
    vue: "vue", "node", "formats.js";
    xml: "xml", "python3", "formats.py";
}

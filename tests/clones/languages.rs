//! Every programming language has clones of each kind, with no flags.

use crate::{classes, project};

const SAMPLES: &[(&str, &str)] = &[
    ("py", include_str!("samples/total.py")),
    ("rs", include_str!("samples/total.rs")),
    #[cfg(feature = "c")]
    ("c", include_str!("samples/total.c")),
    #[cfg(feature = "cpp")]
    ("cpp", include_str!("samples/total.c")),
    #[cfg(feature = "go")]
    ("go", include_str!("samples/total.go")),
    #[cfg(feature = "java")]
    ("java", include_str!("samples/total.java")),
    #[cfg(feature = "javascript")]
    ("js", include_str!("samples/total.js")),
    #[cfg(feature = "typescript")]
    ("ts", include_str!("samples/total.js")),
    #[cfg(feature = "typescript")]
    ("tsx", include_str!("samples/total.js")),
    #[cfg(feature = "bash")]
    ("sh", include_str!("samples/total.sh")),
    #[cfg(feature = "csharp")]
    ("cs", include_str!("samples/total.cs")),
    #[cfg(feature = "dart")]
    ("dart", include_str!("samples/total.dart")),
    #[cfg(feature = "elixir")]
    ("ex", include_str!("samples/total.ex")),
    #[cfg(feature = "kotlin")]
    ("kt", include_str!("samples/total.kt")),
    #[cfg(feature = "lua")]
    ("lua", include_str!("samples/total.lua")),
    #[cfg(feature = "php")]
    ("php", include_str!("samples/total.php")),
    #[cfg(feature = "ruby")]
    ("rb", include_str!("samples/total.rb")),
    #[cfg(feature = "scala")]
    ("scala", include_str!("samples/total.scala")),
    #[cfg(feature = "swift")]
    ("swift", include_str!("samples/total.swift")),
    #[cfg(feature = "zig")]
    ("zig", include_str!("samples/total.zig")),
];

#[test]
fn each_kind_in_each_language() {
    for &(extension, text) in SAMPLES {
        let comment = match extension {
            "py" | "sh" | "ex" | "rb" => "#",
            "lua" => "--",
            _ => "//",
        };
        // Only these have a table of precedence, which proves that brackets say nothing.
        let has_table =
            ["py", "rs", "c", "cpp", "go", "java", "js", "ts", "tsx"].contains(&extension);
        let bracketed = if has_table { "(60)" } else { "  60" };
        let call = text.lines().find(|line| line.contains("60")).unwrap();
        let reformatted =
            text.replace(call, &format!("{} {comment} why", call.replace("60", bracketed)));
        let shorter = call.replace("\"total\", ", "").replace("\"total\" ", "");
        let edited = text.replace(call, &format!("{call}\n{shorter}"));
        let lines = text.lines().count();
        for (kind, copy) in
            [("exact", reformatted), ("renamed", text.replace("result", "sum")), ("edited", edited)]
        {
            let [a, b] = ["a", "b"].map(|name| format!("{name}.{extension}"));
            let mut found = classes(&project(&[(&a, text), (&b, &copy)]), "");
            let [a, b] = [format!("{a}:1-{lines}"), format!("{b}:1-{}", copy.lines().count())];
            found
                .iter_mut()
                .for_each(|class| *class = class.replace(&format!("{b} {a}"), &format!("{a} {b}")));
            assert_eq!(found, [format!("{kind} {a} {b}")]);
        }
    }
}

#[test]
#[cfg(all(feature = "javascript", feature = "typescript"))]
fn dialects_share_clones_and_requires_are_imports() {
    let requires: String =
        (0..30).map(|n| format!("const m{n} = require('./m{n}').part;\n")).collect();
    let text = format!("{requires}{}", include_str!("samples/total.js"));
    assert_eq!(
        classes(&project(&[("a.js", &text), ("b.ts", &text)]), ""),
        ["exact a.js:31-43 b.ts:31-43"]
    );
}

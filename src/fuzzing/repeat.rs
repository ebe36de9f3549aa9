//! Makes the texts that strain a grammar's scanner: deep nesting, and long runs of one thing.

use fastrand::Rng;

/// What opens and closes something in any of the languages.
#[rustfmt::skip]
const PAIRS: &[[&str; 2]] = &[
    ["(", ")"], ["[", "]"], ["{", "}"], ["<", ">"], ["f(", ")"], ["{a:", "}"], ["a<", ">"], ["/*", "*/"],
    ["\"${", "}\""], ["\"#{", "}\""], ["\"\\(", ")\""], ["\"$(", ")\""], ["\"%{", "}\""], ["\"{$a[", "]}\""],
    ["f\"{", "}\""], ["$\"{", "}\""], ["s\"${", "}\""], ["`${", "}`"], ["''${", "}''"], ["\"\"\"${", "}\"\"\""],
    ["${", "}"], ["$(", ")"], ["%(", ")"], ["%w[", "]"], ["~s(#{", "})"], ["@(", ")"], ["R\"a(", ")a\""],
    ["<<A ", "\nA"], ["<<A\n$(", ")\nA\n"], ["<<~A\n#{", "}\nA\n"], ["<<A\n${", "}\nA\n"], ["<<<A\n{$f(", ")}\nA\n"],
    ["<a>", "</a>"], ["<a-b>", "</a-b>"], ["<p>{", "}</p>"], ["<!--", "-->"], ["{#if a}", "{/if}"],
    ["- ", ""], ["? ", ""], ["> ", ""], ["a: |\n", ""], ["#if a\n", "#endif\n"], ["ifdef a\n", "endif\n"],
    ["do ", " end"], ["if a:\n", ""], ["def f =\n", ""], ["a:\n", ""], ["m!(", ")"],
];
/// Each has a run of one sign for its `…`: a delimiter whose length a scanner has to keep.
#[rustfmt::skip]
const RUNS: &[[&str; 2]] = &[
    ["<<…\na\n…\n", "A"], ["<<'…'\na\n…\n", "é"], ["<<<…\na\n…\n", "A"], ["[…[a]…]", "="], ["r…\"a\"…", "#"],
    ["…\"a\"…", "#"], ["…a…", "\""], ["…\"a\"", "$"], ["<…></…>", "a"], ["R\"…(a)…\"", "a"], ["\n…a", " "],
    ["…", "\\"], ["{…", "\u{10ffff}"], ["…\na\n…\n", "`"],
];
/// Near each of these a byte overflows, or a buffer of 1,024 bytes does with entries of some size.
const BRINKS: [usize; 9] = [16, 64, 128, 146, 170, 204, 256, 512, 1024];

/// `code` nested deeply, in a long delimiter, or many times in a row.
pub(super) fn repeated(code: &str, random: &mut Rng) -> String {
    let count = BRINKS[random.usize(..BRINKS.len())] - 6 + random.usize(..12);
    match random.u8(..6) {
        0 => code.repeat(count),
        1 => {
            let [form, sign] = RUNS[random.usize(..RUNS.len())];
            form.replace('…', &sign.repeat(count))
        }
        _ => nested(PAIRS[random.usize(..PAIRS.len())], code, count, random.bool()),
    }
}

/// An opener that ends in a colon and a line break, or the like, indents the next one further.
fn nested([opener, closer]: [&str; 2], code: &str, depth: usize, is_closed: bool) -> String {
    let indents = opener.ends_with('\n') && closer.is_empty();
    let mut text = String::new();
    for level in 1..=depth {
        text.push_str(opener);
        text.push_str(&" ".repeat(if indents { level } else { 0 }));
    }
    text + code + &closer.repeat(if is_closed { depth } else { 0 })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::super::change::{SEPARATOR, checked_review};
    use super::super::mutated;
    use super::*;
    use crate::syntax::Language;

    /// A language's extension, and its two fixtures.
    fn fixtures(language: &Language) -> [String; 3] {
        let folder = format!("{}/grammars/{}", env!("CARGO_MANIFEST_DIR"), language.name());
        let mut paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let old = paths.find(|path| path.file_stem().is_some_and(|stem| stem == "old")).unwrap();
        let extension = old.extension().unwrap().to_str().unwrap().to_owned();
        let new = old.with_file_name(format!("new.{extension}"));
        [extension, fs::read_to_string(old).unwrap(), fs::read_to_string(new).unwrap()]
    }

    #[test]
    fn every_language_outlives_edits_deep_nesting_and_long_runs() {
        let rounds = std::env::var("TREELENS_TEST_ROUNDS").ok().and_then(|it| it.parse().ok());
        for round in 0..rounds.unwrap_or(3) {
            for (index, language) in Language::all().enumerate() {
                let random = &mut Rng::with_seed(round << 8 | index as u64);
                let [extension, old, mut new] = fixtures(language);
                let mut places = new.match_indices([' ', '\n']).map(|(at, _)| at + 1);
                let place = places.nth(random.usize(..new.len() / 8)).unwrap_or(0);
                new.insert_str(place, &repeated("a", random));
                let head = [&extension, ["", " typed"][round as usize % 2]].concat();
                let strained = [head, old, new].join(SEPARATOR);
                let input = mutated(strained.as_bytes(), random.u64(..)).unwrap();
                // An abort leaves no other trace.
                println!("{language:?}, round {round}");
                let review = std::panic::catch_unwind(|| checked_review(input.as_bytes()));
                assert!(review.is_ok(), "{input}");
            }
        }
    }
}

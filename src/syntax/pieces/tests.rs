//! Holds the trees that are made of pieces to those of the whole texts.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{LEAST_BYTES, Request, cuts, parse};
use crate::syntax::parse::Start;
use crate::syntax::{Document, Language, LanguageChoice, ParseLimits};

/// Whether the texts could be parsed in pieces. If so, their trees must be those of the wholes.
fn check(language: &'static Language, texts: [&str; 2]) -> bool {
    let limits = ParseLimits::default();
    let requests = texts.map(|text| Request {
        language,
        text: Arc::new(text.into()),
        start: Start::Scratch,
        keep_history: false,
        steps_per_byte: limits.work,
        pulse: Arc::default(),
    });
    let Some(parsed) = parse(&requests) else { return false };
    for (text, parsed) in texts.into_iter().zip(parsed) {
        let whole = Document::from_bytes("", text.into(), LanguageChoice::Given(language), limits);
        let (ours, theirs) = (parsed.unwrap().tree, &whole.tree().unwrap().nodes);
        // The last node that differs is the nearest to the cause.
        let differing = ours.nodes.iter().zip(theirs).rfind(|(ours, theirs)| ours != theirs);
        assert!(&ours.nodes == theirs, "{language:?}: {differing:?} in\n{text:.20000}");
    }
    true
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let files = ignore::WalkBuilder::new(folder).standard_filters(false).build().flatten();
    files.map(ignore::DirEntry::into_path).filter(|path| path.is_file()).collect()
}

/// Set `TREELENS_SAMPLES` to try any other folder of code.
#[test]
fn real_files_have_the_trees_of_their_whole_texts() {
    let own = concat!(env!("CARGO_MANIFEST_DIR"), "/src/diff");
    let (mut tried, mut in_pieces) = (0, 0);
    for path in files_under(Path::new(&std::env::var("TREELENS_SAMPLES").unwrap_or(own.into()))) {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let Some(language) = Language::detect(&path, &text) else { continue };
        let pieces = cuts::pieces(&text, &language.rules().traits.openers);
        if (6000..500_000).contains(&pieces.iter().map(|it| it.len()).sum::<usize>()) {
            println!("{}", path.display());
            tried += 1;
            in_pieces += usize::from(check(language, [&text, &text.replace('\n', "\r\n")]));
        }
    }
    println!("{in_pieces} of {tried} files were parsed in pieces");
    assert!(tried > 0 && 2 * in_pieces > tried);
}

#[test]
fn edited_samples_have_the_trees_of_their_whole_texts() {
    const INSERTS: [&str; 12] = [
        "\n", "\n\n", " ", "\"\"\"", "`", "/*", "*/", "}\n", "# c\n\n", "// c\n\n", "@d\n\n",
        "#[a]\n\n",
    ];
    let samples = files_under(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")));
    for path in samples.iter().filter(|path| path.file_stem().is_some_and(|stem| stem == "old")) {
        let language = Language::detect(path, "");
        let Some(language) = language.filter(|it| !it.rules().traits.openers.is_empty()) else {
            continue;
        };
        let sample = fs::read_to_string(path).unwrap() + "\n";
        let old = sample.repeat(LEAST_BYTES.div_ceil(sample.len()));
        assert!(check(language, [&old, &old]), "{language:?}");
        let (mut random, mut in_pieces) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..60 {
            let mut lines: Vec<_> = old.split_inclusive('\n').collect();
            let (line, insert) = (random.usize(..lines.len()), random.choice(INSERTS).unwrap());
            match random.u8(..4) {
                0 => drop(lines.remove(line)),
                1 => lines.insert(line, insert),
                // Two quotes make a string of the declarations between them.
                _ => [line, random.usize(..lines.len())]
                    .into_iter()
                    .for_each(|at| lines.insert(at, insert)),
            }
            in_pieces += usize::from(check(language, [&old, &lines.concat()]));
        }
        assert!(in_pieces > 10, "{language:?}: {in_pieces}");
    }
}

#[test]
fn code_in_a_string_stays_in_the_string() {
    let function =
        |name: usize| format!("def f{name}(x):\n    return {}\n\n", "x + ".repeat(30) + "1");
    let functions: String = (0..30).map(function).collect();
    let python = Language::named("python").unwrap();
    let text = |short: &str| {
        let string = format!("code = '''\n\n{functions}{short}'''\n\n");
        format!("import a\n\n{functions}{short}{string}{functions}")
    };
    // The quotes are in the skeleton, which shows that the pieces between them are none.
    let quotes_stay = text("def short(): pass\n\n");
    assert!(check(python, [&quotes_stay, &quotes_stay]));
    // Each quote is in a piece, which then has an error.
    assert!(!check(python, [&text(""), &text("")]));
}

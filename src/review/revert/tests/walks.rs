//! In every language, any sequence of offers keeps the code valid and ends at the other version.

use std::path::Path;

use fastrand::Rng;

use super::{cursor, read, review};
use crate::diff::{Side, Sides};
use crate::report::wording::offers::{Verb, title};
use crate::review::revert::{Grain, Offers};
use crate::syntax::{Language, Layout, Roles, SyntaxTree};

/// `TREELENS_TEST_ROUNDS` asks for more.
const ROUNDS: u64 = 4;
/// A walk may take this many steps for each change that it began with, as a diff may split one.
const STEPS_PER_CHANGE: usize = 3;

/// The name and the text of the language's `old.*` or `new.*`.
fn sample(language: &Language, stem: &str) -> (String, String) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars").join(language.name());
    let mut paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let path = paths.find(|path| path.file_stem().is_some_and(|found| found == stem)).unwrap();
    let text = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    (path.file_name().unwrap().to_string_lossy().into(), text)
}

/// How often its layout is unusual; `None` if it does not parse.
fn flaws(path: &str, text: &str) -> Option<usize> {
    let document = read(path, text);
    Some(Layout::of(&document, document.tree()?).flaws(&(0..text.len()))?.len())
}

/// In some languages unusual layout is valid, so a text may have what its samples have.
/// Rust is also put before a parser that has nothing in common with ours.
fn is_valid((path, allowed): (&str, usize), text: &str) -> bool {
    flaws(path, text).is_some_and(|found| found <= allowed)
        && (!path.ends_with(".rs") || syn::parse_file(text).is_ok())
}

/// Takes out, repeats, swaps or overwrites one piece of code.
fn mutated(tree: &SyntaxTree, random: &mut Rng) -> Option<String> {
    let role = if random.bool() { Roles::UNIT } else { Roles::NAMED };
    let nodes: Vec<_> = tree.nodes().skip(1).filter(|&it| tree.is(it, role)).collect();
    let first = *random.choice(&nodes)?;
    let fits = |&it: &_| {
        (role == Roles::UNIT || tree.kind(it) == tree.kind(first)) && it >= tree.after(first)
    };
    let second = random.choice(nodes.iter().copied().filter(fits).collect::<Vec<_>>())?;
    let (mut text, [ours, theirs]) =
        (tree.source().to_owned(), [first, second].map(|it| tree.range(it)));
    let line_start = text[..ours.start].rfind('\n').unwrap_or(0);
    match random.u8(..4) {
        0 => text.replace_range(line_start..ours.end, ""),
        1 => text.insert_str(
            ours.end,
            &format!("{}{}", &tree.source()[line_start..ours.start], tree.text(second)),
        ),
        2 => text.replace_range(ours, tree.text(second)),
        _ => {
            text.replace_range(theirs, tree.text(first));
            text.replace_range(ours, tree.text(second));
        }
    }
    Some(text)
}

/// Takes random offers in `base` until no change is left.
fn walk(
    file: (&str, usize),
    mut texts: Sides<String>,
    base: Side,
    random: &mut Rng,
) -> Result<(), String> {
    let mut steps = None;
    loop {
        let review = review(file.0, Sides::from_fn(|side| texts[side].as_str()));
        let count = review.diff.changes.len();
        if count == 0 {
            return Ok(());
        }
        let mut offers = Offers::new(&review, base);
        let change = random.usize(..count);
        // Mostly single changes, which are the hardest.
        let offer = match random.u8(..8) {
            0 => {
                let place = cursor(&offers, change);
                random.choice(
                    offers
                        .at(&place)
                        .into_iter()
                        .filter(|it| it.grain != Grain::File(0))
                        .collect::<Vec<_>>(),
                )
            }
            _ => offers.of(Grain::Change(change)),
        };
        let (ours, theirs) = (&texts[base], &texts[base.other()]);
        let story = format!("from\n{ours}\ntoward\n{theirs}");
        let offer = offer.ok_or(format!("nothing is offered for change {change} {story}"))?;
        let (title, text) = (title(Verb::Revert, &offer), offer.plan.texts[&0].clone());
        if !is_valid(file, &text) {
            return Err(format!("{title} gives\n{text}\n{story}"));
        }
        let left = steps.get_or_insert(STEPS_PER_CHANGE * count);
        *left = usize::checked_sub(*left, 1).ok_or(format!("no end at {title} {story}"))?;
        texts[base] = text;
    }
}

#[test]
fn any_sequence_of_offers_keeps_the_code_valid_and_ends_at_the_other_version() {
    let rounds = std::env::var("TREELENS_TEST_ROUNDS").map_or(ROUNDS, |it| it.parse().unwrap());
    let mut failures = Vec::new();
    for language in Language::all() {
        let [(path, old), (_, new)] = ["old", "new"].map(|stem| sample(language, stem));
        let file = (path.as_str(), [&old, &new].map(|it| flaws(&path, it).unwrap()).iter().sum());
        for seed in 0..rounds {
            let random = &mut Rng::with_seed(seed);
            let mut texts = Sides { old: old.clone(), new: new.clone() };
            // The first walk in each direction is over the samples as they are.
            for _ in 0..(seed / 2 * 8).min(16) {
                let text = mutated(read(&path, &texts.new).tree().unwrap(), random);
                if let Some(text) = text.filter(|it| is_valid(file, it)) {
                    texts.new = text;
                }
            }
            let outcome = walk(file, texts, Side::BOTH[seed as usize % 2], random);
            failures.extend(outcome.err().map(|fault| format!("{path}, seed {seed}: {fault}")));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

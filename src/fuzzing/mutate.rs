//! Edits an input of [`diff`](super::diff) as a programmer would: within a file, and between files.

use std::ops::Range;

use fastrand::Rng;

use super::change::{MAX_FILES, SEPARATOR};
use super::repeat::repeated;

/// `data` after one random edit; `None` if it holds no file.
pub fn mutated(data: &[u8], seed: u64) -> Option<String> {
    let random = &mut Rng::with_seed(seed);
    let text = String::from_utf8_lossy(data);
    let mut sections = text.split(SEPARATOR).map(String::from);
    let mut head = sections.next()?;
    let mut versions: Vec<_> = sections.take(2 * MAX_FILES).collect();
    versions.truncate(versions.len() / 2 * 2);
    match random.u8(..20) {
        _ if versions.is_empty() => return None,
        0 => head = [head.split(' ').next()?, ["", " tight", " typed"][random.usize(..3)]].concat(),
        1..8 => carry_to_another_file(&mut versions, random),
        _ => edit(&mut versions, random),
    }
    Some([head, versions.join(SEPARATOR)].join(SEPARATOR))
}

/// Moves or copies some code to the same version of another file, which may be a new one.
fn carry_to_another_file(versions: &mut Vec<String>, random: &mut Rng) {
    let from = random.usize(..versions.len());
    let file = (from / 2 + random.usize(1..MAX_FILES)) % MAX_FILES;
    let to = 2 * file.min(versions.len() / 2) + from % 2;
    versions.resize(versions.len().max(to / 2 * 2 + 2), String::new());
    // The longest of a few, since slight code is neither moved nor copied.
    let picks = [block, block, block, lines].map(|pick| pick(&versions[from], random));
    let range = picks.into_iter().max_by_key(Range::len).unwrap_or_default();
    let code = versions[from][range.clone()].to_owned();
    if random.bool() {
        versions[from].replace_range(range, "");
    }
    let place = if random.bool() { 0 } else { lines(&versions[to], random).start };
    versions[to].insert_str(place, &code);
}

fn edit(versions: &mut [String], random: &mut Rng) {
    let target = random.usize(..versions.len());
    let (text, other) =
        (versions[target].clone(), versions[random.usize(..versions.len())].clone());
    let pick = [lines, block, words][random.usize(..3)];
    let (range, place) = (pick(&text, random), pick(&text, random).start);
    let (taken, borrowed) = (&text[range.clone()], &other[pick(&other, random)]);
    let section = &mut versions[target];
    match random.u8(..19) {
        0..3 => section.replace_range(range, ""),
        3..5 => section.replace_range(range, borrowed),
        5..8 => section.insert_str(place, borrowed),
        8..11 => {
            let (first, last) = (place.min(range.start), place.max(range.end));
            let passed = [&text[first..range.start], &text[range.end..last]];
            section.replace_range(first..last, &[passed[1], taken, passed[0]].concat());
        }
        11 => section.replace_range(range, &taken.replace('\n', "\n    ")),
        12 => section.replace_range(range, &taken.replace("\n    ", "\n")),
        13 => {
            let [open, close] =
                [["(", ")"], ["[", "]"], ["{", "}"], ["\"", "\""], ["f(", ",)"]][random.usize(..5)];
            section.replace_range(range, &[open, taken, close].concat());
        }
        14..16 => {
            let word = text[words(&text, random)].split(|it| !is_in_word(it)).next();
            let word = word.filter(|word| !word.is_empty()).unwrap_or("x");
            *section = text.replace(word, &format!("{word}{}", random.lowercase()));
        }
        16 => *section = text.replace('\n', ["\r\n", "\r", " ", "\n\n"][random.usize(..4)]),
        17 => {
            let range = words(&text, random);
            section.replace_range(range.clone(), &repeated(&text[range], random));
        }
        _ => *section = other,
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// From one random place of `cuts` to a place soon after it.
fn between(cuts: impl Iterator<Item = usize>, text: &str, random: &mut Rng) -> Range<usize> {
    let cuts: Vec<_> = [0].into_iter().chain(cuts).chain([text.len()]).collect();
    let first = random.usize(..cuts.len() - 1);
    cuts[first]..cuts[(first + random.usize(1..6)).min(cuts.len() - 1)]
}

fn lines(text: &str, random: &mut Rng) -> Range<usize> {
    between(text.match_indices('\n').map(|(at, _)| at + 1), text, random)
}

fn words(text: &str, random: &mut Rng) -> Range<usize> {
    let cuts = text.match_indices(|it| !is_in_word(it)).flat_map(|(at, it)| [at, at + it.len()]);
    between(cuts, text, random)
}

/// A line with all that is indented under it and its closing bracket, which tends to parse.
fn block(text: &str, random: &mut Rng) -> Range<usize> {
    let start = lines(text, random).start;
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let mut rest = text[start..].split_inclusive('\n');
    let head = rest.next().unwrap_or_default();
    let body = rest.take_while(|line| {
        indent(line) > indent(head) || indent(line) == indent(head) && line.trim().starts_with('}')
    });
    start..start + head.len() + body.map(str::len).sum::<usize>()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::change::checked_review;
    use super::*;
    use crate::diff::{Change, ChangeKind};

    /// An input with a language's fixture as its one file. The versions differ in a blank line, since
    /// nothing is copied from a file that is identical.
    fn start(extensions: &str, folder: &str) -> String {
        let extension = extensions.split(',').next().unwrap();
        let path = format!("{}/grammars/{folder}/old.{extension}", env!("CARGO_MANIFEST_DIR"));
        let text = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        [extensions, &text, &format!("{text}\n")].join(SEPARATOR)
    }

    fn crosses_files(change: &&Change) -> bool {
        change.old.as_ref().zip(change.new.as_ref()).is_some_and(|(old, new)| old.file != new.file)
    }

    #[test]
    fn mutations_of_one_file_carry_code_between_several_and_keep_the_promises() {
        let starts =
            [("py", "python"), ("rs", "rust"), ("ts,tsx,js", "typescript"), ("c,cpp", "c")];
        let rounds = std::env::var("TREELENS_TEST_ROUNDS").ok().and_then(|it| it.parse().ok());
        let (mut most_files, mut crossing) = (0, BTreeSet::new());
        for seed in 0..rounds.unwrap_or(60).max(60) {
            let random = &mut Rng::with_seed(seed);
            let (extensions, folder) = starts[seed as usize % starts.len()];
            let mut input = start(extensions, folder);
            for _ in 0..4 {
                input = mutated(input.as_bytes(), random.u64(..)).unwrap();
                let review = std::panic::catch_unwind(|| checked_review(input.as_bytes()));
                let review = review.unwrap_or_else(|_| panic!("seed {seed}:\n{input}"));
                most_files = most_files.max(review.diff.files.len());
                crossing.extend(review.diff.changes.iter().filter(crosses_files).map(|it| it.kind));
            }
        }
        assert_eq!(most_files, MAX_FILES);
        for kind in [ChangeKind::Move, ChangeKind::Copy, ChangeKind::Glue] {
            assert!(crossing.contains(&kind), "no {kind:?} between files");
        }
    }
}

//! Fuzzes the whole diff. Random bytes seldom make a move or a rename, so most mutations are edits
//! such as a programmer makes.

#![no_main]

use std::ops::Range;

use fastrand::Rng;
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use treelens::fuzzing::{SEPARATOR, diff};

fuzz_target!(|data: &[u8]| diff(data));

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut random = Rng::with_seed(seed.into());
    let text = String::from_utf8_lossy(&data[..size]);
    let mut sections: Vec<String> = text.split(SEPARATOR).map(Into::into).collect();
    if sections.len() < 3 || random.u8(..4) == 0 {
        return fuzzer_mutate(data, size, max_size);
    }
    edit(&mut sections, &mut random);
    let edited = sections.join(SEPARATOR);
    let size = edited.len().min(max_size);
    data[..size].copy_from_slice(&edited.as_bytes()[..size]);
    size
});

fn edit(sections: &mut Vec<String>, random: &mut Rng) {
    let target = random.usize(1..sections.len());
    let (text, other) =
        (sections[target].clone(), sections[random.usize(1..sections.len())].clone());
    let pick = [lines, block, words][random.usize(..3)];
    let (range, place) = (pick(&text, random), pick(&text, random).start);
    let (taken, borrowed) = (&text[range.clone()], &other[pick(&other, random)]);
    let section = &mut sections[target];
    match random.u8(..20) {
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
        17 => *section = other,
        18 => {
            section.replace_range(range, "");
            sections.extend([borrowed.into(), [borrowed, taken].concat()]);
        }
        _ => {
            let extension = sections[0].split(' ').next().unwrap_or_default();
            sections[0] = [extension, ["", " tight", " typed"][random.usize(..3)]].concat();
        }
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

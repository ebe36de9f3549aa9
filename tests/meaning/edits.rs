//! Edits of brackets, commas, line breaks and indentation. They know no language.

use std::ops::Range;

use fastrand::Rng;

type Edit = fn(&str, &mut Rng) -> Option<String>;

/// Most traps are brackets and line breaks, so those come more often.
const EDITS: [Edit; 16] = [
    drop_brackets,
    drop_brackets,
    drop_brackets,
    add_brackets,
    drop_sign,
    drop_sign,
    add_separator,
    break_line,
    break_line,
    break_line,
    join_lines,
    shift_lines,
    drop_blank,
    add_blank,
    end_line_otherwise,
    swap_quotes,
];

/// One edit, or now and then two; `None` if the text stays the same.
pub fn any(text: &str, random: &mut Rng) -> Option<String> {
    let mut edited = random.choice(EDITS)?(text, random)?;
    if random.u8(..4) == 0 {
        edited = random.choice(EDITS)?(&edited, random)?;
    }
    (edited != text).then_some(edited)
}

/// Each small edit of the blanks at each place. Chance would seldom find the one place of a trap.
pub fn all_of_blanks(text: &str) -> Vec<String> {
    let mut edited = Vec::new();
    for at in places(text, " ").into_iter().filter(|&at| !text[..at].ends_with([' ', '\n'])) {
        let replacements = ["", "  ", "\n", "\\\n"];
        edited.extend(replacements.map(|with| replace(text, at..at + 1, with)));
    }
    for at in places(text, "\n") {
        let next = text.len() - text[at + 1..].trim_start_matches([' ', '\t']).len();
        let replacements = [" ", "\n", "\n\n"].map(|with| replace(text, at..next, with));
        edited.extend(replacements);
        edited.extend(["", " \n", "\n "].map(|with| replace(text, at..at + 1, with)));
        if text[..at].ends_with('\\') {
            edited.push(replace(text, at - 1..at, ""));
        }
    }
    for at in places(text, "@#") {
        edited.push(replace(text, at..at, " "));
    }
    // Only a script is held to its line endings. Elsewhere they are formatting, even in a string.
    if text.starts_with("#!") {
        edited.push(text.replace('\n', "\r\n"));
    }
    edited.retain(|it| it != text);
    edited
}

/// The lines that differ, before and after.
pub fn describe(old: &str, new: &str) -> String {
    let [mut old, mut new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    while old.len().min(new.len()) > 1 && old.last() == new.last() {
        old.pop();
        new.pop();
    }
    let same = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let from = same.saturating_sub(1);
    format!("{:?} to {:?}", old[from..].concat(), new[from..].concat())
}

fn replace(text: &str, range: Range<usize>, with: &str) -> String {
    [&text[..range.start], with, &text[range.end..]].concat()
}

fn places(text: &str, characters: &str) -> Vec<usize> {
    text.match_indices(|it| characters.contains(it)).map(|(at, _)| at).collect()
}

/// The offsets that are not inside a word.
fn borders(text: &str) -> Vec<usize> {
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    let is_border =
        |&at: &usize| !(text[..at].ends_with(is_word) && text[at..].starts_with(is_word));
    text.char_indices().map(|(at, _)| at).filter(is_border).collect()
}

fn drop_brackets(text: &str, random: &mut Rng) -> Option<String> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for at in places(text, "()") {
        match text[at..].starts_with('(') {
            true => open.push(at),
            false => pairs.extend(open.pop().map(|start| (start, at))),
        }
    }
    pairs.retain(|&(start, _)| !text[..start].ends_with(char::is_alphanumeric));
    let (start, end) = random.choice(pairs)?;
    Some(replace(text, start..end + 1, &text[start + 1..end]))
}

fn add_brackets(text: &str, random: &mut Rng) -> Option<String> {
    let mut starts = borders(text);
    starts.retain(|&at| text[at..].starts_with(char::is_alphanumeric));
    let start = random.choice(starts)?;
    let mut ends = borders(text);
    ends.retain(|&at| {
        at > start && text[..at].ends_with(|it: char| it.is_alphanumeric() || it == ')')
    });
    let end = random.choice(ends.into_iter().take(3).collect::<Vec<_>>())?;
    Some(replace(text, start..end, &format!("({})", &text[start..end])))
}

fn drop_sign(text: &str, random: &mut Rng) -> Option<String> {
    let mut signs = places(text, ",;\\");
    let ends_list =
        |at: usize| text[at + 1..].trim_start_matches(' ').starts_with([')', ']', '}', '\n']);
    signs.retain(|&at| ends_list(at) || text[at..].starts_with(';'));
    let at = random.choice(signs)?;
    Some(replace(text, at..at + 1, random.choice(["", "", "\n"])?))
}

fn add_separator(text: &str, random: &mut Rng) -> Option<String> {
    let at = random.choice(places(text, ")]}>|:\n"))?;
    Some(replace(text, at..at, random.choice([",", ",", ";"])?))
}

fn break_line(text: &str, random: &mut Rng) -> Option<String> {
    let at = random.choice(borders(text))?;
    Some(replace(text, at..at, random.choice(["\n", "\n    ", "\n        ", " \\\n  "])?))
}

fn join_lines(text: &str, random: &mut Rng) -> Option<String> {
    let at = random.choice(places(text, "\n"))?;
    Some(replace(text, at..text.len() - text[at..].trim_start().len(), " "))
}

fn shift_lines(text: &str, random: &mut Rng) -> Option<String> {
    let mut lines: Vec<_> = text.split_inclusive('\n').map(str::to_owned).collect();
    let first = random.choice(0..lines.len())?;
    let (from, to) = random.choice([
        ("", " "),
        ("", "    "),
        ("  ", ""),
        ("    ", ""),
        ("  ", "\t"),
        ("    ", "\t"),
    ])?;
    for line in lines.iter_mut().skip(first).take(random.usize(1..4)) {
        if let Some(rest) = line.strip_prefix(from) {
            *line = format!("{to}{rest}");
        }
    }
    Some(lines.concat())
}

fn drop_blank(text: &str, random: &mut Rng) -> Option<String> {
    let at = random.choice(places(text, " \n"))?;
    Some(replace(text, at..at + 1, ""))
}

fn add_blank(text: &str, random: &mut Rng) -> Option<String> {
    let at = random.choice(borders(text))?;
    Some(replace(text, at..at, " "))
}

fn end_line_otherwise(text: &str, random: &mut Rng) -> Option<String> {
    let at = random.choice(places(text, "\n"))?;
    Some(replace(text, at..at, random.choice(["\n", " ", " \\"])?))
}

fn swap_quotes(text: &str, random: &mut Rng) -> Option<String> {
    let (from, to) = random.choice([("'", "\""), ("\"", "'")])?;
    let [start, end] = *random.choice(places(text, from).as_chunks().0)?;
    Some(replace(&replace(text, end..end + 1, to), start..start + 1, to))
}

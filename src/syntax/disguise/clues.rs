//! Finds the passages of a text that may need a disguise, so that the rest is not even cut into tokens.

use std::ops::Range;

use memchr::memmem;

use super::lexer::is_in_word;
use crate::syntax::is_blank;

/// In a clue it stands for a name.
const ANY_NAME: u8 = b'*';
/// A clue that starts so is at the start of an indented line.
const LINE_START: char = '^';
/// In a clue it stands for any text up to the rest of the clue, and for at most so many bytes.
const ANY_TEXT: (char, usize) = ('…', 1000);

/// The runs of whole lines around the clues, in order. A piece of a file that is parsed alone is
/// made of whole paragraphs and whole blocks.
pub(super) fn passages_with(text: &str, clues: &[&str]) -> Vec<Range<usize>> {
    if clues.is_empty() {
        return std::iter::once(0..text.len()).collect();
    }
    let mut passages = Vec::<Range<usize>>::new();
    for clue in clues {
        let leading = clue.strip_prefix(LINE_START);
        let mut searched_until = 0;
        for at in places_of(text, leading.unwrap_or(clue)) {
            if at < searched_until {
                continue;
            }
            let passage =
                if leading.is_some() { block_led_by(text, at) } else { Some(paragraph(text, at)) };
            if let Some(passage) = passage {
                searched_until = passage.end;
                passages.push(passage);
            }
        }
    }
    passages.sort_unstable_by_key(|it| it.start);
    passages.dedup_by(|later, earlier| {
        let overlaps = later.start < earlier.end;
        if overlaps {
            earlier.end = earlier.end.max(later.end);
        }
        overlaps
    });
    passages
}

/// The lines between empty ones that hold `at`.
fn paragraph(text: &str, at: usize) -> Range<usize> {
    let line = text[..at].rfind('\n').map_or(0, |it| it + 1);
    lines_around(text, line, |it| !it.trim_ascii().is_empty())
}

/// If `at` is the start of an indented line's text: the lines around that are indented as far, or empty.
fn block_led_by(text: &str, at: usize) -> Option<Range<usize>> {
    let above = text[..at].trim_end_matches([' ', '\t']);
    let indentation = &text[above.len()..at];
    if indentation.is_empty() || !above.ends_with('\n') {
        return None;
    }
    Some(lines_around(text, above.len(), |it| {
        it.starts_with(indentation) || it.trim_ascii().is_empty()
    }))
}

fn lines_around(text: &str, line: usize, belongs: impl Fn(&&str) -> bool) -> Range<usize> {
    let above: usize =
        text[..line].split_inclusive('\n').rev().take_while(&belongs).map(str::len).sum();
    let below: usize = text[line..].split_inclusive('\n').take_while(&belongs).map(str::len).sum();
    line - above..line + below
}

/// In a clue, a space stands for any blanks or none. Half of a doubled sign is no clue by itself.
fn places_of<'a>(text: &'a str, clue: &'a str) -> impl Iterator<Item = usize> + 'a {
    let (clue, later) = clue.split_once(ANY_TEXT.0).unwrap_or((clue, ""));
    let (text, clue) = (text.as_bytes(), clue.as_bytes());
    let head = 1 + clue[1..].iter().take_while(|it| ![b' ', ANY_NAME].contains(it)).count();
    let is_doubled =
        move |at: usize| text[..at].ends_with(clue) || text[at + head..].starts_with(clue);
    let is_followed = move |end: usize| {
        later.is_empty()
            || memmem::find(&text[end..text.len().min(end + ANY_TEXT.1)], later.as_bytes())
                .is_some()
    };
    let fits = move |&start: &usize| {
        let step = |at: usize, &wanted: &u8| {
            let run =
                |belongs: fn(u8) -> bool| text[at..].iter().take_while(|&&it| belongs(it)).count();
            match wanted {
                b' ' => Some(at + run(is_blank)),
                ANY_NAME => Some(run(is_in_word)).filter(|&it| it > 0).map(|it| at + it),
                _ => (text.get(at) == Some(&wanted)).then_some(at + 1),
            }
        };
        !(clue.len() == 1 && is_doubled(start))
            && clue[head..].iter().try_fold(start + head, step).is_some_and(is_followed)
    };
    memmem::find_iter(text, &clue[..head]).filter(fits)
}

#[cfg(test)]
mod tests {
    fn passages<'a>(text: &'a str, clues: &[&str]) -> Vec<&'a str> {
        super::passages_with(text, clues).into_iter().map(|range| &text[range]).collect()
    }

    #[test]
    fn a_leading_clue_has_its_block_searched_and_no_other_place_is_one() {
        let text = "a <T>\nb {\n  c\n\n  <T>\n    d\n}\n<T>\n";
        assert_eq!(passages(text, &["^<*>"]), ["  c\n\n  <T>\n    d\n"]);
        assert_eq!(passages(text, &["^<*>", "b {"]), [&text[..text.len() - 6]]);
    }

    #[test]
    fn a_sign_is_a_clue_only_alone_and_with_what_must_follow() {
        assert_eq!(passages("a && b </\n\nc & d </\n\ne & f\n", &["&…</"]), ["c & d </\n"]);
    }
}

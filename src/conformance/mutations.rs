//! Edits, cuts and re-encodes each language's sample, and checks that the diff keeps its promises.

use crate::report::wording;
use std::ops::Range;

use super::{compare, read, sample};
use crate::diff::{Diff, Side, Sides, Verdict};
use crate::syntax::{Language, Roles, SyntaxTree};

/// The replacement of some bytes.
type Edit = (Range<usize>, String);

/// Makes each edit alone, and requires a change that touches the bytes that `near` gives for it.
fn check_edits(
    edits: impl Fn(&SyntaxTree) -> Vec<Edit>,
    near: fn(&str, Range<usize>) -> Range<usize>,
    most: usize,
) {
    let (mut wrong, mut tried) = (Vec::new(), 0);
    for language in Language::all() {
        let old = read(language, sample(language, Side::Old));
        for (range, replacement) in edits(old.tree().unwrap()) {
            let mut text = old.text().to_owned();
            text.replace_range(range.clone(), &replacement);
            let new = read(language, text.as_str());
            let diff = compare(&old, &new);
            // In code that no longer parses, nobody can say which bracket or indent is the wrong one.
            let is_ambiguous = new.tree().unwrap().is_broken()
                && !old.text()[range.clone()].contains(char::is_alphanumeric);
            let new_range = range.start..range.start + replacement.len();
            let place = Sides { old: near(old.text(), range.clone()), new: near(&text, new_range) };
            // A word such as `require` is a keyword to the rules, and its statement is another without it.
            let [before, after] = [&old, &new].map(|it| {
                let tree = it.tree().unwrap();
                let word = tree.covering(range.start..range.start + 1);
                tree.ancestors(word).map(|it| tree.roles(it)).collect::<Vec<_>>()
            });
            let most = most.saturating_add(usize::from(before != after));
            if diff.files[0].verdict != Verdict::Changed
                || !(is_ambiguous || touches(&diff, &place))
                || diff.changes.len() > most
            {
                let (line, replaced) =
                    (&old.text()[old.line(old.line_of(range.start))], &old.text()[range]);
                let said: Vec<_> =
                    diff.changes.iter().map(|change| wording::change(&diff, change)).collect();
                wrong.push(format!(
                    "{language:?}: {replaced:?} to {replacement:?} in {line:?} gives {said:?}"
                ));
            }
            tried += 1;
        }
    }
    assert!(tried > 0 && wrong.is_empty(), "{} of {tried}:\n{}", wrong.len(), wrong.join("\n"));
}

fn touches(diff: &Diff, place: &Sides<Range<usize>>) -> bool {
    Side::BOTH.into_iter().any(|side| {
        let mut painted = diff.files[0].spans[side].iter().filter(|span| span.change.is_some());
        painted
            .any(|span| span.range.start <= place[side].end && place[side].start <= span.range.end)
    })
}

fn exactly(_: &str, range: Range<usize>) -> Range<usize> {
    range
}

fn whole_lines(text: &str, range: Range<usize>) -> Range<usize> {
    let end = text[range.end..].find('\n').map_or(text.len(), |offset| range.end + offset);
    text[..range.start].rfind('\n').map_or(0, |newline| newline + 1)..end
}

#[test]
fn one_changed_word_is_one_change_at_its_place() {
    let edits = |tree: &SyntaxTree| {
        let mut random = fastrand::Rng::with_seed(1);
        let is_free = |&leaf: &_| {
            tree.is(leaf, Roles::IDENTIFIER | Roles::LITERAL | Roles::COMMENT | Roles::KEY)
                || tree.is(leaf, Roles::STRING) && tree.weight(leaf) > 4
        };
        let edit = |leaf| {
            let bytes = tree.source().as_bytes();
            let is_word = tree.is(leaf, Roles::LITERAL)
                && bytes[tree.range(leaf).start].is_ascii_alphabetic();
            let places =
                tree.range(leaf).filter(|&at| bytes[at].is_ascii_alphanumeric() && !is_word);
            let at = random.choice(
                places.skip(usize::from(tree.is(leaf, Roles::STRING))).collect::<Vec<_>>(),
            )?;
            let other =
                if bytes[at].is_ascii_digit() { (bytes[at] - b'0') % 2 + 1 + b'0' } else { b'z' };
            (other != bytes[at]).then(|| (at..at + 1, char::from(other).to_string()))
        };
        tree.leaves(SyntaxTree::ROOT).filter(is_free).filter_map(edit).collect()
    };
    check_edits(edits, exactly, 1);
}

#[test]
fn any_token_that_is_removed_is_reported_on_its_line() {
    let edits = |tree: &SyntaxTree| {
        let needed = tree.leaves(SyntaxTree::ROOT).filter(|&leaf| !tree.is(leaf, Roles::OPTIONAL));
        needed.map(|leaf| (tree.range(leaf), String::new())).collect()
    };
    check_edits(edits, whole_lines, usize::MAX);
}

#[test]
fn a_blank_that_is_added_to_a_string_is_reported_at_its_place() {
    let edits = |tree: &SyntaxTree| {
        let is_filled = |leaf| tree.is(leaf, Roles::PROSE) && !tree.is(leaf, Roles::EXACT);
        let strings = tree
            .leaves(SyntaxTree::ROOT)
            .filter(|&it| tree.is(it, Roles::STRING) && !is_filled(it));
        let bytes = tree.source().as_bytes();
        let blanks = strings.flat_map(|leaf| tree.range(leaf)).filter(|&at| bytes[at] == b' ');
        blanks
            .filter(|&at| !bytes[at - 1].is_ascii_whitespace())
            .map(|at| (at..at + 1, "  ".to_owned()))
            .collect()
    };
    check_edits(edits, exactly, 1);
}

#[test]
fn two_words_that_are_joined_are_reported_at_their_place() {
    let edits = |tree: &SyntaxTree| {
        let is_word =
            |at: usize| tree.source().as_bytes().get(at).is_some_and(u8::is_ascii_alphabetic);
        let is_gap = |&at: &usize| {
            tree.source().as_bytes()[at] == b' ' && is_word(at - 1) && is_word(at + 1)
        };
        (1..tree.source().len()).filter(is_gap).map(|at| (at..at + 1, String::new())).collect()
    };
    check_edits(edits, exactly, usize::MAX);
}

#[test]
fn a_statement_that_leaves_an_indented_block_is_reported_on_its_line() {
    let edits = |tree: &SyntaxTree| {
        let indentation =
            |node| whole_lines(tree.source(), tree.range(node)).start..tree.range(node).start;
        let dedent = |block| {
            let last = indentation(tree.children(block).skip(1).last()?);
            let outer =
                indentation(tree.ancestors(block).find(|&node| tree.is(node, Roles::UNIT))?);
            (outer.len() < last.len()).then(|| (last, " ".repeat(outer.len())))
        };
        tree.nodes()
            .filter(|&node| tree.is(node, Roles::INDENTED_BLOCK))
            .filter_map(dedent)
            .collect()
    };
    check_edits(edits, whole_lines, usize::MAX);
}

#[test]
fn every_prefix_diffs_truly() {
    for language in Language::all() {
        let whole = read(language, sample(language, Side::Old));
        for (end, _) in whole.text().char_indices() {
            let prefix = read(language, &whole.text()[..end]);
            let diff =
                if end % 2 == 0 { compare(&whole, &prefix) } else { compare(&prefix, &whole) };
            crate::refactor::find(&diff, crate::refactor::Paths::InOneTree);
            let lacks_word = whole.text()[end..].contains(char::is_alphanumeric);
            assert!(
                diff.files[0].verdict == Verdict::Changed || !lacks_word,
                "{language:?} cut at {end}"
            );
        }
    }
}

/// The ways in which an editor may save a text.
fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last line break", text.trim_end().into()),
        (
            "UTF-16LE",
            marked.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(text).0.into()),
        ("byte order mark", marked.into()),
    ]
}

#[test]
fn other_encodings_and_line_endings_give_the_same_changes() {
    let said = |diff: &Diff| {
        let changes = diff.changes.iter().map(|change| wording::change(diff, change));
        changes
            .chain(
                crate::refactor::find(diff, crate::refactor::Paths::InOneTree)
                    .iter()
                    .map(|found| wording::refactoring(diff, found)),
            )
            .collect::<Vec<_>>()
    };
    for language in Language::all() {
        let [old, new] = Side::BOTH.map(|side| read(language, sample(language, side)));
        let expected = said(&compare(&old, &new));
        for ((form, old_bytes), (_, new_bytes)) in
            saved_forms(old.text()).into_iter().zip(saved_forms(new.text()))
        {
            let (saved_old, saved_new) = (read(language, old_bytes), read(language, new_bytes));
            assert!(!saved_old.tree().unwrap().is_broken(), "{language:?} with {form}");
            // To a shell, a carriage return is a part of the last word.
            let gains_text = saved_old.text().contains('\r') && language.name() == "bash";
            assert_eq!(
                compare(&old, &saved_old).files[0].verdict,
                if gains_text { Verdict::Changed } else { Verdict::Formatting },
                "{language:?} with {form}"
            );
            if !gains_text {
                assert_eq!(said(&compare(&old, &saved_new)), expected, "{language:?} with {form}");
            }
            assert_eq!(
                said(&compare(&saved_old, &saved_new)),
                expected,
                "{language:?} with {form}"
            );
        }
    }
}

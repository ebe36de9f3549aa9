//! One sentence for each change.

use super::phrases::{counted, declaration, quoted, siblings};
use super::routes;
use crate::diff::{
    Alteration, Change, ChangeKind, Detail, Diff, Excerpt, Rename, Side, Sides, units,
};
use crate::syntax::{Roles, SyntaxTree};

/// A string or comment up to this many bytes is quoted whole, which reads better than its edit.
const SHORT_TOKEN: usize = 32;
/// Kept text up to this many bytes is quoted between two pieces, as it is no longer than ` … `.
const SHORT_BETWEEN: usize = 3;
/// More pieces than this, or more bytes of one, would be cut off the quote anyway.
const MOST_PIECES: usize = 16;
const MOST_PIECE_BYTES: usize = 400;

/// Such as "changed `8080` to `9090`".
pub(crate) fn change(diff: &Diff, change: &Change) -> String {
    let pieces = || Sides::from_fn(|side| diff.pieces(side, change).collect::<Vec<_>>());
    let sentence = match &change.detail {
        Detail::Tokens => Some(of_tokens(change.kind, &pieces())),
        Detail::Words => of_words(diff, change, &pieces()),
        Detail::Blanks => Some(of_blanks(diff, change).to_owned()),
        Detail::Lines(counts) => of_lines(diff, change, *counts, &pieces()),
        Detail::Rename(rename) => Some(of_rename(diff, rename)),
        Detail::Siblings(roots) => match change.kind {
            ChangeKind::Copy => routes::of_duplicate(diff, Side::New, roots),
            ChangeKind::Glue => routes::of_duplicate(diff, Side::Old, roots),
            _ => routes::of_move(diff, roots),
        },
    };
    sentence.unwrap_or_else(|| change.kind.name().to_owned())
}

/// Both kinds of line ending look the same on a screen, so the sentence has to tell them apart.
fn of_blanks(diff: &Diff, change: &Change) -> &'static str {
    let blanks = |side: Side| Some(diff.excerpt(side, change.place(side)?)?.text());
    let ending = |side| blanks(side).filter(|it| it.contains('\n')).map(|it| it.contains("\r\n"));
    match Sides::from_fn(ending).transposed() {
        Some(Sides { old: false, new: true }) => {
            "changed a line ending that counts from LF to CRLF"
        }
        Some(Sides { old: true, new: false }) => {
            "changed a line ending that counts from CRLF to LF"
        }
        _ => "changed blanks that count",
    }
}

fn of_rename(diff: &Diff, rename: &Rename) -> String {
    let is_replaced = rename.alteration == Some(Alteration::Replaced);
    let [verb, link] = if is_replaced { ["replaced", "with"] } else { ["renamed", "to"] };
    format!(
        "{verb} {} `{}` {link} `{}` ({})",
        rename.subject.name(),
        owned_name(diff, rename),
        rename.names.new,
        counted(rename.tokens.len(), "place")
    )
}

/// The old name, with its owner if it has one.
pub(super) fn owned_name(diff: &Diff, rename: &Rename) -> String {
    let owned = rename.tokens.first().and_then(|token| {
        let tree = diff.matching.tree(Side::Old, token.old.file)?;
        let mut around = tree.declarations_at(tree.range(token.old.node).start);
        Some(tree.qualified_name(around.find(|it| it.name == token.old.node)?))
    });
    owned.unwrap_or_else(|| rename.names.old.clone())
}

fn of_tokens(kind: ChangeKind, pieces: &Sides<Vec<Excerpt>>) -> String {
    let named = |pieces| by_name(pieces).unwrap_or_else(|| by_text(pieces));
    match kind {
        ChangeKind::Insert => format!("inserted {}", named(&pieces.new)),
        ChangeKind::Delete => format!("deleted {}", named(&pieces.old)),
        _ => format!("changed {} to {}", by_text(&pieces.old), by_text(&pieces.new)),
    }
}

/// Names whole statements, or the declaration that the pieces make.
fn by_name(pieces: &[Excerpt]) -> Option<String> {
    let (first, last) = (pieces.first()?, pieces.last()?);
    let tree = first.tree()?;
    let is_painted = |node| pieces.iter().any(|piece| piece.holds(tree, node));
    if let [only] = pieces
        && let Some(statements) = whole_units(tree, only)
    {
        return Some(siblings(tree, statements.into_iter()));
    }
    let all = tree.declarations();
    let declared =
        all.get(all.partition_point(|it| tree.range(it.node).start < first.range().start))?;
    (tree.range(declared.node).start < last.range().end && is_painted(declared.name))
        .then(|| declaration(tree, declared))
}

/// The units that `piece` is made of, if it has nothing else but their commas.
fn whole_units(tree: &SyntaxTree, piece: &Excerpt) -> Option<Vec<crate::tree::NodeId>> {
    let tops = units::tops(tree, piece.range());
    let found: Vec<_> = tops.filter(|&it| !units::is_comma(tree, it)).collect();
    let is_whole = |&node: &_| tree.is(node, Roles::UNIT) && piece.holds(tree, node);
    (!found.is_empty() && found.iter().all(is_whole)).then_some(found)
}

/// Quotes the pieces, with `…` for what stays between them.
fn by_text(pieces: &[Excerpt]) -> String {
    let (mut text, mut before) = (String::new(), None::<&Excerpt>);
    for piece in pieces.iter().take(MOST_PIECES) {
        if let Some(before) = before.replace(piece) {
            let between = before.text_until(piece).filter(|it| it.len() <= SHORT_BETWEEN);
            text += between.unwrap_or(" … ");
        }
        text += &piece.text()[..piece.text().floor_char_boundary(MOST_PIECE_BYTES)];
    }
    quoted(&text)
}

fn of_words(diff: &Diff, change: &Change, pieces: &Sides<Vec<Excerpt>>) -> Option<String> {
    let tokens = Sides::from_fn(|side| diff.excerpt(side, change.place(side)?)).transposed()?;
    let edit = Sides::from_fn(|side| pieces[side].first()).transposed()?;
    let tree = tokens.new.tree()?;
    let is_comment = tree.leaves_in(tokens.new.range()).all(|it| tree.is(it, Roles::COMMENT));
    let is_text =
        tree.leaves_in(tokens.new.range()).all(|it| tree.is(it, Roles::PROSE | Roles::EXACT));
    let noun = if is_comment {
        "a comment"
    } else if is_text {
        "the text"
    } else {
        "a string"
    };
    let is_blank = edit.all(|it| it.text().trim_ascii().is_empty());
    // A lone hyphen says nothing without the words around it.
    let needs_context = !is_blank && edit.all(|it| !it.text().contains(char::is_alphanumeric));
    let words = Sides::from_fn(|side| match needs_context {
        true => with_neighbours(&tokens[side], edit[side]).trim_ascii(),
        false => edit[side].text().trim_ascii(),
    });
    let count = pieces.old.len();
    Some(match (words.old, words.new) {
        ("", "") if count == 1 => format!("changed blanks in {noun}"),
        _ if tokens.all(|it| it.text().len() <= SHORT_TOKEN) => {
            format!("changed {} to {}", quoted(tokens.old.text()), quoted(tokens.new.text()))
        }
        _ if count > 1 => format!("edited {noun} in {count} places"),
        ("", new) => format!("added {} to {noun}", quoted(new)),
        (old, "") => format!("removed {} from {noun}", quoted(old)),
        (old, new) => format!("changed {} to {} in {noun}", quoted(old), quoted(new)),
    })
}

/// An edit of a token, widened to the blanks on either side.
fn with_neighbours<'a>(token: &Excerpt<'a>, edit: &Excerpt<'a>) -> &'a str {
    let Some([before, after]) = token.text_around(edit) else { return edit.text() };
    let in_word = |it: char| !it.is_whitespace();
    let after = if edit.text().is_empty() { after.trim_ascii_start() } else { after };
    let end = token.text().len() - after.trim_start_matches(in_word).len();
    &token.text()[before.trim_end_matches(in_word).len()..end]
}

fn of_lines(
    diff: &Diff,
    change: &Change,
    counts: Sides<usize>,
    pieces: &Sides<Vec<Excerpt>>,
) -> Option<String> {
    let lines = |side: Side| counted(counts[side], "line");
    Some(match change.kind {
        ChangeKind::Insert => format!("inserted {}", lines(Side::New)),
        ChangeKind::Delete => format!("deleted {}", lines(Side::Old)),
        _ if pieces.all(|all| all.iter().all(|it| it.text().trim_ascii().is_empty())) => {
            format!("changed blanks in {}", lines(Side::New))
        }
        _ if counts.all(|&count| count == 1) => {
            let edit =
                Sides::from_fn(|side| diff.excerpt(side, change.place(side)?)).transposed()?;
            let is_one_sided = !edit.all(|it| !it.text().is_empty());
            let shown = edit.map(|it| if is_one_sided { it.line() } else { it.text() });
            format!("changed {} to {}", quoted(shown.old), quoted(shown.new))
        }
        _ => format!("changed {} to {}", lines(Side::Old), lines(Side::New)),
    })
}

//! Finds the keys that a pattern does not show, though they say what its edit of a value means.
//!
//! ```text
//! retry=True    to   retry=False
//! verify=True   to   verify=False        `$a=True` to `$a=False`, for `retry` and `verify`
//! ```

use std::ops::Range;

use crate::diff::{Diff, Place, Side};
use crate::digest::{Instance, Keys};
use crate::syntax::{MARKS, Roles, SyntaxTree};

pub(super) fn of(diff: &Diff, instances: &[Instance]) -> Keys {
    let mut keys = Keys::default();
    for instance in instances {
        let place = &instance.places.old;
        let Some(tree) = diff.matching.tree(Side::Old, place.file as u32) else { continue };
        let mut found = Vec::from_iter(key_of_constant(tree, place));
        found.extend(instance.holes.iter().filter_map(|it| key(diff, tree, place, &it.old)));
        keys.has_unkeyed_places |= found.is_empty();
        keys.names.extend(found);
    }
    keys
}

/// The key before a place that is all of one constant.
fn key_of_constant(tree: &SyntaxTree, place: &Place) -> Option<String> {
    let value = tree.leaves_in(place.range.clone()).next()?;
    let (text, edited) = (tree.text(value), tree.source().get(place.range.clone())?);
    let is_constant = tree.is(value, Roles::LITERAL | Roles::STRING) || !tree.language().is_code();
    let sign =
        tree.token_before(value).filter(|&it| MARKS.key_separators.contains(tree.text(it)))?;
    let is_whole = edited == text || edited == MARKS.unquoted(text);
    Some(tree.on_one_line(tree.token_before(sign).filter(|_| is_constant && is_whole)?))
}

/// The end of a hole, if a sign that stays ties it to a value that is edited.
fn key(diff: &Diff, tree: &SyntaxTree, place: &Place, hole: &Range<usize>) -> Option<String> {
    let last = tree.last_leaf_in(hole.clone())?;
    let sign = tree.token_after(last)?;
    let value = tree.token_after(sign).filter(|&it| tree.range(it).end <= place.range.end)?;
    let is_edited = |range| diff.changes_at(Side::Old, Place { range, ..*place }).next().is_some();
    let is_keyed = match tree.text(sign) {
        text if MARKS.key_separators.contains(text) => {
            is_edited(tree.range(sign).end..place.range.end)
        }
        // As in `set("verify", true)`.
        text if text == MARKS.separator => {
            tree.is(last, Roles::STRING | Roles::LITERAL | Roles::MEMBER)
                && !tree.text(last).starts_with(|it: char| it.is_ascii_digit())
                && tree.is(value, Roles::LITERAL)
                && is_edited(tree.range(value))
        }
        _ => false,
    };
    if !is_keyed || is_edited(tree.range(sign)) {
        return None;
    }
    let is_in_hole = |&it: &_| hole.start <= tree.range(it).start && tree.range(it).end == hole.end;
    Some(tree.on_one_line(tree.ancestors(last).take_while(is_in_hole).last().unwrap_or(last)))
}

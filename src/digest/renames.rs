//! What is checked of a rename before it is folded, beyond what [`crate::risks`] checks.
//!
//! ```text
//! self.method = req.method   to   self.is_write = req.method == "POST"     another value: shown
//! post({ userId })           to   post({ uid })                            another key: shown
//! order.total()              stays, though `total` is renamed              listed under "not in"
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::NameEdit;
use super::{Digest, Summary};
use crate::diff::renames::alteration;
use crate::diff::{Diff, Place, Rename, Side, Sides, Spot, Subject};
use crate::risks::{Risk, Risks};
use crate::syntax::{Document, Reach, Roles, WordFinder};

/// Keeps out of the groups each name that changed together with its type, its value or a key.
pub(super) fn bar_replacements(diff: &Diff, edits: &[NameEdit], digest: &mut Digest) {
    let renames =
        diff.changes.iter().enumerate().filter_map(|(index, it)| Some((index, it.rename()?)));
    let names = |rename: &'_ Rename| rename.names.clone();
    let renamed: FxHashSet<_> = renames.clone().map(|it| names(it.1)).collect();
    // Where a field or a function is renamed too, its sentence accounts for the key.
    let keys = renames
        .clone()
        .filter(|it| matches!(it.1.subject, Subject::Field | Subject::Function | Subject::Type));
    let keys: FxHashSet<_> = keys.map(|it| names(it.1)).collect();
    let is_key = |token: Sides<Spot>| {
        let is_shorthand = |side: Side| {
            let tree = diff.matching.tree(side, token[side].file);
            tree.is_some_and(|it| it.is(token[side].node, Roles::SHORTHAND))
        };
        Side::BOTH.into_iter().all(is_shorthand)
    };
    let mut replaced = FxHashSet::default();
    for (index, rename) in renames {
        let changes_a_key =
            !keys.contains(&rename.names) && rename.tokens.iter().any(|&it| is_key(it));
        if rename.alteration.is_some() || changes_a_key {
            digest.bar(index);
        }
        if rename.alteration.is_some()
            && !matches!(rename.subject, Subject::Variable | Subject::Parameter)
        {
            replaced.insert(names(rename));
        }
    }
    let mut verdicts = FxHashMap::default();
    let names_of = |edit: &NameEdit| {
        Sides::from_fn(|side| {
            diff.excerpt(side, &edit.places[side]).map_or("", |it| it.text()).to_owned()
        })
    };
    for edit in edits {
        let token = |side: Side| {
            let Place { file, range } = edit.places[side].clone();
            let tree = diff.matching.tree(side, file as u32)?;
            Some((tree, Spot { file: file as u32, node: tree.leaves_in(range).next()? }))
        };
        let Some(tokens) = Sides::from_fn(token).transposed() else { continue };
        if is_key(tokens.map(|it| it.1)) && !keys.contains(&names_of(edit)) {
            digest.bar(edit.change);
        }
        // Where both declarations stay, the code only went from the one to the other.
        let symbol = |side: Side| {
            let (tree, spot) = tokens[side];
            let symbol = tree.scopes().symbol(spot.node)?;
            let place = Place { file: spot.file as usize, range: tree.range(symbol.name) };
            diff.changes_at(side, place).next().map(|_| (tree, symbol))
        };
        let Some(symbols) = Sides::from_fn(symbol).transposed() else { continue };
        let key = Sides::from_fn(|side| (tokens[side].1.file, symbols[side].1.name));
        let is_renamed = |names: Sides<&str>| renamed.contains(&names.map(str::to_owned));
        if *verdicts.entry(key).or_insert_with(|| alteration(symbols, is_renamed).is_some()) {
            digest.bar(edit.change);
            if symbols.new.1.reach != Reach::Local {
                replaced.insert(names_of(edit));
            }
        }
    }
    for edit in edits.iter().filter(|it| !replaced.is_empty() && replaced.contains(&names_of(it))) {
        digest.bar(edit.change);
    }
}

/// Lists the members that keep the old name of a renamed one. What they are members of is not known,
/// so they are no risk.
pub(super) fn find_exceptions(diff: &Diff, risks: &Risks, digest: &mut Digest) {
    let is_member = |&change: &usize| {
        let declared = diff.changes[change].rename().map(|it| it.tokens[0].old);
        let symbol = declared
            .and_then(|it| diff.matching.tree(Side::Old, it.file)?.scopes().symbol(it.node));
        symbol.is_some_and(|it| it.reach == Reach::Member)
    };
    let groups =
        digest.groups.iter().enumerate().filter_map(|(index, group)| match &group.summary {
            Summary::Rename(names) if group.changes.iter().any(is_member) => {
                Some((names.old.clone(), index))
            }
            _ => None,
        });
    let mut groups: FxHashMap<_, _> = groups.collect();
    let finder = WordFinder::new(groups.keys().map(String::as_str));
    let flagged = risks.found.iter().flat_map(Risk::places);
    let flagged: FxHashSet<_> = flagged.map(|it| (it.document.path(), it.range.start)).collect();
    let mut found = Vec::new();
    for (file, tree) in diff.matching.trees(Side::New).filter(|it| it.1.language().is_code()) {
        let path = diff.document(Side::New, file as usize).map(Document::path);
        for range in finder.find(tree.source()) {
            let Some(token) = tree.leaves_in(range.clone()).next() else { continue };
            if tree.range(token) != range || !tree.is(token, Roles::IDENTIFIER) {
                continue;
            }
            let symbol = tree.scopes().symbol(token);
            let is_flagged = path.is_some_and(|it| flagged.contains(&(it, range.start)));
            if symbol.is_some_and(|it| it.reach == Reach::Member) {
                // Another type has such a member, and the places may be meant for that.
                groups.remove(tree.text(token));
            } else if symbol.is_none() && tree.is(token, Roles::MEMBER) && !is_flagged {
                found.push((tree.text(token), Place { file: file as usize, range }));
            }
        }
    }
    for (name, place) in found {
        if let Some(&group) = groups.get(name) {
            digest.groups[group].exceptions.push(place);
        }
    }
}

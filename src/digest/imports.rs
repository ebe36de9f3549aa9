//! Folds imports that were sorted or regrouped, or that many files gained or lost.
//!
//! ```text
//! from a import c, b        from a import b       Both come to the same two single imports,
//!                           from a import c       so all the changes between them are folded.
//! ```
//!
//! A file's changes of imports are folded together, and only if each single import that it gained or
//! lost is one that the group names. Otherwise only the moves among them are. None is, if an import
//! passed other code, or if one whose place matters has other imports before it than it had.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::thresholds::FEWEST_PLACES;
use super::{Digest, Group, Imports, Summary};
use crate::diff::{ChangeKind, Detail, Diff, Place, Side, Sides, Spot, units};
use crate::syntax::{Import, Roles, SyntaxTree, WordFinder};
use crate::tree::NodeId;

/// One name or module that is imported.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Single {
    setting: Setting,
    tokens: Vec<String>,
}

/// The header of the block that an import is in, and the last code before it that both versions have.
type Setting = (Option<u64>, Option<NodeId>);

/// A single import in one version of a file.
struct Found<'t> {
    single: Single,
    import: Import<'t>,
}

/// What became of one file's imports.
struct Outcome {
    /// The changes that lie wholly in them.
    changes: Vec<usize>,
    /// The single imports that only one side has, each as it is written.
    differences: Sides<Vec<(Single, String)>>,
}

pub(super) fn fold(diff: &Diff, digest: &mut Digest) {
    let mut outcomes = Vec::new();
    for file in 0..diff.files.len() {
        outcomes.extend(outcome(diff, file, digest));
    }
    // How many files have each difference, and how the first of them spells it.
    let mut counts = Sides::<BTreeMap<&[String], (usize, &str)>>::default();
    for Outcome { differences, .. } in &outcomes {
        for side in Side::BOTH {
            for (single, text) in &differences[side] {
                counts[side].entry(&single.tokens).or_insert((0, text)).0 += 1;
            }
        }
    }
    let moved = moved_names(diff);
    let is_explained = |differences: &Sides<Vec<(Single, String)>>| {
        Side::BOTH.into_iter().all(|side| {
            differences[side].iter().all(|(single, _)| {
                let is_common = counts[side][&single.tokens[..]].0 >= FEWEST_PLACES;
                let follows_move = single.tokens.iter().any(|it| moved.contains(it.as_str()));
                single.setting.0.is_none() && (is_common || follows_move)
            })
        })
    };
    let (mut sorted, mut edited) = (Vec::new(), Vec::new());
    let mut named = Sides::<BTreeMap<String, usize>>::default();
    for Outcome { changes, differences } in &outcomes {
        if differences.all(Vec::is_empty) {
            sorted.extend(changes);
        } else if is_explained(differences) {
            edited.extend(changes);
            for side in Side::BOTH {
                for (single, _) in &differences[side] {
                    let (_, text) = counts[side][&single.tokens[..]];
                    *named[side].entry(text.to_owned()).or_default() += 1;
                }
            }
        } else {
            sorted.extend(changes.iter().filter(|&&it| is_reordering(diff, it)));
        }
    }
    let differences = named.map(|it| it.into_iter().collect());
    for (imports, changes) in [(Imports::default(), sorted), (Imports { differences }, edited)] {
        if !changes.is_empty() {
            digest.add(Group::new(Summary::Imports(imports), changes));
        }
    }
}

/// Whether a change moves an import, or a name in one, among its siblings.
fn is_reordering(diff: &Diff, index: usize) -> bool {
    let change = &diff.changes[index];
    let Detail::Siblings(roots) = &change.detail else { return false };
    let parent = |side: Side| {
        let spot = roots.first()?[side];
        Some(Spot { node: diff.matching.tree(side, spot.file)?.parent(spot.node)?, ..spot })
    };
    let parents = Sides::from_fn(parent).transposed();
    change.kind == ChangeKind::Move
        && parents.is_some_and(|it| diff.matching.partner(Side::Old, it.old) == Some(it.new))
}

/// The names of the declarations that went to another file.
fn moved_names(diff: &Diff) -> FxHashSet<&str> {
    let roots = diff.changes.iter().filter_map(|change| match &change.detail {
        Detail::Siblings(roots) if change.kind == ChangeKind::Move => Some(roots),
        _ => None,
    });
    let name = |root: &Sides<Spot>| {
        let tree = diff.matching.tree(Side::New, root.new.file)?;
        let declared = tree.declaration_of(root.new.node).filter(|it| it.parent.is_none())?;
        Some(tree.text(declared.name))
    };
    roots.flatten().filter(|it| it.old.file != it.new.file).filter_map(name).collect()
}

/// `None` if no change in the file's imports may be folded. Those that fail a check are barred.
fn outcome(diff: &Diff, file: usize, digest: &mut Digest) -> Option<Outcome> {
    let trees = Sides::from_fn(|side| diff.matching.tree(side, file as u32)).transposed()?;
    let statements = trees.map(statements);
    let painted = |side: Side, statement: NodeId| {
        let spans = diff.files[file].spans_in(side, trees[side].range(statement)).iter();
        spans.filter_map(|span| Some((span.change?, &span.range)))
    };
    let touching = Side::BOTH.into_iter().flat_map(|side| {
        statements[side].iter().flat_map(move |&it| painted(side, it)).map(|(index, _)| index)
    });
    let lies_in_imports = |&index: &usize| {
        let change = &diff.changes[index];
        let is_inside = |side: Side| {
            change.whole(side).is_none_or(|place| {
                place.file == file
                    && is_in_statements(trees[side], &statements[side], place.range.clone())
            })
        };
        let is_own =
            !matches!(change.kind, ChangeKind::Rename | ChangeKind::Copy | ChangeKind::Glue);
        is_own
            && change.detail != Detail::Blanks
            && digest.is_free(index)
            && Side::BOTH.into_iter().all(is_inside)
    };
    let changes: BTreeSet<_> =
        touching.collect::<BTreeSet<_>>().into_iter().filter(lies_in_imports).collect();
    if changes.is_empty() {
        return None;
    }
    let singles = |side: Side| {
        let (tree, mut found) = (trees[side], Vec::new());
        let settings = settings(diff, side, file as u32, &statements[side]);
        for (&statement, setting) in statements[side].iter().zip(settings) {
            let mut renamed = FxHashMap::default();
            let mut is_another_change = false;
            for (index, range) in painted(side, statement).filter(|it| !changes.contains(&it.0)) {
                match diff.changes[index].rename() {
                    Some(rename) => _ = renamed.insert(range.start, rename.names.new.as_str()),
                    // It came or went with other code, and is shown with that.
                    None if range.start <= tree.range(statement).start
                        && tree.range(statement).end <= range.end =>
                    {
                        is_another_change = true;
                    }
                    None => return None,
                }
            }
            let text = |&token: &NodeId| match renamed.get(&tree.range(token).start) {
                Some(name) if tree.is(token, Roles::IDENTIFIER) => (*name).to_owned(),
                _ => tree.meaning(token).into_owned(),
            };
            for import in tree.imports_in(statement)?.into_iter().filter(|_| !is_another_change) {
                let single = Single { setting, tokens: import.tokens.iter().map(text).collect() };
                found.push(Found { single, import });
            }
        }
        Some(found)
    };
    let found = Sides::from_fn(singles).transposed()?;
    if let Some(import) = out_of_order(trees.new, &found) {
        changes.iter().for_each(|&change| digest.bar(change));
        digest.context.push((Side::New, Place { file, range: trees.new.range(import.item) }));
        return None;
    }
    let differences = Sides::from_fn(|side| {
        let mut theirs = FxHashMap::<_, usize>::default();
        found[side.other()].iter().for_each(|it| *theirs.entry(&it.single).or_default() += 1);
        let alone = found[side].iter().filter(|it| match theirs.get_mut(&it.single) {
            Some(count @ 1..) => {
                *count -= 1;
                false
            }
            _ => true,
        });
        alone.map(|it| (it.single.clone(), trees[side].quote(&it.import))).collect()
    });
    Some(Outcome { changes: changes.into_iter().collect(), differences })
}

/// An import that has passed other code, or whose place among the others matters and has changed.
fn out_of_order<'f, 't>(
    tree: &SyntaxTree,
    found: &'f Sides<Vec<Found<'t>>>,
) -> Option<&'f Import<'t>> {
    let mut old_places = FxHashMap::<&[String], Vec<(usize, Setting)>>::default();
    for (at, Found { single, .. }) in found.old.iter().enumerate().rev() {
        old_places.entry(&single.tokens).or_default().push((at, single.setting));
    }
    let mut kept = Vec::new();
    for Found { single, import } in &found.new {
        let Some(places) = old_places.get_mut(&single.tokens[..]).filter(|it| !it.is_empty())
        else {
            continue;
        };
        match places.iter().rposition(|it| it.1 == single.setting) {
            Some(index) => kept.push((places.remove(index).0, import)),
            None => return Some(import),
        }
    }
    if !tree.language().rules().modules.order_counts || kept.is_sorted_by_key(|it| it.0) {
        return None;
    }
    let mut counts = FxHashMap::<&str, usize>::default();
    kept.iter().filter_map(|it| it.1.name).for_each(|it| *counts.entry(it).or_default() += 1);
    let finder = WordFinder::new(counts.keys().copied());
    let (source, mut mentions) = (tree.source(), FxHashMap::<&str, usize>::default());
    finder.find(source).for_each(|it| *mentions.entry(&source[it]).or_default() += 1);
    // A whole module that nothing uses, beside others that are used, is there for its effect.
    let has_used_imports = mentions.values().any(|&count| count > 1);
    let place_matters = |import: &Import| match import.name {
        Some(name) => match import.is_module {
            true => has_used_imports && mentions.get(name) == Some(&1),
            false => counts[name] > 1,
        },
        None => true,
    };
    let mut latest = 0;
    let mut earliest_after: Vec<_> = kept.iter().map(|it| it.0).collect();
    for at in (1..kept.len()).rev() {
        earliest_after[at - 1] = earliest_after[at - 1].min(earliest_after[at]);
    }
    for (&(old_place, import), earliest) in kept.iter().zip(earliest_after) {
        if (latest > old_place || earliest < old_place) && place_matters(import) {
            return Some(import);
        }
        latest = latest.max(old_place);
    }
    None
}

/// The import statements, in order. One with unparsed code in it could mean anything.
fn statements(tree: &SyntaxTree) -> Vec<NodeId> {
    let is_plain =
        |&node: &NodeId| !tree.subtree(node).any(|it| tree.is(it, Roles::TOKENS | Roles::BROKEN));
    tree.nodes().filter(|&node| tree.is(node, Roles::IMPORT)).filter(is_plain).collect()
}

fn is_in_statements(tree: &SyntaxTree, statements: &[NodeId], range: Range<usize>) -> bool {
    tree.leaves_in(range).all(|token| {
        let before = &statements[..statements.partition_point(|&it| it <= token)];
        before.last().is_some_and(|&it| tree.contains(it, token))
    })
}

fn settings(diff: &Diff, side: Side, file: u32, statements: &[NodeId]) -> Vec<Setting> {
    let Some(tree) = diff.matching.tree(side, file) else { return Vec::new() };
    let stays = |node: NodeId| {
        let is_code = tree.is(node, Roles::UNIT) && !tree.is(node, Roles::COMMENT | Roles::IMPORT);
        let partner =
            is_code.then(|| diff.matching.partner(side, Spot { file, node })).flatten()?;
        (partner.file == file).then_some(if side == Side::New { node } else { partner.node })
    };
    // For each parent, the next child to look at and the last code before that.
    let mut walks = FxHashMap::default();
    let setting = |&statement: &NodeId| {
        let parent = tree.parent(statement).unwrap_or(SyntaxTree::ROOT);
        let (next, code) = walks.entry(parent).or_insert((NodeId(parent.0 + 1), None));
        *code = tree.siblings(*next, statement).filter_map(stays).last().or(*code);
        *next = statement;
        let block = Some(units::enclosing(tree, statement)).filter(|&it| it != SyntaxTree::ROOT);
        (block.map(|it| units::own_hash(tree, it)), *code)
    };
    statements.iter().map(setting).collect()
}

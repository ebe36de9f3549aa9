//! Folds imports that were sorted or regrouped, or that many files gained or lost.
//!
//! ```text
//! from a import c, b        from a import b       Both come to the same two single imports,
//!                           from a import c       so all the changes between them are folded.
//! ```
//!
//! A file's changes of imports are folded together, and only if each single import that it gained or
//! lost is one that the group names. Otherwise only the moves among them are.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::thresholds::{FEWEST_PLACES, MOST_TOKENS};
use super::{Digest, Group, Imports, Summary};
use crate::diff::{ChangeKind, Detail, Diff, Side, Sides, Spot, units};
use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// One name or module that is imported, written as a statement of its own.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Single {
    /// Tells apart the blocks of a file, and the runs of imports that other code separates.
    setting: (Option<u64>, usize),
    tokens: Vec<String>,
}

/// What became of one file's imports.
struct Outcome {
    /// The changes that lie wholly in them.
    changes: Vec<usize>,
    /// The single imports that only one side has; `None` if that cannot be told.
    differences: Option<Sides<Vec<Single>>>,
}

pub(super) fn fold(diff: &Diff, digest: &mut Digest) {
    let outcomes: Vec<_> =
        (0..diff.files.len()).filter_map(|file| outcome(diff, file, digest)).collect();
    let mut counts = Sides::<BTreeMap<&[String], usize>>::default();
    for differences in outcomes.iter().filter_map(|it| it.differences.as_ref()) {
        for side in Side::BOTH {
            differences[side]
                .iter()
                .for_each(|it| *counts[side].entry(&it.tokens).or_default() += 1);
        }
    }
    let moved = moved_names(diff);
    let is_explained = |differences: &Sides<Vec<Single>>| {
        Side::BOTH.into_iter().all(|side| {
            differences[side].iter().all(|single| {
                let is_elsewhere =
                    differences[side.other()].iter().any(|it| it.tokens == single.tokens);
                let is_common = counts[side][&single.tokens[..]] >= FEWEST_PLACES;
                let follows_move = single.tokens.iter().any(|it| moved.contains(it.as_str()));
                single.setting.0.is_none() && !is_elsewhere && (is_common || follows_move)
            })
        })
    };
    let (mut sorted, mut edited) = (Vec::new(), Vec::new());
    let mut named = Sides::<BTreeMap<String, usize>>::default();
    for Outcome { changes, differences } in &outcomes {
        match differences {
            Some(differences) if differences.all(Vec::is_empty) => sorted.extend(changes),
            Some(differences) if is_explained(differences) => {
                edited.extend(changes);
                for side in Side::BOTH {
                    differences[side]
                        .iter()
                        .for_each(|it| *named[side].entry(it.text()).or_default() += 1);
                }
            }
            _ => sorted.extend(changes.iter().filter(|&&it| is_reordering(diff, it))),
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

/// `None` if no change lies in the file's imports.
fn outcome(diff: &Diff, file: usize, digest: &Digest) -> Option<Outcome> {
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
            change.place(side).is_none_or(|place| {
                place.file == file
                    && is_in_statements(trees[side], &statements[side], place.range.clone())
            })
        };
        let is_own =
            !matches!(change.kind, ChangeKind::Rename | ChangeKind::Copy | ChangeKind::Glue);
        is_own
            && change.detail != Detail::Blanks
            && !digest.is_folded(index)
            && Side::BOTH.into_iter().all(is_inside)
    };
    let changes: BTreeSet<_> =
        touching.collect::<BTreeSet<_>>().into_iter().filter(lies_in_imports).collect();
    if changes.is_empty() {
        return None;
    }
    let singles = |side: Side| {
        let (tree, mut found) = (trees[side], Vec::new());
        for (&statement, setting) in statements[side].iter().zip(settings(tree, &statements[side]))
        {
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
            if !is_another_change {
                let tokens = expand(tree, statement, &renamed)?;
                found.extend(tokens.into_iter().map(|tokens| Single { setting, tokens }));
            }
        }
        Some(found)
    };
    let differences = Sides::from_fn(singles).transposed().map(unshared);
    Some(Outcome { changes: changes.into_iter().collect(), differences })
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

/// For each statement, the header of the block that it is in and the number of its run.
fn settings(tree: &SyntaxTree, statements: &[NodeId]) -> Vec<(Option<u64>, usize)> {
    let (mut run, mut next) = (0, statements.first().copied());
    let setting = |&statement: &NodeId| {
        let between = next.replace(tree.after(statement)).map_or(0..0, |it| it.0..statement.0);
        run += usize::from(
            between.map(NodeId).any(|it| tree.is_leaf(it) && !tree.is(it, Roles::COMMENT)),
        );
        let block = Some(units::enclosing(tree, statement)).filter(|&it| it != SyntaxTree::ROOT);
        (block.map(|it| units::own_hash(tree, it)), run)
    };
    statements.iter().map(setting).collect()
}

/// The tokens of each single import in a statement: one item of its lists, and all that is around it.
fn expand(
    tree: &SyntaxTree,
    statement: NodeId,
    renamed: &FxHashMap<usize, &str>,
) -> Option<Vec<Vec<String>>> {
    (tree.size(statement) <= 4 * MOST_TOKENS).then_some(())?;
    let items: Vec<_> = tree.subtree(statement).flat_map(|node| list_items(tree, node)).collect();
    let item_of = |token| items.iter().copied().filter(|&it| tree.contains(it, token)).max();
    let traits = &tree.language().rules().traits;
    let only_groups = |text: &str| {
        text == MARKS.separator
            || text == MARKS.terminator
            || traits.import_brackets.iter().any(|it| it == text)
    };
    let tokens = tree.leaves(statement).filter(|&token| !only_groups(tree.text(token)));
    let tokens: Vec<_> = tokens.map(|token| (token, item_of(token))).collect();
    let text = |token| match renamed.get(&tree.range(token).start) {
        Some(name) if tree.is(token, Roles::IDENTIFIER) => (*name).to_owned(),
        _ => tree.meaning(token).into_owned(),
    };
    let single = |item: NodeId| {
        let own =
            tokens.iter().filter(|(_, holder)| holder.is_none_or(|it| tree.contains(it, item)));
        own.map(|&(token, _)| text(token)).collect()
    };
    let is_innermost =
        |&&item: &&NodeId| !items.iter().any(|&it| it != item && tree.contains(item, it));
    Some(match items.is_empty() {
        true => vec![single(statement)],
        false => items.iter().filter(is_innermost).map(|&item| single(item)).collect(),
    })
}

/// The children of `node` that stand beside a comma, or that are the lines of a block.
fn list_items(tree: &SyntaxTree, node: NodeId) -> Vec<NodeId> {
    let children: Vec<_> = tree.children(node).filter(|&it| !tree.is(it, Roles::COMMENT)).collect();
    let is_comma = |at: usize| children.get(at).is_some_and(|&it| units::is_comma(tree, it));
    let is_item = |&at: &usize| {
        tree.is(children[at], Roles::NAMED)
            && (tree.is(node, Roles::BLOCK) || is_comma(at + 1) || is_comma(at.wrapping_sub(1)))
    };
    (0..children.len()).filter(is_item).map(|at| children[at]).collect()
}

fn unshared(singles: Sides<Vec<Single>>) -> Sides<Vec<Single>> {
    let mut counts: BTreeMap<Single, Sides<usize>> = BTreeMap::new();
    for (side, all) in [(Side::Old, singles.old), (Side::New, singles.new)] {
        all.into_iter().for_each(|single| counts.entry(single).or_default()[side] += 1);
    }
    Sides::from_fn(|side| {
        let extra = counts.iter().filter(|(_, count)| count[side] > count[side.other()]);
        extra.map(|(single, _)| single.clone()).collect()
    })
}

impl Single {
    fn text(&self) -> String {
        let mut text = String::new();
        let mut is_joined = true;
        for token in &self.tokens {
            let is_selector = MARKS.selectors.contains(token);
            // `from . import a` and `from .a import b` both start a path with a dot.
            let starts_path = is_selector && !text.contains(' ');
            if !is_joined && (!is_selector || starts_path) {
                text.push(' ');
            }
            text += token;
            is_joined = is_selector;
        }
        text
    }
}

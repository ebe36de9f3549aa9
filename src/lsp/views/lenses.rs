//! Code lenses: above a declaration, what happened to it, with a link to the other end.

use std::collections::BTreeMap;
use std::ops::Range;

use tower_lsp_server::ls_types::{CodeLens, Command};

use super::file::FileView;
use crate::diff::{Change, ChangeKind, Place, Side, Sides};
use crate::lsp::inert;
use crate::lsp::protocol::{SHOW, Target};
use crate::lsp::settings::{CloneLenses, EditorSettings};
use crate::refactor::Refactoring;
use crate::report::wording::captions::{self, FarEnd};
use crate::syntax::{Declaration, SyntaxTree};

const MAX_LENSES: usize = 500;
const MAX_TARGETS: usize = 20;

struct Lens {
    /// The name of the declaration, or the gap that one left.
    at: Range<usize>,
    title: String,
    targets: Vec<Target>,
}

impl Lens {
    /// A lens that would lead nowhere is left out.
    fn new(
        at: Range<usize>,
        title: String,
        targets: impl IntoIterator<Item = Target>,
    ) -> Option<Self> {
        let targets: Vec<_> = targets.into_iter().take(MAX_TARGETS).collect();
        (!targets.is_empty()).then_some(Self { at, title, targets })
    }
}

impl<'a> FileView<'a> {
    pub(in crate::lsp) fn lenses(self, settings: &EditorSettings) -> Vec<CodeLens> {
        let Some(document) = self.document(Side::New).filter(|_| settings.lenses) else {
            return Vec::new();
        };
        let Some(tree) = document.tree() else { return Vec::new() };
        let mut lenses = self.rename_lenses(tree);
        let mut edits = vec![0; self.analysis.diff().changes.len()];
        self.analysis
            .diff()
            .changes
            .iter()
            .filter_map(|change| change.within)
            .for_each(|outer| edits[outer] += 1);
        let travelled = self
            .changes()
            .filter_map(|(index, change)| self.travel_lens(tree, change, edits[index]));
        lenses.extend(travelled.take(MAX_LENSES));
        lenses.extend(
            self.analysis
                .review()
                .refactorings()
                .iter()
                .filter_map(|found| self.refactoring_lens(tree, found)),
        );
        lenses.extend(self.clone_lenses(tree, settings.clone_lenses));
        lenses.sort_by_key(|lens| lens.at.start);
        let convert = |lens: Lens| {
            let arguments = lens
                .targets
                .iter()
                .filter_map(|target| serde_json::to_value(target).ok())
                .collect();
            let command =
                Some(Command::new(inert::notice(&lens.title), SHOW.into(), Some(arguments)));
            CodeLens { range: self.analysis.range(document, &lens.at), command, data: None }
        };
        lenses.into_iter().take(MAX_LENSES).map(convert).collect()
    }

    /// A lens for each renamed declaration, and one for all the local names renamed in one.
    fn rename_lenses(self, tree: &SyntaxTree) -> Vec<Lens> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (_, change) in self.changes().filter(|(_, change)| self.is_here(change.new.as_ref())) {
            if let (Some(rename), Some(old), Some(new)) =
                (change.rename(), &change.old, &change.new)
            {
                let name = name_around(tree, &new.range);
                groups
                    .entry((name.start, name.end, name != new.range))
                    .or_default()
                    .push((&rename.names, old));
            }
        }
        let lens = |((start, end, is_local), renames): (_, Vec<(&Sides<String>, &Place)>)| {
            let names: Vec<_> = renames.iter().map(|&(names, _)| names).collect();
            let title = captions::renames(&names, is_local);
            Lens::new(
                start..end,
                title,
                renames.iter().filter_map(|(_, old)| self.analysis.target(Side::Old, old)),
            )
        };
        groups.into_iter().filter_map(lens).take(MAX_LENSES).collect()
    }

    /// For a declaration that was moved, copied or merged. A few statements get only a diagnostic.
    fn travel_lens(self, tree: &SyntaxTree, change: &Change, edits: usize) -> Option<Lens> {
        let (old, new) = (change.old.as_ref()?, change.new.as_ref()?);
        let (title, at, target) = match change.kind {
            ChangeKind::Move | ChangeKind::Copy if new.file == self.file => {
                let at = tree.range(main_declaration(tree, &new.range)?.name);
                let anchor = self.analysis.anchor(change).map(|place| (Side::New, place));
                let (side, source) = anchor.unwrap_or((Side::Old, old.clone()));
                let target = self.analysis.target(side, &source)?;
                let name = self.old_name(old).filter(|&name| {
                    change.kind == ChangeKind::Copy && name != &tree.source()[at.clone()]
                });
                let source = self.far_end(old, &target);
                (captions::arrival(change.kind, name, source, edits), at, target)
            }
            ChangeKind::Move | ChangeKind::Glue => {
                let (gap, name, target) =
                    (self.gap(change)?, self.old_name(old)?, self.analysis.target(Side::New, new)?);
                let destination = self.far_end(new, &target);
                (captions::departure(change.kind, name, destination), gap..gap, target)
            }
            _ => return None,
        };
        Lens::new(at, title, [target])
    }

    fn old_name(self, place: &Place) -> Option<&'a str> {
        let tree = self.analysis.diff().document(Side::Old, place.file)?.tree()?;
        Some(tree.text(main_declaration(tree, &place.range)?.name))
    }

    fn far_end(self, place: &Place, target: &Target) -> FarEnd<'a> {
        let (shown, path) = (self.analysis.path(self.file), self.analysis.path(place.file));
        FarEnd { shown, path, line: target.range.start.line }
    }

    fn refactoring_lens(self, tree: &SyntaxTree, found: &Refactoring) -> Option<Lens> {
        let new = found.new.as_ref().filter(|place| place.file == self.file)?;
        let title = captions::refactoring(found)?;
        let at = first_declaration(tree, &new.range)
            .map_or_else(|| name_around(tree, &new.range), |it| tree.range(it.name));
        let old = found.old.as_ref().and_then(|old| self.analysis.target(Side::Old, old));
        Lens::new(at, title, old.or_else(|| self.analysis.target(Side::New, new)))
    }

    fn clone_lenses(self, tree: &SyntaxTree, wanted: CloneLenses) -> impl Iterator<Item = Lens> {
        let gaps: Vec<_> = self.changes().filter_map(|(_, change)| self.gap(change)).collect();
        let is_changed = |range: &Range<usize>| {
            let mut spans =
                self.analysis.diff().files[self.file].spans_in(Side::New, range.clone()).iter();
            spans.any(|span| span.change.is_some())
                || gaps.iter().any(|&gap| range.start < gap && gap <= range.end)
        };
        let mut twins = BTreeMap::<_, Vec<_>>::new();
        let path = self.analysis.path(self.file);
        for class in self.clones.classes.get(path).into_iter().flatten() {
            let members: Vec<_> = class.members.iter().map(|member| &member.location).collect();
            let own = members.iter().enumerate().filter(|(_, it)| it.document.path() == path);
            for (index, location) in own.take(MAX_LENSES) {
                let Some(range) = self.analysis.follow(location).map(|location| location.range)
                else {
                    continue;
                };
                if wanted == CloneLenses::Changed && !is_changed(&range) {
                    continue;
                }
                let name = first_declaration(tree, &range)
                    .map_or_else(|| name_around(tree, &range), |it| tree.range(it.name));
                twins
                    .entry((name.start, name.end))
                    .or_default()
                    .extend(members[..index].iter().chain(&members[index + 1..]).copied());
            }
        }
        twins.into_iter().filter_map(move |((start, end), twins)| {
            let targets = twins.iter().filter_map(|location| self.analysis.target_of(location));
            Lens::new(start..end, captions::clones(twins.len()), targets)
        })
    }
}

/// The first declaration that lies in `range`, if the range is no mere part of a function.
fn first_declaration<'t>(tree: &'t SyntaxTree, range: &Range<usize>) -> Option<&'t Declaration> {
    let all = tree.declarations();
    let from = all.partition_point(|found| tree.range(found.node).start < range.start);
    // A range may leave out the comments that its declaration starts with.
    let around = tree.declarations_at(range.start).next();
    let is_inside = |found: &&Declaration| {
        range.start <= tree.range(found.name).start && tree.range(found.node).end <= range.end
    };
    around
        .filter(|found| tree.range(found.node).start < range.start)
        .filter(is_inside)
        .or(all.get(from).filter(is_inside))
}

/// The first declaration in `range`, or the one that it makes up most of.
fn main_declaration<'t>(tree: &'t SyntaxTree, range: &Range<usize>) -> Option<&'t Declaration> {
    let around = || tree.declarations_at(range.start).next();
    first_declaration(tree, range)
        .or_else(|| around().filter(|found| 2 * range.len() > tree.range(found.node).len()))
}

/// The name of the declaration that holds `range`, or else the start of the range.
fn name_around(tree: &SyntaxTree, range: &Range<usize>) -> Range<usize> {
    tree.declarations_at(range.start)
        .next()
        .map_or(range.start..range.start, |found| tree.range(found.name))
}

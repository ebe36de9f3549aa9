//! Which changes make no sense without others, although the code might still parse.
//!
//! ```text
//! base: def key(user):              Taking out `def key(user):` needs the `return` to go back,
//!           return hex(user.id)     or it would be stranded, and the call to go, or it would
//!       put(key(user))              call nothing.
//! ```
//!
//! What goes with a move between files is in `moves`, `imports` and `exports`.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::moves::Moves;
use super::version::{Links, Version, crosses_files};
use crate::diff::{ChangeKind, Diff, Side, Spot, units};
use crate::syntax::{Reach, Roles, SyntaxTree};
use crate::tree::NodeId;

/// Looking further up for what holds a change would make deep nesting quadratic.
const HOLDER_DEPTH: usize = 32;

/// What each change needs when it is made in `base`, worked out file by file.
pub(super) struct Needs<'a> {
    diff: &'a Diff,
    base: Side,
    moves: Moves<'a>,
    known_files: BTreeSet<usize>,
    needs: FxHashMap<usize, BTreeSet<usize>>,
    /// The imports and exports of the base that only other changes have a use for.
    supports: BTreeSet<usize>,
}

impl<'a> Needs<'a> {
    pub(super) fn new(diff: &'a Diff, base: Side) -> Self {
        Self {
            diff,
            base,
            moves: Moves::of(diff),
            known_files: BTreeSet::new(),
            needs: FxHashMap::default(),
            supports: BTreeSet::new(),
        }
    }

    /// Adds all that the chosen changes need, directly or through others, and the imports and
    /// exports for which a chosen move leaves no use.
    pub(super) fn complete(&mut self, chosen: &mut BTreeSet<usize>) {
        let mut pending = Vec::from_iter(chosen.iter().copied());
        while !pending.is_empty() {
            while let Some(index) = pending.pop() {
                self.read_files_of(index);
                pending.extend(self.needed_by(index).filter(|&it| chosen.insert(it)));
            }
            pending
                .extend(self.supports.difference(chosen).filter(|&&it| self.is_unused(it, chosen)));
            chosen.extend(&pending);
        }
    }

    fn needed_by(&self, index: usize) -> impl Iterator<Item = usize> {
        self.needs.get(&index).into_iter().flatten().copied()
    }

    /// Whether all that rests on a support leaves, and some of that leaves with a move.
    fn is_unused(&self, support: usize, chosen: &BTreeSet<usize>) -> bool {
        let is_move = |index: usize| crosses_files(&self.diff.changes[index]);
        let users = || self.needed_by(support).filter(move |&it| it != support);
        users().all(|it| chosen.contains(&it))
            && users().any(|it| is_move(it) || self.needed_by(it).any(is_move))
    }

    fn read_files_of(&mut self, index: usize) {
        let (diff, change) = (self.diff, &self.diff.changes[index]);
        if self.known_files.len() == diff.files.len() {
            return;
        }
        // Any file may import what was moved.
        if crosses_files(change) {
            (0..diff.files.len()).for_each(|file| self.read(file));
        }
        for file in Side::BOTH.into_iter().filter_map(|side| Some(change.altered(side)?.file)) {
            // An export here may serve the code that went to another file.
            let ends =
                self.moves.all.iter().map(|it| Side::BOTH.map(|side| it.ends[side].version.file));
            let linked: BTreeSet<_> = ends.filter(|it| it.contains(&file)).flatten().collect();
            linked.into_iter().chain([file]).for_each(|file| self.read(file));
        }
    }

    /// Code that arrives needs what it rests on, and what leaves takes along the code that rests on it.
    fn read(&mut self, file: usize) {
        if !self.known_files.insert(file) {
            return;
        }
        for side in Side::BOTH {
            let Some(version) = Version::of(self.diff, side, file) else { continue };
            let Links { mut rests, ties, supports } = version.links(&self.moves);
            rests.extend(
                ties.into_iter().flat_map(|(first, second)| [(first, second), (second, first)]),
            );
            for (upper, lower) in rests {
                let (from, to) = if side == self.base { (lower, upper) } else { (upper, lower) };
                self.needs.entry(from).or_default().insert(to);
            }
            if side == self.base {
                self.supports.extend(supports);
            }
        }
    }
}

impl Version<'_> {
    fn links(&self, moves: &Moves) -> Links {
        let mut links = Links::default();
        if self.spans().is_empty() {
            return links;
        }
        let imports = self.tree.imports();
        links.rests = [self.holders(), self.declarers()].concat();
        self.link_importers(&imports, moves, &mut links);
        self.link_frame(&imports, &mut links);
        if moves.all.is_empty() {
            return links;
        }
        let mentions = moves.mentions(self);
        self.link_imports_of_moves(&imports, moves, &mentions, &mut links);
        self.link_qualifiers(&mentions, &imports, &mut links);
        self.link_prototypes(&mentions, &mut links);
        self.link_listed_strings(&mut links);
        self.link_submodules(moves, &mut links);
        for moved in moves.held_by(self) {
            self.link_exports(moved, &mut links);
            self.link_inner_edits(moved, &imports, &mut links);
        }
        links
    }

    /// A change rests on the keywords and brackets around it that only this version has.
    fn holders(&self) -> Vec<(usize, usize)> {
        let (tree, file) = (self.tree, self.file as u32);
        let is_unpaired = |&node: &NodeId| {
            node != SyntaxTree::ROOT
                && self.diff.matching.partner(self.side, Spot { file, node }).is_none()
        };
        let is_sign = |&it: &NodeId| {
            tree.is_leaf(it) && !tree.is(it, Roles::NAMED) && !units::is_comma(tree, it)
        };
        let (mut found, mut makers) = (Vec::new(), FxHashMap::<_, BTreeSet<_>>::default());
        for span in self.spans() {
            let Some(index) = span.change.filter(|&it| self.has_tokens(it)) else { continue };
            let change = &self.diff.changes[index];
            let moved = change.place(self.side).filter(|_| change.kind == ChangeKind::Move);
            let range = moved.map_or(&span.range, |it| &it.range);
            let Some(top) = units::tops(tree, range.clone()).next() else { continue };
            for holder in tree.ancestors(top).take(HOLDER_DEPTH).take_while(is_unpaired) {
                let makers = makers.entry(holder).or_insert_with(|| {
                    tree.children(holder).filter(is_sign).filter_map(|it| self.maker(it)).collect()
                });
                found.extend(makers.iter().map(|&maker| (index, maker)));
            }
        }
        found
    }

    /// A use of a name that only this version has rests on its declaration.
    fn declarers(&self) -> Vec<(usize, usize)> {
        let (tree, scopes, changes) = (self.tree, self.tree.scopes(), &self.diff.changes);
        let mut found = Vec::new();
        for symbol in scopes.symbols_in(tree, SyntaxTree::ROOT) {
            let Some(declarer) = self.bringer(symbol.name) else { continue };
            let uses = scopes.mentions(symbol).filter(|&it| !scopes.binds(it));
            if changes[declarer].kind == ChangeKind::Move {
                let moved = changes[declarer].place(self.side);
                let is_outside = |&it: &NodeId| {
                    moved.is_some_and(|place| !place.range.contains(&tree.range(it).start))
                };
                let users: Vec<_> =
                    uses.filter(is_outside).filter_map(|it| self.bringer(it)).collect();
                if !users.is_empty() && !self.is_known_on_other_side(tree.text(symbol.name)) {
                    found.extend(users.into_iter().map(|user| (user, declarer)));
                }
                continue;
            }
            // Moved code can go without the new name of one of its own variables.
            let change_of =
                |it| if symbol.reach == Reach::Local { self.maker(it) } else { self.bringer(it) };
            // A mention that the other version has too does not depend on this declaration.
            if scopes.mentions(symbol).all(|it| change_of(it).is_some()) {
                found.extend(uses.filter_map(change_of).map(|user| (user, declarer)));
            }
        }
        found
    }
}

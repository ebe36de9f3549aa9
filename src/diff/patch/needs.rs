//! Which changes make no sense without others, although the code might still parse.
//!
//! ```text
//! base: def key(user):              Taking out `def key(user):` needs the `return` to go back,
//!           return hex(user.id)     or it would be stranded, and the call to go, or it would
//!       put(key(user))              call nothing.
//! ```

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::diff::counterpart::overlapping;
use crate::diff::{ChangeKind, Detail, Diff, Side, Span, Spot, units};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// Looking further up for what holds a change would make deep nesting quadratic.
const HOLDER_DEPTH: usize = 32;

/// What each change needs when it is made in `base`, worked out file by file.
pub(super) struct Needs<'a> {
    diff: &'a Diff,
    base: Side,
    known_files: BTreeSet<usize>,
    needs: FxHashMap<usize, BTreeSet<usize>>,
}

impl<'a> Needs<'a> {
    pub(super) fn new(diff: &'a Diff, base: Side) -> Self {
        Self { diff, base, known_files: BTreeSet::new(), needs: FxHashMap::default() }
    }

    /// Adds all that the chosen changes need, directly or through others.
    pub(super) fn complete(&mut self, chosen: &mut BTreeSet<usize>) {
        let (diff, mut pending) = (self.diff, Vec::from_iter(chosen.iter().copied()));
        while let Some(index) = pending.pop() {
            for side in Side::BOTH {
                diff.changes[index].altered(side).inspect(|place| self.read(place.file));
            }
            let needed = self.needs.get(&index).into_iter().flatten();
            pending.extend(needed.filter(|&&it| chosen.insert(it)));
        }
    }

    /// Code that arrives needs what it rests on, and what leaves takes along the code that rests on it.
    fn read(&mut self, file: usize) {
        if !self.known_files.insert(file) {
            return;
        }
        for side in Side::BOTH {
            let Some(tree) = self.diff.matching.tree(side, file as u32) else { continue };
            let version = Version { diff: self.diff, side, file, tree };
            let pairs = [version.holders(), version.declarers(), version.importers()];
            for (upper, lower) in pairs.concat() {
                let (from, to) = if side == self.base { (lower, upper) } else { (upper, lower) };
                self.needs.entry(from).or_default().insert(to);
            }
        }
    }
}

/// One version of one file. Its methods give pairs: a change, and one that it rests on.
struct Version<'a> {
    diff: &'a Diff,
    side: Side,
    file: usize,
    tree: &'a SyntaxTree,
}

impl Version<'_> {
    fn spans(&self) -> &[Span] {
        &self.diff.files[self.file].spans[self.side]
    }

    /// Whether a change has whole tokens, which may hold or declare something.
    fn has_tokens(&self, index: usize) -> bool {
        matches!(self.diff.changes[index].detail, Detail::Tokens | Detail::Siblings(_))
    }

    /// The change without which this version would not have `token` at all.
    fn maker(&self, token: NodeId) -> Option<usize> {
        let index = overlapping(self.spans(), &self.tree.range(token)).first()?.change?;
        (self.has_tokens(index) && self.diff.changes[index].kind != ChangeKind::Move)
            .then_some(index)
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
        let (tree, scopes) = (self.tree, self.tree.scopes());
        let mut found = Vec::new();
        for symbol in scopes.symbols_in(tree, SyntaxTree::ROOT) {
            let Some(declarer) = self.maker(symbol.name) else { continue };
            // A mention that the other version has too does not depend on this declaration.
            let users: Option<Vec<_>> = scopes.mentions(symbol).map(|it| self.maker(it)).collect();
            let uses = scopes.mentions(symbol).zip(users.unwrap_or_default());
            found.extend(uses.filter(|it| !scopes.binds(it.0)).map(|(_, user)| (user, declarer)));
        }
        found
    }

    /// The same for a name that an import brings in, which scopes do not know.
    fn importers(&self) -> Vec<(usize, usize)> {
        let tree = self.tree;
        let is_name = |&it: &NodeId| tree.is(it, Roles::IDENTIFIER);
        let imports = tree.nodes().filter(|&it| tree.is(it, Roles::IMPORT));
        let imported = imports.flat_map(|it| tree.leaves(it)).filter(is_name);
        let imported: BTreeSet<_> = imported.collect();
        let mut importers: FxHashMap<_, _> =
            imported.iter().filter_map(|&it| Some((tree.hash(it), self.maker(it)?))).collect();
        let mut uses = Vec::new();
        for token in tree.nodes().filter(is_name).filter(|&it| !tree.is(it, Roles::MEMBER)) {
            let name = tree.hash(token);
            match importers.contains_key(&name).then(|| self.maker(token)) {
                Some(Some(user)) if !imported.contains(&token) => uses.push((user, name)),
                Some(None) => _ = importers.remove(&name),
                _ => {}
            }
        }
        uses.into_iter().filter_map(|(user, name)| Some((user, *importers.get(&name)?))).collect()
    }
}

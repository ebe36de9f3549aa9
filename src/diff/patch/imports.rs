//! Links changed imports to the code that uses them, and to the moves that they follow.
//!
//! ```text
//! old: c.py: from a import rank      `rank` went from a.py to b.py, so this update is made with
//! new: c.py: from b import rank      the move. So is an `import os` that only `rank` needs.
//! ```

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::moves::{Moved, Moves};
use super::version::{Links, Version};
use crate::diff::{Detail, Side};
use crate::syntax::{DeclarationKind, Import, MARKS, Roles};
use crate::tree::NodeId;

impl Version<'_> {
    /// A use of a name that only this version imports rests on the import.
    pub(super) fn link_importers(&self, imports: &[Import], moves: &Moves, links: &mut Links) {
        let tree = self.tree;
        let is_name = |&it: &NodeId| tree.is(it, Roles::IDENTIFIER);
        let statements = tree.nodes().filter(|&it| tree.is(it, Roles::IMPORT));
        let statements = statements.chain(imports.iter().map(|it| it.statement));
        let own_tokens: BTreeSet<_> = statements.flat_map(|it| tree.leaves(it)).collect();
        // `import os.path` brings in `os`, and a string may spell the name that an import brings in.
        let spelt = own_tokens.iter().copied().filter(is_name).map(|it| (tree.text(it), it));
        let implied = imports.iter().filter_map(|it| Some((it.name?, *it.tokens.last()?)));
        // Another string in the place of a path is an update of its words.
        let importer = |token| self.bringer(token).or_else(|| self.rewriter(token));
        let mut importers: FxHashMap<_, _> = implied
            .chain(spelt)
            .filter_map(|(name, token)| Some((name, importer(token)?)))
            .collect();
        importers.retain(|name, _| {
            moves.named(self.side, name).next().is_none() || !self.is_known_on_other_side(name)
        });
        // One import may have been rewritten into another piece by piece.
        for import in imports {
            if let Some(&importer) = import.name.and_then(|it| importers.get(it)) {
                let pieces = import.tokens.iter().filter_map(|&it| self.maker(it));
                links.ties.extend(pieces.map(|it| (it, importer)));
            }
        }
        let mut uses = Vec::new();
        for token in tree.nodes().filter(is_name).filter(|&it| !tree.is(it, Roles::MEMBER)) {
            let name = tree.text(token);
            match importers.contains_key(name).then(|| self.bringer(token)) {
                Some(Some(user)) if !own_tokens.contains(&token) => uses.push((user, name)),
                Some(None) => _ = importers.remove(name),
                _ => {}
            }
        }
        let rests = uses.into_iter().filter_map(|(user, name)| Some((user, *importers.get(name)?)));
        links.rests.extend(rests);
        let only_imports = |&index: &usize| {
            let spans = self.spans().iter().filter(|it| it.change == Some(index));
            let mut tokens = spans.flat_map(|it| tree.leaves_in(it.range.clone()));
            tokens.all(|it| own_tokens.contains(&it))
        };
        links
            .supports
            .extend(BTreeSet::from_iter(importers.into_values()).into_iter().filter(only_imports));
    }

    /// The update of the words in a string.
    fn rewriter(&self, token: NodeId) -> Option<usize> {
        self.painters([token]).into_iter().find(|&it| self.diff.changes[it].detail == Detail::Words)
    }

    /// Whether the file does not spell what an import brings in: all of a module, or a trait.
    fn is_implicit(&self, import: &Import) -> bool {
        import.name.is_none_or(|name| {
            self.mentions(name).all(|it| self.tree.contains(import.statement, it))
        })
    }

    /// An import of a moved declaration, by its name or with all of its module, goes with the move.
    pub(super) fn link_imports_of_moves(
        &self,
        imports: &[Import],
        moves: &Moves,
        mentions: &[(NodeId, &Moved)],
        links: &mut Links,
    ) {
        let (side, module) = (self.side, self.module());
        let was_used = |moved: &Moved| {
            let name = moved.ends[side.other()].name();
            self.other().is_some_and(|other| other.mentions(name).next().is_some())
        };
        for import in imports {
            let painters = self.painters(import.tokens.iter().copied());
            if painters.is_empty() {
                continue;
            }
            let path = &import.path[..];
            let names = BTreeSet::from_iter(import.name.iter().chain(path.last()));
            for moved in names.into_iter().flat_map(|name| moves.named(side, name)) {
                let leads = |path| moved.ends[side].is_at(&module, import, path);
                if !leads(&path[..path.len().saturating_sub(1)]) && !leads(path) {
                    continue;
                }
                if was_used(moved) {
                    let tied = self.with_shared_imports(painters.clone());
                    links.ties.extend(tied.into_iter().map(|it| (it, moved.change)));
                } else {
                    links.rests.extend(painters.iter().map(|&it| (it, moved.change)));
                }
            }
            if !self.is_implicit(import) {
                continue;
            }
            // The import brings in moved code, or else names that moved code may use.
            let mut users: Vec<_> = mentions.iter().map(|it| it.1).collect();
            users.retain(|moved| moved.ends[side].is_at(&module, import, path));
            let has_no_other_use = match users.first() {
                Some(moved) => self.takes_only_moves_from(moved.ends[side].version, moves),
                None => self.has_no_code_but_moves(imports),
            };
            users.extend(moves.held_by(self).filter(|it| self.may_serve(import, it)));
            for moved in &users {
                links.rests.extend(painters.iter().map(|&it| (moved.change, it)));
            }
            if has_no_other_use && !users.is_empty() {
                links.supports.extend(painters);
            }
        }
    }

    /// Whether all names that only this version has are in its imports, or in code that was moved.
    pub(super) fn has_no_code_but_moves(&self, imports: &[Import]) -> bool {
        let tokens = self.spans().iter().flat_map(|it| self.tree.leaves_in(it.range.clone()));
        tokens.filter(|&it| self.tree.is(it, Roles::IDENTIFIER)).all(|token| {
            self.maker(token).is_none_or(|it| self.diff.changes[it].within.is_some())
                || imports.iter().any(|it| self.tree.contains(it.statement, token))
        })
    }

    /// Whether moved code may need an implicit import here: the other end of the move has the same
    /// import, or is what it imports.
    fn may_serve(&self, import: &Import, moved: &Moved) -> bool {
        let other = &moved.ends[self.side.other()];
        other.is_at(&self.module(), import, &import.path)
            || other.version.tree.imports().iter().any(|it| it.path == import.path)
    }

    /// Whether each declaration of `source` that this file mentions was moved there.
    fn takes_only_moves_from(&self, source: Version, moves: &Moves) -> bool {
        let (tree, ours) = (source.tree, self.tree);
        let is_moved = |name| moves.named(self.side, tree.text(name)).next().is_some();
        let is_separator = |it| MARKS.modules.separators.contains(ours.text(it));
        // What follows a qualifier is a declaration too, and that one counts.
        let is_qualifier = |it| ours.token_after(it).is_some_and(is_separator);
        tree.declarations().iter().all(|declared| {
            declared.kind == DeclarationKind::Container
                || tree.declarations_at(tree.range(declared.name).start).any(|it| is_moved(it.name))
                || self
                    .mentions(tree.text(declared.name))
                    .all(|it| declared.kind == DeclarationKind::Type && is_qualifier(it))
        })
    }

    /// `changes`, and the changes of every import that both versions have and that one of them
    /// touches. In `from a import x, y`, a new module for `x` is also one for `y`.
    fn with_shared_imports(&self, mut changes: BTreeSet<usize>) -> BTreeSet<usize> {
        let mut by_name = FxHashMap::<_, (BTreeSet<Side>, BTreeSet<usize>)>::default();
        for version in [Some(*self), self.other()].into_iter().flatten() {
            for import in version.tree.imports() {
                let Some(name) = import.name else { continue };
                let (sides, painters) = by_name.entry(name).or_default();
                sides.insert(version.side);
                painters.extend(version.painters(import.tokens));
            }
        }
        let mut waiting: Vec<_> = by_name.into_values().filter(|it| it.0.len() > 1).collect();
        while let Some(at) = waiting.iter().position(|it| !it.1.is_disjoint(&changes)) {
            changes.extend(waiting.swap_remove(at).1);
        }
        changes
    }
}

//! The declarations that went from one file to another, and the qualifiers that changed with them.
//!
//! ```text
//! old: a.py: def rank(): …   rank()        The move and the insert of `b.` are made together.
//! new: a.py: b.rank()        b.py: def rank(): …
//! ```

use rustc_hash::FxHashMap;

use super::version::{Links, Version, crosses_files};
use crate::diff::counterpart::holds;
use crate::diff::{ChangeKind, Detail, Diff, Side, Sides, Spot};
use crate::syntax::{Declaration, Import, MARKS, Module, Roles};
use crate::tree::NodeId;

/// A declaration that is in another file than it was.
pub(super) struct Moved<'a> {
    pub change: usize,
    pub ends: Sides<End<'a>>,
}

/// Where a moved declaration is on one side.
pub(super) struct End<'a> {
    pub version: Version<'a>,
    pub declaration: &'a Declaration,
    pub module: Module,
}

impl<'a> End<'a> {
    /// The outermost declarations of a moved subtree.
    fn all_in(diff: &'a Diff, side: Side, root: Spot) -> Vec<Self> {
        let Some(version) = Version::of(diff, side, root.file as usize) else { return Vec::new() };
        let (tree, all) = (version.tree, version.tree.declarations());
        let is_inside = |it: &&Declaration| tree.contains(root.node, it.node);
        let inside =
            all[all.partition_point(|it| it.node < root.node)..].iter().take_while(is_inside);
        let outermost =
            inside.filter(|it| it.parent.is_none_or(|parent| !is_inside(&&all[parent])));
        outermost
            .map(|declaration| Self { version, declaration, module: version.module() })
            .collect()
    }

    pub(super) fn name(&self) -> &'a str {
        self.version.tree.text(self.declaration.name)
    }

    /// Whether `word` may stand for the module or the type that the declaration is in.
    pub(super) fn is_in(&self, word: &str) -> bool {
        let last_word = |text: &str| text.rsplit('.').next().unwrap_or_default().to_owned();
        let (tree, word) = (self.version.tree, last_word(word));
        let owner = self.declaration.parent.map(|index| tree.declarations()[index].name);
        self.module.may_be_called(&word) || owner.is_some_and(|it| last_word(tree.text(it)) == word)
    }

    /// Whether `path`, which is all or the start of an import's path in `importer`, leads here.
    pub(super) fn is_at(&self, importer: &Module, import: &Import, path: &[&str]) -> bool {
        importer.leads_to(import.start, path, &self.module)
            || path.last().is_some_and(|it| self.is_in(it))
    }
}

pub(super) struct Moves<'a> {
    pub all: Vec<Moved<'a>>,
    by_name: Sides<FxHashMap<&'a str, Vec<usize>>>,
}

impl<'a> Moves<'a> {
    pub(super) fn of(diff: &'a Diff) -> Self {
        let mut moves = Self { all: Vec::new(), by_name: Sides::default() };
        for (change, found) in diff.changes.iter().enumerate().filter(|it| crosses_files(it.1)) {
            let Detail::Siblings(roots) = &found.detail else { continue };
            for root in roots {
                let [old, new] = Side::BOTH.map(|side| End::all_in(diff, side, root[side]));
                for (old, new) in old.into_iter().zip(new) {
                    let ends = Sides { old, new };
                    for side in Side::BOTH {
                        moves.by_name[side]
                            .entry(ends[side].name())
                            .or_default()
                            .push(moves.all.len());
                    }
                    moves.all.push(Moved { change, ends });
                }
            }
        }
        moves
    }

    /// Those that have this name on `side`.
    pub(super) fn named(
        &self,
        side: Side,
        name: &str,
    ) -> impl Iterator<Item = &Moved<'a>> + use<'_, 'a> {
        self.by_name[side].get(name).into_iter().flatten().map(|&index| &self.all[index])
    }

    /// Those that are in a version.
    pub(super) fn held_by(
        &self,
        version: &Version,
    ) -> impl Iterator<Item = &Moved<'a>> + use<'_, 'a> {
        let (side, file) = (version.side, version.file);
        self.all.iter().filter(move |it| it.ends[side].version.file == file)
    }

    /// Each token of a version that has the name of a moved declaration, also as a string.
    pub(super) fn mentions(&self, version: &Version) -> Vec<(NodeId, &Moved<'a>)> {
        let mut found = Vec::new();
        for token in version.tree.nodes().filter(|&it| version.tree.is_leaf(it)) {
            let named = self.named(version.side, version.spelling(token));
            let is_akin =
                |it: &&Moved| it.ends.new.module.language.is_akin(version.tree.language());
            found.extend(named.filter(is_akin).map(|moved| (token, moved)));
        }
        found
    }
}

impl<'a> Version<'a> {
    /// The text of a token, without the quotes of a string.
    pub(super) fn spelling(&self, token: NodeId) -> &'a str {
        let text = self.tree.text(token);
        if self.tree.is(token, Roles::STRING) { MARKS.unquoted(text) } else { text }
    }

    /// The tokens of the path that ends at `name`, from the last to the first: `rank`, `.`, `b`.
    fn path_to(&self, name: NodeId) -> Vec<NodeId> {
        let (tree, mut path) = (self.tree, vec![name]);
        while let Some(selector) = tree.token_before(path[path.len() - 1])
            && MARKS.modules.separators.contains(tree.text(selector))
            && let Some(word) = tree.token_before(selector)
            && tree.text(word).ends_with(|it: char| it.is_alphanumeric() || it == '_')
        {
            path.extend([selector, word]);
        }
        path
    }

    /// A qualifier before the name of a moved declaration changes with the move.
    pub(super) fn link_qualifiers(
        &self,
        mentions: &[(NodeId, &Moved)],
        imports: &[Import],
        links: &mut Links,
    ) {
        let (tree, module) = (self.tree, self.module());
        for &(name, moved) in mentions {
            let (path, end) = (self.path_to(name), &moved.ends[self.side]);
            let (Some(&qualifier), Some(&first)) = (path.get(2), path.last()) else { continue };
            let is_alias = |it: &Import| {
                it.name == Some(tree.text(qualifier)) && end.is_at(&module, it, &it.path)
            };
            let is_declared_here = end.version.file == self.file && end.declaration.name == name;
            let is_meant = is_declared_here
                || !tree.is(qualifier, Roles::IDENTIFIER)
                || end.is_in(tree.text(qualifier))
                || imports.iter().any(is_alias);
            if !is_meant || imports.iter().any(|it| tree.contains(it.statement, name)) {
                continue;
            }
            let extent = tree.range(first).start..tree.range(name).end;
            for index in self.painters(path) {
                let change = &self.diff.changes[index];
                let is_larger =
                    change.place(self.side).is_some_and(|it| !holds(&extent, &it.range));
                match change.kind {
                    ChangeKind::Move | ChangeKind::Rename => {}
                    // Code that only this side has can wait, but it cannot do without the move.
                    _ if is_larger && self.maker(name) == Some(index) => {
                        links.rests.push((index, moved.change))
                    }
                    _ => links.ties.push((index, moved.change)),
                }
            }
        }
    }

    /// An edit in moved code that reaches back to the other file, or that uses an import which the
    /// other file lacks, is sound at this end of the move only.
    pub(super) fn link_inner_edits(&self, moved: &Moved, imports: &[Import], links: &mut Links) {
        let (tree, other) = (self.tree, &moved.ends[self.side.other()]);
        let is_selector = |it: NodeId| MARKS.modules.separators.contains(tree.text(it));
        let mut theirs = None;
        for token in tree.leaves(moved.ends[self.side].declaration.node) {
            let Some(edit) = self.maker(token).filter(|_| !tree.is(token, Roles::MEMBER)) else {
                continue;
            };
            let is_import = |it: &Import| it.name == Some(tree.text(token));
            if tree.token_after(token).is_some_and(is_selector) && other.is_in(tree.text(token)) {
                links.ties.push((edit, moved.change));
            } else if imports.iter().any(is_import)
                && !theirs.get_or_insert_with(|| other.version.tree.imports()).iter().any(is_import)
            {
                links.rests.push((edit, moved.change));
            }
        }
    }
}

//! Sorts a diff's declarations into those that were paired, edited, added and removed.

use rustc_hash::FxHashSet;

use crate::diff::{Diff, Place, Side, Sides, Spot};
use crate::syntax::{Declaration, DeclarationKind, Roles, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// A declaration in one version of one file.
#[derive(Clone, Copy)]
pub(super) struct Item<'d> {
    pub side: Side,
    pub file: u32,
    pub tree: &'d SyntaxTree,
    pub declaration: &'d Declaration,
}

impl<'d> Item<'d> {
    pub(super) fn name(self) -> &'d str {
        self.tree.text(self.declaration.name)
    }

    pub(super) fn spot(self, node: NodeId) -> Spot {
        Spot { file: self.file, node }
    }

    pub(super) fn place(self, node: NodeId) -> Place {
        Place { file: self.file as usize, range: self.tree.range(node) }
    }

    pub(super) fn parent(self) -> Option<Self> {
        Some(Self { declaration: &self.tree.declarations()[self.declaration.parent?], ..self })
    }

    pub(super) fn holds(self, spot: Spot) -> bool {
        spot.file == self.file && self.tree.contains(self.declaration.node, spot.node)
    }

    /// The nodes of the body, without those of the functions and types that are declared in it.
    pub(super) fn own_nodes(self) -> impl Iterator<Item = NodeId> + Clone {
        let tree = self.tree;
        let end = self.declaration.body.map_or(SyntaxTree::ROOT, |body| tree.after(body));
        std::iter::successors(self.declaration.body, move |&node| {
            let is_nested = tree.is(node, Roles::FUNCTION | Roles::TYPE);
            Some(if is_nested { tree.after(node) } else { NodeId(node.0 + 1) })
                .filter(|&next| next < end)
        })
    }

    /// The symbols that its own body binds.
    pub(super) fn locals(self) -> impl Iterator<Item = &'d Symbol> {
        let scopes = self.tree.scopes();
        let names = self.own_nodes().filter(move |&node| self.tree.is(node, Roles::BINDING));
        names.filter_map(move |node| scopes.symbol(node).filter(|symbol| symbol.name == node))
    }
}

/// The functions and types of the files that have changed.
pub(super) struct Survey<'d> {
    pub diff: &'d Diff,
    pub paired: Vec<Sides<Item<'d>>>,
    /// The paired functions that differ.
    pub edited: Vec<Sides<Item<'d>>>,
    /// The functions that are on one side only.
    pub lone: Sides<Vec<Item<'d>>>,
    /// Every token of every rename.
    renamed: Sides<FxHashSet<Spot>>,
}

impl<'d> Survey<'d> {
    pub(super) fn of(diff: &'d Diff) -> Self {
        let renames = diff.changes.iter().filter_map(|change| change.rename.as_ref());
        let tokens = renames.flat_map(|rename| &rename.tokens);
        let renamed = Sides::from_fn(|side| tokens.clone().map(|pair| pair[side]).collect());
        let mut survey =
            Self { diff, paired: Vec::new(), edited: Vec::new(), lone: Sides::default(), renamed };
        for side in Side::BOTH {
            for (file, tree) in
                diff.matching.trees(side).filter(|(_, tree)| tree.language().is_code())
            {
                for declaration in tree.declarations() {
                    survey.add(Item { side, file, tree, declaration });
                }
            }
        }
        survey
    }

    fn add(&mut self, item: Item<'d>) {
        let is_function = item.declaration.kind == DeclarationKind::Function;
        if !is_function && item.declaration.kind != DeclarationKind::Type {
            return;
        }
        match self.partner(item) {
            Some(old) if item.side == Side::New => {
                self.paired.push(Sides { old, new: item });
                if is_function
                    && old.tree.hash(old.declaration.node) != item.tree.hash(item.declaration.node)
                {
                    self.edited.push(Sides { old, new: item });
                }
            }
            None if is_function => self.lone[item.side].push(item),
            _ => {}
        }
    }

    pub(super) fn partner(&self, item: Item) -> Option<Item<'d>> {
        let side = item.side.other();
        let Spot { file, node } =
            self.diff.matching.partner(item.side, item.spot(item.declaration.node))?;
        let tree = self.diff.matching.tree(side, file)?;
        let declaration =
            tree.declaration_of(node).filter(|found| found.kind == item.declaration.kind)?;
        Some(Item { side, file, tree, declaration })
    }

    pub(super) fn is_renamed(&self, item: Item, token: NodeId) -> bool {
        self.renamed[item.side].contains(&item.spot(token))
    }

    /// What `token` is called on the new side.
    pub(super) fn new_name(&self, item: Item<'d>, token: NodeId) -> &'d str {
        let matching = &self.diff.matching;
        let is_former = item.side == Side::Old && self.is_renamed(item, token);
        let partner = is_former.then(|| matching.partner(Side::Old, item.spot(token))).flatten();
        let text =
            partner.and_then(|spot| Some(matching.tree(Side::New, spot.file)?.text(spot.node)));
        text.unwrap_or(item.tree.text(token))
    }
}

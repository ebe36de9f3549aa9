//! Sorts a diff's declarations into those that were paired, edited, added and removed.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diff::renames::functions::Signature;
use crate::diff::{ChangeKind, Diff, Place, Side, Sides, Spot, units};
use crate::syntax::{Declaration, DeclarationKind, Roles, Subject, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// Stands for the code of a file that is in no function, so that scripts are treated as functions are.
static TOP_LEVEL: Declaration = Declaration {
    node: SyntaxTree::ROOT,
    kind: DeclarationKind::Function,
    name: SyntaxTree::ROOT,
    qualifier: None,
    parameters: None,
    body: Some(SyntaxTree::ROOT),
    parent: None,
};

/// A declaration in one version of one file.
#[derive(Clone, Copy)]
pub(super) struct Definition<'d> {
    pub side: Side,
    pub file: u32,
    pub tree: &'d SyntaxTree,
    pub declaration: &'d Declaration,
}

impl<'d> Definition<'d> {
    pub(super) fn name(self) -> &'d str {
        self.tree.text(self.declaration.name)
    }

    pub(super) fn is_top_level(self) -> bool {
        self.declaration.node == SyntaxTree::ROOT
    }

    /// What tells it from its neighbours. A type may have a block of methods for each trait.
    fn identity(self) -> (&'d str, Option<&'d str>) {
        let is_block = self.declaration.kind == DeclarationKind::Container;
        let qualifier = self.declaration.qualifier.filter(|_| is_block);
        (self.name(), qualifier.map(|node| self.tree.text(node)))
    }

    pub(super) fn spot(self, node: NodeId) -> Spot {
        Spot { file: self.file, node }
    }

    pub(super) fn address(self) -> Spot {
        self.spot(self.declaration.node)
    }

    pub(super) fn place(self, node: NodeId) -> Place {
        Place { file: self.file as usize, range: self.tree.range(node) }
    }

    pub(super) fn parent(self) -> Option<Self> {
        Some(Self { declaration: &self.tree.declarations()[self.declaration.parent?], ..self })
    }

    pub(super) fn signature(self) -> Signature<'d> {
        Signature { tree: self.tree, declaration: self.declaration }
    }

    pub(super) fn is(self, kind: DeclarationKind) -> bool {
        self.declaration.kind == kind
    }

    pub(super) fn is_constructor(self) -> bool {
        units::is_constructor(self.tree, self.declaration)
    }

    /// Whether it only announces a function outside any type, which is defined elsewhere.
    pub(super) fn is_prototype(self) -> bool {
        self.is(DeclarationKind::Function)
            && self.declaration.body.is_none()
            && self.tree.is(self.declaration.node, Roles::VARIABLE)
            && self.parent().is_none_or(|it| !it.is(DeclarationKind::Type))
    }

    pub(super) fn holds(self, spot: Spot) -> bool {
        spot.file == self.file && self.tree.contains(self.declaration.node, spot.node)
    }

    /// The nodes of the body, without those of the functions and types that are declared in it.
    pub(super) fn own_nodes(self) -> impl Iterator<Item = NodeId> + Clone {
        let tree = self.tree;
        let end = self.declaration.body.map_or(SyntaxTree::ROOT, |body| tree.after(body));
        std::iter::successors(self.declaration.body, move |&node| {
            let is_nested =
                tree.is(node, Roles::FUNCTION | Roles::TYPE) || is_named_closure(tree, node);
            Some(if is_nested { tree.after(node) } else { NodeId(node.0 + 1) })
                .filter(|&next| next < end)
        })
    }

    /// The tokens that bind a name in its parameters or its own body.
    pub(super) fn bindings(self) -> impl Iterator<Item = NodeId> {
        let parameters =
            self.declaration.parameters.into_iter().flat_map(|list| self.tree.subtree(list));
        let binds = move |&node: &NodeId| {
            self.tree.roles(node).contains(Roles::BINDING | Roles::IDENTIFIER)
        };
        parameters.chain(self.own_nodes()).filter(binds)
    }

    /// The names of its parameters, without the one for its own object.
    pub(super) fn parameters(self) -> impl Iterator<Item = NodeId> {
        let tree = self.tree;
        // The lone parameter of a closure may stand without a list.
        let header = self.declaration.parameters.unwrap_or(self.declaration.node);
        let end = self.declaration.body.unwrap_or(tree.after(header));
        let is_own = move |name| {
            let mut around = tree.ancestors(name).take_while(|&node| node > header);
            self.declaration.parameters.is_none()
                || !around.any(|node| tree.is(node, Roles::PARAMETERS | Roles::CLOSURE))
        };
        let symbols = tree
            .scopes()
            .symbols_in(tree, header)
            .iter()
            .take_while(move |symbol| symbol.name < end);
        // In the head of a type, a parameter may declare a field as well.
        let is_parameter = move |symbol: &&Symbol| {
            symbol.subject == Subject::Parameter
                || symbol.subject == Subject::Field && self.is(DeclarationKind::Type)
        };
        let names = symbols.filter(is_parameter).map(|symbol| symbol.name);
        names.filter(move |&name| is_own(name) && !tree.is_receiver(name))
    }

    /// The names that its own body calls.
    pub(super) fn calls(self) -> impl Iterator<Item = NodeId> {
        self.own_nodes()
            .filter(move |&node| self.tree.is(node, Roles::IDENTIFIER) && self.tree.is_called(node))
    }
}

/// Whether it is a closure that a declaration makes a function of its own.
pub(super) fn is_named_closure(tree: &SyntaxTree, node: NodeId) -> bool {
    tree.is(node, Roles::CLOSURE)
        && tree.declarations_at(tree.range(node).start).next().is_some_and(|it| {
            it.kind == DeclarationKind::Function
                && it.body.is_some_and(|body| tree.parent(body) == Some(node))
        })
}

/// Puts `here` on `side`, for the refactorings that are each other's mirror images.
pub(super) fn facing<T>(side: Side, here: T, there: T) -> Sides<T> {
    match side {
        Side::Old => Sides { old: here, new: there },
        Side::New => Sides { old: there, new: here },
    }
}

/// The functions and types of the files that have changed.
pub(super) struct Inventory<'d> {
    pub diff: &'d Diff,
    pub paired: Vec<Sides<Definition<'d>>>,
    /// The paired functions that differ, and the top levels of the files.
    pub edited: Vec<Sides<Definition<'d>>>,
    /// The functions that are on one side only.
    pub lone: Sides<Vec<Definition<'d>>>,
    /// Each helper with the function that has its code on the other side.
    pub outsourced: Vec<Sides<Definition<'d>>>,
    /// For a function that has helpers on the other side, those and its own other version.
    pub heirs: Sides<FxHashMap<Spot, Vec<Definition<'d>>>>,
    /// The hashes of both names of every rename.
    pub renamed_names: FxHashSet<u64>,
    /// Every token of every rename.
    renamed: Sides<FxHashSet<Spot>>,
}

impl<'d> Inventory<'d> {
    pub(super) fn of(diff: &'d Diff) -> Self {
        let renames = diff.changes.iter().filter_map(|change| change.rename());
        let tokens = renames.flat_map(|rename| &rename.tokens);
        let renamed = Sides::from_fn(|side| tokens.clone().map(|pair| pair[side]).collect());
        let declared = diff.changes.iter().filter_map(|change| change.rename()?.tokens.first());
        let names = declared.flat_map(|pair| {
            Side::BOTH
                .map(|side| Some(diff.matching.tree(side, pair[side].file)?.hash(pair[side].node)))
        });
        let mut inventory = Self {
            diff,
            paired: Vec::new(),
            edited: Vec::new(),
            lone: Sides::default(),
            outsourced: Vec::new(),
            heirs: Sides::default(),
            renamed_names: names.flatten().collect(),
            renamed,
        };
        for side in Side::BOTH {
            for (file, tree) in
                diff.matching.trees(side).filter(|(_, tree)| tree.language().is_code())
            {
                for declaration in tree.declarations() {
                    inventory.add(Definition { side, file, tree, declaration });
                }
                let differs =
                    |old: &&SyntaxTree| old.hash(SyntaxTree::ROOT) != tree.hash(SyntaxTree::ROOT);
                if side == Side::New
                    && let Some(old) = diff.matching.tree(Side::Old, file).filter(differs)
                {
                    let trees = Sides { old, new: tree };
                    inventory.edited.push(Sides::from_fn(|side| Definition {
                        side,
                        file,
                        tree: trees[side],
                        declaration: &TOP_LEVEL,
                    }));
                }
            }
        }
        inventory
    }

    fn add(&mut self, item: Definition<'d>) {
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

    pub(super) fn partner(&self, item: Definition) -> Option<Definition<'d>> {
        let side = item.side.other();
        let Spot { file, node } =
            self.diff.matching.partner(item.side, item.spot(item.declaration.node))?;
        let tree = self.diff.matching.tree(side, file)?;
        let declaration =
            tree.declaration_of(node).filter(|found| found.kind == item.declaration.kind)?;
        Some(Definition { side, file, tree, declaration })
    }

    /// Pairs functions that were on one side only, given by their indices.
    pub(super) fn pair(&mut self, indices: &[Sides<usize>]) -> Vec<Sides<Definition<'d>>> {
        let pair = |indices: &Sides<usize>| Sides::from_fn(|side| self.lone[side][indices[side]]);
        let pairs: Vec<_> = indices.iter().map(pair).collect();
        for side in Side::BOTH {
            let taken: FxHashSet<_> = pairs.iter().map(|pair| pair[side].address()).collect();
            self.lone[side].retain(|item| !taken.contains(&item.address()));
        }
        self.edited.extend(&pairs);
        pairs
    }

    /// Whether both are in the same file and container.
    pub(super) fn has_stayed(&self, pair: Sides<Definition>) -> bool {
        let is_same_file = pair.old.file == pair.new.file;
        // A method may stand outside its type, and name that itself.
        let owners =
            pair.map(|it| it.tree.owner(it.declaration).map(|name| self.new_name(it, name)));
        if !pair.all(|it| it.declaration.qualifier.is_none())
            && pair.old.is(DeclarationKind::Function)
        {
            return is_same_file && owners.old == owners.new;
        }
        match (pair.old.parent(), pair.new.parent()) {
            (None, None) => is_same_file || self.is_named_anew_with_its_file(pair),
            // A type may have several blocks of methods.
            (Some(old), Some(new)) => {
                self.partner(old).is_some_and(|partner| partner.address() == new.address())
                    || is_same_file && old.identity() == new.identity()
            }
            _ => false,
        }
    }

    /// Whether it is a type that gives its name to its file, and both were renamed in their folder.
    fn is_named_anew_with_its_file(&self, pair: Sides<Definition>) -> bool {
        let folders = pair.map(|it| {
            let path = self.diff.document(it.side, it.file as usize)?.path();
            path.parent().filter(|_| path.file_stem().is_some_and(|stem| stem == it.name()))
        });
        pair.old.is(DeclarationKind::Type) && folders.old.is_some() && folders.old == folders.new
    }

    /// Whether any of the code of a declaration was edited, apart from names that were renamed.
    pub(super) fn has_edits(&self, pair: Sides<Definition>) -> bool {
        [pair.old, pair.new].into_iter().any(|item| self.has_edits_in(item, item.declaration.node))
    }

    /// The same for one version of the declaration, or of a node around it.
    pub(super) fn has_edits_in(&self, item: Definition, node: NodeId) -> bool {
        let range = item.tree.range(node);
        let spans = &self.diff.files[item.file as usize].spans[item.side];
        let spans = &spans[spans.partition_point(|span| span.range.end <= range.start)..];
        let is_edit = |kind| kind != ChangeKind::Rename && !ChangeKind::is_transfer(kind);
        // A method that becomes a function loses its receiver, and the comma after that.
        let is_code = |token| {
            !item.tree.is(token, Roles::COMMENT)
                && !item.tree.is_receiver(token)
                && !units::is_comma(item.tree, token)
                && token != item.declaration.name
        };
        spans.iter().take_while(|span| span.range.start < range.end).any(|span| {
            let inside = span.range.start.max(range.start)..span.range.end.min(range.end);
            self.diff.kind_of(span).is_some_and(is_edit) && item.tree.leaves_in(inside).any(is_code)
        })
    }

    /// The parameters and variables that `function` has on `side` only, and that are in no rename.
    pub(super) fn lone_symbols(
        &self,
        function: Sides<Definition<'d>>,
        side: Side,
    ) -> Vec<&'d Symbol> {
        let (here, there) = (function[side], function[side.other()]);
        let has_stayed = |token| {
            let partner = self.diff.matching.partner(side, here.spot(token));
            let is_same = |spot: Spot| {
                there.holds(spot) && there.tree.hash(spot.node) == here.tree.hash(token)
            };
            partner.is_some_and(is_same) || self.is_renamed(here, token)
        };
        // Most edits bind no new name, and then scopes need not be worked out.
        let mut unsettled: Vec<_> = here.bindings().filter(|&token| !has_stayed(token)).collect();
        if !unsettled.is_empty() {
            let known: FxHashSet<_> =
                there.bindings().map(|token| there.tree.hash(token)).collect();
            unsettled.retain(|&token| {
                !known.contains(&here.tree.hash(token)) && !here.tree.is_receiver(token)
            });
        }
        let symbol = |token| here.tree.scopes().symbol(token).filter(|symbol| symbol.name == token);
        // A variable that went to a helper, or stayed behind, is still there.
        let heirs = self.heirs[side].get(&here.address()).filter(|_| !unsettled.is_empty());
        let inherited: FxHashSet<_> = (heirs.into_iter().flatten())
            .flat_map(|&heir| heir.bindings().map(move |token| heir.tree.hash(token)))
            .collect();
        let is_lone = |symbol: &&Symbol| {
            let is_local = match symbol.subject {
                Subject::Variable => !inherited.contains(&here.tree.hash(symbol.name)),
                subject => subject == Subject::Parameter,
            };
            is_local && !here.tree.scopes().mentions(symbol).any(|it| self.is_renamed(here, it))
        };
        unsettled.into_iter().filter_map(symbol).filter(is_lone).collect()
    }

    pub(super) fn is_renamed(&self, item: Definition, token: NodeId) -> bool {
        self.renamed[item.side].contains(&item.spot(token))
    }

    /// What `token` is called on the new side.
    pub(super) fn new_name(&self, item: Definition<'d>, token: NodeId) -> &'d str {
        let matching = &self.diff.matching;
        let is_former = item.side == Side::Old && self.is_renamed(item, token);
        let partner = is_former.then(|| matching.partner(Side::Old, item.spot(token))).flatten();
        let text =
            partner.and_then(|spot| Some(matching.tree(Side::New, spot.file)?.text(spot.node)));
        text.unwrap_or(item.tree.text(token))
    }
}

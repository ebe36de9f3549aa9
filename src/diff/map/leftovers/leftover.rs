//! A declaration that its name did not pair, and what is known of it.

use std::hash::BuildHasher;
use std::path::Path;
use std::sync::OnceLock;

use rustc_hash::FxBuildHasher;

use crate::diff::likeness::Bag;
use crate::diff::{Matching, Side, Spot, units};
use crate::syntax::{Declaration, DeclarationKind, Roles, SyntaxTree};

/// Parameters of no more bytes than this, such as `(self)`, tell nothing.
/// Case: a lone self is no signature.
const COMMON_SIGNATURE: u32 = 8;

pub(super) struct Leftover<'a> {
    pub spot: Spot,
    pub tree: &'a SyntaxTree,
    pub declaration: &'a Declaration,
    /// The old version of what it is declared in.
    pub home: Option<Spot>,
    /// For a type that gives its name to a file which has no other version, the folder of that.
    pub folder: Option<&'a Path>,
    /// The old versions of the nearest paired declarations before and after it.
    pub neighbours: [Option<Spot>; 2],
    bag: OnceLock<Bag>,
    body: OnceLock<Bag>,
    body_hash: OnceLock<Option<u64>>,
    members: OnceLock<Bag>,
}

impl<'a> Leftover<'a> {
    pub(super) fn new(file: u32, tree: &'a SyntaxTree, declaration: &'a Declaration) -> Self {
        Self {
            spot: Spot { file, node: declaration.node },
            tree,
            declaration,
            home: None,
            folder: None,
            neighbours: [None; 2],
            bag: OnceLock::new(),
            body: OnceLock::new(),
            body_hash: OnceLock::new(),
            members: OnceLock::new(),
        }
    }

    pub(super) fn name(&self) -> &'a str {
        self.tree.text(self.declaration.name)
    }

    /// Its name without capitals and underscores, by which some languages say who may use it.
    pub(super) fn bare_name(&self) -> String {
        self.name().trim_matches('_').to_lowercase()
    }

    pub(super) fn weight(&self) -> u32 {
        self.tree.weight(self.spot.node)
    }

    pub(super) fn bag(&self) -> &Bag {
        self.bag.get_or_init(|| Bag::of_subtree(self.tree, self.spot.node))
    }

    /// The names and constants in its body.
    pub(super) fn body(&self) -> &Bag {
        let names = |body| Bag::of_names(self.tree, body);
        self.body.get_or_init(|| self.declaration.body.map(names).unwrap_or_default())
    }

    /// Equal for bodies that differ at most in how far their documentation is indented.
    pub(super) fn body_hash(&self) -> Option<u64> {
        let of_token = |token| match self.tree.is(token, Roles::INDENTED_TEXT) {
            true => (self.tree.text(token).split_whitespace())
                .fold(0, |hash, word| units::combine(hash, FxBuildHasher.hash_one(word))),
            false => self.tree.hash(token),
        };
        let of_body = |body| self.tree.leaves(body).map(of_token).fold(0, units::combine);
        *self.body_hash.get_or_init(|| self.declaration.body.map(of_body))
    }

    /// The names of what is declared directly in it.
    pub(super) fn members(&self) -> &Bag {
        let declared = units::nested(self.tree, self.spot.node)
            .filter_map(|unit| self.tree.declaration_of(unit));
        self.members.get_or_init(|| declared.map(|it| self.tree.hash(it.name)).collect())
    }

    /// Whether it only announces functions, as a prototype or an interface does.
    pub(super) fn is_abstract(&self) -> bool {
        let all = self.tree.declarations();
        let from_here = all[all.partition_point(|it| it.node < self.spot.node)..].iter();
        let inside = from_here.take_while(|it| self.tree.contains(self.spot.node, it.node));
        let mut functions = inside.filter(|it| it.kind == DeclarationKind::Function).peekable();
        functions.peek().is_some() && functions.all(|it| it.body.is_none())
    }

    pub(super) fn is_constructor(&self) -> bool {
        units::is_constructor(self.tree, self.declaration)
    }

    pub(super) fn is_landmark(&self) -> bool {
        units::is_landmark(self.tree, self.declaration)
    }

    /// The hash of its parameters, if they are enough to tell anything.
    pub(super) fn signature(&self) -> Option<u64> {
        self.declaration
            .parameters
            .filter(|&list| self.tree.weight(list) > COMMON_SIGNATURE)
            .map(|list| self.tree.hash(list))
    }

    /// Equal for declarations that differ only in their names and bodies.
    pub(super) fn head(&self) -> u64 {
        let (tree, Declaration { name, body, .. }) = (self.tree, *self.declaration);
        let head = tree.leaves(self.spot.node).take_while(|&it| body.is_none_or(|body| it < body));
        head.filter(|&it| it != name && !tree.is(it, Roles::COMMENT | Roles::BINDING))
            .fold(0, |hash, token| units::combine(hash, tree.hash(token)))
    }
}

/// The free declarations of one kind, in order.
pub(super) fn find(matching: &Matching, side: Side, kind: DeclarationKind) -> Vec<Leftover<'_>> {
    let mut found = Vec::new();
    for (file, tree) in matching.trees(side) {
        let in_old = |node| {
            let partner = matching.partner(side, Spot { file, node })?;
            Some(if side == Side::Old { Spot { file, node } } else { partner })
        };
        let path = matching.documents[file as usize][side].as_ref().map(|it| it.path());
        let all = tree.declarations();
        let (mut previous, mut waiting) = (None, found.len());
        for declaration in all.iter().filter(|it| it.kind == kind) {
            let is_landmark = units::is_landmark(tree, declaration);
            if let Some(paired) = in_old(declaration.node) {
                if is_landmark {
                    found[waiting..]
                        .iter_mut()
                        .for_each(|it: &mut Leftover| it.neighbours[1] = Some(paired));
                    (previous, waiting) = (Some(paired), found.len());
                }
                continue;
            }
            let mut it = Leftover::new(file, tree, declaration);
            it.home = in_old(declaration.parent.map_or(SyntaxTree::ROOT, |index| all[index].node));
            it.neighbours[0] = previous;
            let names_file = |path: &&Path| path.file_stem().is_some_and(|stem| stem == it.name());
            if kind == DeclarationKind::Type && declaration.parent.is_none() && it.home.is_none() {
                it.folder = path.filter(names_file).and_then(Path::parent);
            }
            // A function or a type may be taken out of a function that stays.
            let is_nested = kind != DeclarationKind::Container
                && it.home.is_some()
                && tree.is(declaration.node, Roles::UNIT);
            if is_landmark || is_nested {
                found.push(it);
            }
        }
    }
    found
}

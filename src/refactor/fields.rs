//! Finds the fields that went to another type, and those whose rename only their uses show.
//!
//! ```text
//! before   class Cart { int size; }           after   class Cart extends Box { }
//!                                                     class Box { int size; }
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Definition, Inventory};
use super::model::{End, Refactoring, RefactoringKind};
use super::thresholds::{CLOSE_FIELD_NAMES, MOST_NAMES, MOST_NAMESAKES};
use crate::diff::renames::{Types, is_used_alike};
use crate::diff::{Side, Sides, Spot, Subject, name_likeness};
use crate::syntax::{DeclarationKind, Roles, Symbol};
use crate::tree::NodeId;

/// A field that its type has on one side only.
#[derive(Clone, Copy)]
struct Field<'d> {
    home: Definition<'d>,
    token: NodeId,
}

impl<'d> Field<'d> {
    fn hash(self) -> u64 {
        self.home.tree.hash(self.token)
    }

    fn spot(self) -> Spot {
        self.home.spot(self.token)
    }

    fn symbol(self) -> Option<&'d Symbol> {
        self.home.tree.scopes().symbol(self.token).filter(|it| it.subject == Subject::Field)
    }
}

/// `None` unless both are fields.
fn types(pair: Sides<Field>) -> Option<Types> {
    pair.map(|it| Some((it.home.tree, it.symbol()?))).transposed().map(Types::of)
}

/// `moves` are those of functions and types.
pub(super) fn find(inventory: &Inventory, moves: &[Refactoring]) -> Vec<Refactoring> {
    let mut lone = Sides { old: lone_fields(inventory, Side::Old), new: Vec::new() };
    if !lone.old.is_empty() {
        lone.new = lone_fields(inventory, Side::New);
    }
    if lone.new.is_empty() {
        return Vec::new();
    }
    let moved = moved(inventory, &lone, moves);
    for side in Side::BOTH {
        let taken: FxHashSet<_> = moved.iter().map(|pair| pair[side].spot()).collect();
        lone[side].retain(|field| !taken.contains(&field.spot()));
    }
    let listed = |kind| {
        move |pair: Sides<Field>| {
            Refactoring::new(kind, Subject::Field, pair.map(|it| End::of_token(it.home, it.token)))
        }
    };
    let renamed = renamed(inventory, &lone).into_iter().map(listed(RefactoringKind::Rename));
    moved.into_iter().map(listed(RefactoringKind::Move)).chain(renamed).collect()
}

/// In the order of their types.
fn lone_fields<'d>(inventory: &Inventory<'d>, side: Side) -> Vec<Field<'d>> {
    let matching = &inventory.diff.matching;
    let mut found = Vec::new();
    for (file, tree) in matching.trees(side).filter(|(_, tree)| tree.language().is_code()) {
        for declaration in tree.declarations().iter().filter(|it| it.kind == DeclarationKind::Type)
        {
            let home = Definition { side, file, tree, declaration };
            if matching.is_unchanged(side, home.address()) {
                continue;
            }
            let kept = inventory.partner(home).into_iter().flat_map(fields_of);
            let kept: FxHashSet<_> = kept.map(Field::hash).collect();
            let is_lone =
                |it: &Field| !kept.contains(&it.hash()) && !inventory.is_renamed(home, it.token);
            found.extend(fields_of(home).filter(is_lone));
        }
    }
    found
}

/// The names that a type binds outside its methods. Scopes tell later which of them are fields.
fn fields_of(home: Definition<'_>) -> impl Iterator<Item = Field<'_>> {
    let (tree, root) = (home.tree, home.declaration.node);
    let apart = Roles::FUNCTION | Roles::TYPE | Roles::CLOSURE | Roles::VALUE;
    let nodes = std::iter::successors(Some(root), move |&node| {
        let is_apart = node != root && tree.is(node, apart);
        Some(if is_apart { tree.after(node) } else { NodeId(node.0 + 1) })
            .filter(|&next| next < tree.after(root))
    });
    let binds = move |&node: &NodeId| {
        tree.roles(node).contains(Roles::BINDING | Roles::IDENTIFIER)
            && node != home.declaration.name
    };
    nodes.filter(binds).map(move |token| Field { home, token })
}

/// A field has moved if it keeps its name and type, and the two homes have to do with each other.
fn moved<'d>(
    inventory: &Inventory<'d>,
    lone: &Sides<Vec<Field<'d>>>,
    moves: &[Refactoring],
) -> Vec<Sides<Field<'d>>> {
    let matching = &inventory.diff.matching;
    let home = |side, spot: Option<Spot>| {
        let tree = matching.tree(side, spot?.file)?;
        let node = tree.declarations()[tree.declaration_of(spot?.node)?.parent?].node;
        Some(Spot { node, ..spot? })
    };
    let route =
        |it: &Refactoring| Sides::from_fn(|side| home(side, it.declarations[side])).transposed();
    let mut related: FxHashMap<_, _> =
        moves.iter().filter_map(route).map(|it| (it, true)).collect();
    let mut by_name = FxHashMap::<u64, Vec<Field>>::default();
    lone.new.iter().for_each(|&field| by_name.entry(field.hash()).or_default().push(field));
    let mut found = Vec::new();
    for &old in &lone.old {
        let namesakes = by_name.get(&old.hash()).into_iter().flatten().take(MOST_NAMESAKES);
        let has_moved = |pair: &Sides<Field<'d>>| {
            let homes = pair.map(|it| it.home);
            let is_shown = matching.partner(Side::Old, old.spot()) == Some(pair.new.spot())
                && !homes.all(|&it| inventory.partner(it).is_none());
            let is_related = related
                .entry(homes.map(Definition::address))
                .or_insert_with(|| one_names_the_other(inventory, homes));
            (is_shown || *is_related) && types(*pair).is_some_and(|it| it != Types::Different)
        };
        found.extend(namesakes.map(|&new| Sides { old, new }).find(has_moved));
    }
    found
}

/// Whether one type extends, holds or uses the other, in a version that has both.
fn one_names_the_other<'d>(inventory: &Inventory<'d>, homes: Sides<Definition<'d>>) -> bool {
    let names = |user: Definition, used: Definition| {
        let name = used.tree.hash(used.declaration.name);
        user.tree.leaves(user.declaration.node).any(|token| user.tree.hash(token) == name)
    };
    Side::BOTH.into_iter().any(|side| {
        let (ours, theirs) = (homes[side], inventory.partner(homes[side.other()]));
        theirs.is_some_and(|theirs| names(ours, theirs) || names(theirs, ours))
    })
}

/// The fields of one type of which the one is used where the other was.
fn renamed<'d>(inventory: &Inventory<'d>, lone: &Sides<Vec<Field<'d>>>) -> Vec<Sides<Field<'d>>> {
    let of_one_type = |a: &Field, b: &Field| a.home.address() == b.home.address();
    let gained: FxHashMap<_, _> =
        lone.new.chunk_by(of_one_type).map(|all| (all[0].home.address(), all)).collect();
    let mut found = Vec::new();
    let mut names = Sides::<FxHashMap<u32, FxHashMap<u64, Vec<NodeId>>>>::default();
    for lost in lone.old.chunk_by(of_one_type) {
        let partner = inventory.partner(lost[0].home);
        let Some(&gained) = partner.and_then(|it| gained.get(&it.address())) else { continue };
        for Field { home, .. } in [lost[0], gained[0]] {
            names[home.side].entry(home.file).or_insert_with(|| member_uses(home));
        }
        let uses = |field: Field| {
            let found = names[field.home.side][&field.home.file].get(&field.hash());
            found.map_or(&[][..], Vec::as_slice)
        };
        let mut ranked = Vec::new();
        for &old in lost.iter().take(MOST_NAMES) {
            for &new in gained.iter().take(MOST_NAMES) {
                let pair = Sides { old, new };
                ranked.extend(evidence(inventory, pair, pair.map(uses)).map(|it| (it, pair)));
            }
        }
        ranked.sort_by(|first, second| second.0.total_cmp(&first.0));
        let mut taken = Sides::<FxHashSet<NodeId>>::default();
        for (_, pair) in ranked {
            if Side::BOTH.iter().all(|&side| !taken[side].contains(&pair[side].token)) {
                Side::BOTH.into_iter().for_each(|side| _ = taken[side].insert(pair[side].token));
                found.push(pair);
            }
        }
    }
    found
}

/// The tokens of a file that may use a field, by their hashes and in order.
fn member_uses(item: Definition) -> FxHashMap<u64, Vec<NodeId>> {
    let (tree, mut found) = (item.tree, FxHashMap::<_, Vec<_>>::default());
    for token in tree.nodes().filter(|&it| tree.is(it, Roles::IDENTIFIER)) {
        let is_field = match tree.scopes().symbol(token) {
            Some(symbol) => symbol.subject == Subject::Field && symbol.name != token,
            None => tree.is(token, Roles::MEMBER) && !tree.is_called(token),
        };
        if is_field {
            found.entry(tree.hash(token)).or_default().push(token);
        }
    }
    found
}

/// How much speaks for a rename, if that is enough.
fn evidence(inventory: &Inventory, pair: Sides<Field>, uses: Sides<&[NodeId]>) -> Option<f32> {
    let (types, trees) = (types(pair)?, pair.map(|it| it.home.tree));
    let carried = uses.old.iter().filter_map(|&old| {
        let new = inventory.diff.matching.partner(Side::Old, pair.old.home.spot(old))?;
        let is_use = new.file == pair.new.home.file && uses.new.binary_search(&new.node).is_ok();
        is_use.then_some(Sides { old: (trees.old, old), new: (trees.new, new.node) })
    });
    let (all, alike) = (carried.clone().count(), carried.filter(|&it| is_used_alike(it)).count());
    let name = name_likeness(trees.old.text(pair.old.token), trees.new.text(pair.new.token));
    let has_its_uses = all > 0 && 2 * all >= uses.old.len().min(uses.new.len());
    let has_its_name = name >= CLOSE_FIELD_NAMES;
    let is_renamed = match types {
        Types::Same => has_its_uses || has_its_name,
        Types::Different => has_its_uses && 2 * alike > uses.old.len(),
        Types::Related | Types::Unknown => has_its_uses && (alike > 0 || has_its_name),
    };
    is_renamed.then_some(all as f32 + name)
}

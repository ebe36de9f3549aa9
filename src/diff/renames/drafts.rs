//! Gives each rename the uses that scopes cannot resolve: members, imports and keyword arguments.
//!
//! ```text
//! before   net.py: def send(wait=1): …     app.py: send(wait=2)
//! after    net.py: def send(delay=1): …    app.py: send(delay=2)
//! ```

use rustc_hash::FxHashMap;

use super::replaced::alteration;
use super::thresholds::MOST_CANDIDATES;
use super::token::{Token, Update};
use crate::diff::{Rename, Sides, Spot};
use crate::syntax::{DeclarationKind, Reach, Roles, Subject, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// A rename whose tokens are still being gathered.
struct Draft<'m> {
    declared: Update<'m>,
    /// On the new side.
    symbol: &'m Symbol,
    others: Vec<Sides<Spot>>,
}

#[derive(Default)]
pub(super) struct Drafts<'m> {
    all: Vec<Draft<'m>>,
    by_names: FxHashMap<Sides<&'m str>, Vec<usize>>,
}

impl<'m> Drafts<'m> {
    pub(super) fn finish(self) -> Vec<Rename> {
        let is_renamed = |names: Sides<&str>| self.by_names.contains_key(&names);
        self.all.into_iter().map(|draft| draft.finish(is_renamed)).collect()
    }

    /// Adds the updates from one symbol to another, with the index of that of the declared name.
    pub(super) fn add(&mut self, mut group: Vec<Update<'m>>, declared: usize) {
        let declared = group.remove(declared);
        let Some(symbol) = declared.new.symbol() else { return };
        let mut draft = Draft { declared, symbol, others: group.into_iter().map(spots).collect() };
        let alike = self.by_names.entry(Sides::from_fn(|side| declared[side].text())).or_default();
        match alike
            .iter()
            .take(MOST_CANDIDATES)
            .find(|&&index| self.all[index].is_repeated_by(&draft))
        {
            Some(&index) => {
                let first = &mut self.all[index];
                first.others.push(spots(declared));
                first.others.append(&mut draft.others);
            }
            None => {
                alike.push(self.all.len());
                self.all.push(draft);
            }
        }
    }

    /// Adds a use that scopes could not resolve to the rename that suits it best.
    pub(super) fn attach(&mut self, update: Update, names: Sides<&'m str>) {
        let Some(alike) = self.by_names.get(&names) else { return };
        // Renames of locals are in the order of their places, so the one around a use is near it.
        let after =
            alike.partition_point(|&index| self.all[index].declared.new.spot < update.new.spot);
        let near = alike[..after].iter().rev().take(MOST_CANDIDATES);
        let candidates = near.chain(alike.iter().take(MOST_CANDIDATES));
        let ranked =
            candidates.filter_map(|&index| Some((self.all[index].rank_for(update)?, index)));
        if let Some((_, index)) = ranked.min_by_key(|&(rank, _)| rank) {
            self.all[index].others.push(spots(update));
        }
    }
}

impl Draft<'_> {
    /// Whether `other` declares the same thing again, as an override, a constructor or a prototype does.
    fn is_repeated_by(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.symbol, other.symbol);
        let is_prototype =
            |draft: &Self| !draft.declared.new.tree.is(draft.symbol.holder, Roles::FUNCTION);
        let is_shared = |draft: &Self| draft.symbol.reach == Reach::Member || is_prototype(draft);
        ours.reach != Reach::Local
            && theirs.reach != Reach::Local
            && match (ours.subject, theirs.subject) {
                (Subject::Type, Subject::Function) => is_shared(other),
                (Subject::Function, Subject::Function) => is_shared(self) || is_shared(other),
                (Subject::Field, Subject::Field) => true,
                (Subject::Variable, Subject::Variable) => {
                    ours.value.is_none() || theirs.value.is_none()
                }
                _ => false,
            }
    }

    /// How well an update fits as a use, lower being better; `None` if it cannot be one.
    fn rank_for(&self, update: Update) -> Option<u8> {
        let (declared, symbol, token) = (self.declared.new, self.symbol, update.new);
        let in_same_file = declared.spot.file == token.spot.file;
        if token.is(Roles::ARGUMENT_NAME) {
            return match symbol.subject {
                Subject::Parameter if self.is_parameter_for(token) => Some(0),
                Subject::Field => Some(1),
                // The call may reach the function under another name, as through `super()`.
                Subject::Parameter if !self.has_namesake_for(token) => Some(2),
                _ => None,
            };
        }
        if symbol.reach == Reach::Local {
            let is_inside = in_same_file
                && symbol.owner.is_some_and(|owner| token.tree.contains(owner, token.spot.node));
            return (is_inside && !token.is(Roles::IDENTIFIER)).then_some(0);
        }
        // A bare name that became a member of something has left its variable.
        if symbol.subject == Subject::Variable
            && token.is(Roles::MEMBER)
            && !update.old.is(Roles::MEMBER)
        {
            return None;
        }
        let is_same_sort = token.is(Roles::MEMBER) == (symbol.reach == Reach::Member);
        let is_same_use =
            token.tree.is_called(token.spot.node) == (symbol.subject == Subject::Function);
        // Each misfit counts more than all that follow it.
        let fits = [is_same_sort, is_same_use, in_same_file];
        Some(1 + fits.into_iter().fold(0, |rank, fits| 2 * rank + u8::from(!fits)))
    }

    /// Whether the call that has `argument` names the function of this parameter, or its type.
    fn is_parameter_for(&self, argument: Token) -> bool {
        let (tree, callee) = (self.declared.new.tree, callee_of(argument));
        let mut around = tree.declarations_at(tree.range(self.symbol.name).start).take(2);
        around.any(|found| {
            callee.is_some_and(|callee| argument.tree.text(callee) == tree.text(found.name))
        })
    }

    /// Whether the call that has `argument` is known to go to some other function.
    fn has_namesake_for(&self, argument: Token) -> bool {
        let callee = callee_of(argument).and_then(|callee| argument.tree.scopes().symbol(callee));
        callee.is_some_and(|callee| callee.subject == Subject::Function)
    }

    fn finish(mut self, is_renamed: impl Fn(Sides<&str>) -> bool) -> Rename {
        self.others.sort_by_key(|pair| pair.new);
        self.others.insert(0, spots(self.declared));
        let names = Sides::from_fn(|side| self.declared[side].text().to_owned());
        let symbols = self.declared.map(|it| Some((it.tree, it.symbol()?))).transposed();
        Rename {
            subject: subject(self.declared.new.tree, self.symbol),
            names,
            tokens: self.others,
            alteration: symbols.and_then(|it| alteration(it, is_renamed)),
        }
    }
}

/// What a reader would call a symbol. No caller knows the parameters of a closure without a name.
pub(crate) fn subject(tree: &SyntaxTree, symbol: &Symbol) -> Subject {
    let around = tree.declarations_at(tree.range(symbol.name).start).next();
    let function = around.filter(|it| it.kind == DeclarationKind::Function);
    let is_anonymous = |&owner: &NodeId| {
        tree.is(owner, Roles::CLOSURE)
            && function.and_then(|it| tree.parent(it.body?)) != Some(owner)
    };
    match symbol.subject {
        Subject::Variable if function.is_some_and(|it| it.name == symbol.name) => Subject::Function,
        Subject::Parameter if symbol.owner.as_ref().is_some_and(is_anonymous) => Subject::Variable,
        subject => subject,
    }
}

fn spots(update: Update) -> Sides<Spot> {
    Sides::from_fn(|side| update[side].spot)
}

/// The name in the call that has `argument` as the name of an argument.
fn callee_of(argument: Token) -> Option<NodeId> {
    let tree = argument.tree;
    let list =
        tree.ancestors(argument.spot.node).take(2).find(|&node| tree.is(node, Roles::ARGUMENTS))?;
    tree.leaves(tree.child_with(tree.parent(list)?, Roles::CALLEE)?).next_back()
}

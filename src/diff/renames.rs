//! Folds the updates of a declared name and of its uses into one rename.
//!
//! ```text
//! before   def tally(rows): …    after   def count(rows): …     one rename, in three places
//!          tally(a) + tally(b)           count(a) + count(b)
//! ```

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Matching, Rename, Side, Sides, Spot};
use crate::syntax::{MARKS, Reach, Roles, Subject, Symbol, SyntaxTree, words};
use crate::tree::NodeId;

/// How many renames with the same two names are weighed for one use, so that a thousand loops which
/// all rename `i` to `k` do not cost a million.
const MOST_CANDIDATES: usize = 64;
/// So many mentions tell what became of a symbol, which is asked once for each name that it became.
const MOST_MENTIONS: usize = 256;

/// A token in its tree.
#[derive(Clone, Copy)]
struct Token<'m> {
    tree: &'m SyntaxTree,
    spot: Spot,
}

impl<'m> Token<'m> {
    fn text(self) -> &'m str {
        self.tree.text(self.spot.node)
    }

    fn is(self, roles: Roles) -> bool {
        self.tree.is(self.spot.node, roles)
    }

    fn symbol(self) -> Option<&'m Symbol> {
        self.tree.scopes().symbol(self.spot.node)
    }

    fn binds(self) -> bool {
        self.tree.scopes().binds(self.spot.node)
    }
}

type Update<'m> = Sides<Token<'m>>;

/// A rename whose tokens are still being gathered.
struct Draft<'m> {
    declared: Update<'m>,
    /// On the new side.
    symbol: &'m Symbol,
    others: Vec<Sides<Spot>>,
}

#[derive(Default)]
struct Drafts<'m> {
    all: Vec<Draft<'m>>,
    by_names: FxHashMap<Sides<&'m str>, Vec<usize>>,
}

/// The renames among `updates`, which are all the pairs of tokens whose texts differ.
pub(super) fn find(matching: &Matching, updates: &[Sides<Spot>]) -> Vec<Rename> {
    let token = |side, spot: Spot| Some(Token { tree: matching.tree(side, spot.file)?, spot });
    let updates = updates.iter().filter_map(|pair| {
        Some(Sides { old: token(Side::Old, pair.old)?, new: token(Side::New, pair.new)? })
    });
    let (names, texts): (Vec<_>, Vec<_>) = updates
        .partition(|update| update.old.is(Roles::IDENTIFIER) && update.new.is(Roles::IDENTIFIER));

    // Types sort first, so that a constructor finds the rename of its class.
    let mut by_symbols = BTreeMap::<_, Vec<Update>>::new();
    let mut unresolved = Vec::new();
    for update in names {
        let (Some(old), Some(new)) = (update.old.symbol(), update.new.symbol()) else {
            unresolved.push(update);
            continue;
        };
        let files = (update.new.spot.file, update.old.spot.file);
        by_symbols
            .entry((new.subject != Subject::Type, files, new.name, old.name))
            .or_default()
            .push(update);
    }
    let mut drafts = Drafts::default();
    for group in by_symbols.into_values() {
        match group.iter().position(|update| update.old.binds() && update.new.binds()) {
            Some(declared) if is_rename(matching, group[declared], &group) => {
                drafts.add(group, declared)
            }
            // A subclass may assign a field that its base declares.
            _ => unresolved
                .extend(group.into_iter().filter(|&update| is_replaced_field(matching, update))),
        }
    }
    for update in unresolved {
        drafts.attach(update, Sides::from_fn(|side| update[side].text()));
    }
    for update in texts {
        if let Some(names) = embedded_names(update) {
            drafts.attach(update, names);
        }
    }
    drafts.all.into_iter().map(Draft::finish).collect()
}

/// Whether the old symbol became the new one, given all the updates from the one to the other.
fn is_rename(matching: &Matching, declared: Update, group: &[Update]) -> bool {
    let (Some(old), Some(new)) = (declared.old.symbol(), declared.new.symbol()) else {
        return false;
    };
    if old.subject != new.subject {
        return false;
    }
    if matches!(new.subject, Subject::Function | Subject::Type | Subject::Module) {
        return true;
    }
    if is_split(Sides { old: (declared.old.tree, old), new: (declared.new.tree, new) }) {
        return false;
    }
    // Each `_` stands for itself, though a language may take them all for one variable.
    let fates = Sides::from_fn(|side| match declared[side].text() {
        name if name == MARKS.placeholder => Fate::default(),
        _ => Fate::of(matching, side, declared[side]),
    });
    // The old name may be bound again for something else, and keep the uses that come after that.
    let is_reused =
        new.subject == Subject::Variable && fates.old.kept_bindings == 0 && fates.new.kept == 0;
    let stays = |side: Side| fates[side].kept > 0 && !is_reused;
    // `changed` includes this group, so at least as many mentions became other symbols.
    let is_scattered = |side: Side| fates[side].changed >= 2 * group.len();
    if Side::BOTH.into_iter().any(|side| stays(side) || is_scattered(side)) {
        return false;
    }
    let Sides { old: before, new: after } = Sides::from_fn(|side| declared[side].tree);
    let values =
        Sides::from_fn(|side| declared[side].tree.assigned_value(declared[side].spot.node));
    let values = values.old.or(old.value).zip(values.new.or(new.value));
    if group.iter().any(|update| !update.old.binds()) {
        // A variable that gets another kind of value and other uses is another variable.
        let is_replaced = new.subject == Subject::Variable
            && values.is_some_and(|(old, new)| before.kind(old) != after.kind(new))
            && fates.old.lost + fates.new.lost >= group.len();
        return !is_replaced;
    }
    // With no use to bear it out, the two must at least be given the same.
    match values {
        // A field is often given a parameter that was renamed with it.
        Some((old_value, new_value)) if new.subject == Subject::Field => {
            before.size(old_value) == after.size(new_value)
        }
        _ if new.subject == Subject::Parameter => fates.old.lost + fates.new.lost == 0,
        Some((old, new)) => before.same(old, after, new),
        None => new.reach != Reach::Local || fates.old.lost == 0 || fates.new.lost == 0,
    }
}

/// Whether one is given a whole value, and the other is one of several names that take it apart.
pub(crate) fn is_split(symbols: Sides<(&SyntaxTree, &Symbol)>) -> bool {
    Side::BOTH.into_iter().any(|side| {
        let ((_, whole), (tree, part)) = (symbols[side], symbols[side.other()]);
        let mut around = tree.ancestors(part.name).take(2);
        whole.value.is_some() && around.any(|it| tree.is(it, Roles::DESTRUCTURES))
    })
}

fn is_replaced_field(matching: &Matching, update: Update) -> bool {
    Side::BOTH.iter().all(|&side| {
        update[side].symbol().is_some_and(|symbol| symbol.subject == Subject::Field)
            && Fate::of(matching, side, update[side]).kept == 0
    })
}

/// What became of the mentions of one symbol.
#[derive(Default)]
struct Fate {
    /// Paired with a symbol of the same name, which shows that the symbol is still there.
    kept: usize,
    /// Those of them that bind the name.
    kept_bindings: usize,
    /// Paired with another symbol of its sort.
    changed: usize,
    /// Not paired.
    lost: usize,
}

impl Fate {
    fn of(matching: &Matching, side: Side, token: Token) -> Self {
        let mut fate = Self::default();
        let Some(symbol) = token.symbol() else { return fate };
        for node in token.tree.scopes().mentions(symbol).take(MOST_MENTIONS) {
            let partner = matching.partner(side, Spot { node, ..token.spot });
            let partner = partner.and_then(|spot| {
                Some(Token { tree: matching.tree(side.other(), spot.file)?, spot })
            });
            match partner {
                None => fate.lost += 1,
                Some(partner) if partner.text() != token.text() => {
                    fate.changed +=
                        usize::from(partner.symbol().is_some_and(|it| it.subject == symbol.subject))
                }
                Some(partner) if partner.symbol().is_some_and(|it| it.reach == symbol.reach) => {
                    fate.kept += 1;
                    fate.kept_bindings += usize::from(token.tree.scopes().binds(node));
                }
                Some(_) => {}
            }
        }
        fate
    }
}

impl<'m> Drafts<'m> {
    fn add(&mut self, mut group: Vec<Update<'m>>, declared: usize) {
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
    fn attach(&mut self, update: Update, names: Sides<&'m str>) {
        let Some(alike) = self.by_names.get(&names) else { return };
        // Renames of locals are in the order of their places, so the one around a use is near it.
        let after =
            alike.partition_point(|&index| self.all[index].declared.new.spot < update.new.spot);
        let near = alike[..after].iter().rev().take(MOST_CANDIDATES);
        let candidates = near.chain(alike.iter().take(MOST_CANDIDATES));
        let ranked =
            candidates.filter_map(|&index| Some((self.all[index].rank_for(update.new)?, index)));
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

    /// How well `token` fits as a use, lower being better; `None` if it cannot be one.
    fn rank_for(&self, token: Token) -> Option<u8> {
        let (declared, symbol) = (self.declared.new, self.symbol);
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
        let is_same_sort = token.is(Roles::MEMBER) == (symbol.reach == Reach::Member);
        let is_same_use =
            token.tree.is_called(token.spot.node) == (symbol.subject == Subject::Function);
        Some(1 + 4 * u8::from(!is_same_sort) + 2 * u8::from(!is_same_use) + u8::from(!in_same_file))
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

    fn finish(mut self) -> Rename {
        self.others.sort_by_key(|pair| pair.new);
        self.others.insert(0, spots(self.declared));
        let names = Sides::from_fn(|side| self.declared[side].text().to_owned());
        Rename { subject: self.symbol.subject, names, tokens: self.others }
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

/// The one name that differs in a format string or in the unparsed body of a macro, if that is all.
fn embedded_names<'m>(update: Update<'m>) -> Option<Sides<&'m str>> {
    let Token { tree, spot } = update.new;
    let is_format = update.new.is(Roles::STRING) && tree.is(tree.parent(spot.node)?, Roles::TOKENS);
    if !is_format && !update.new.is(Roles::TOKENS) {
        return None;
    }
    let Sides { old, new } = Sides::from_fn(|side| update[side].text());
    let (mut old_words, mut names) = (words(old, 0..old.len()), None);
    for word in words(new, 0..new.len()) {
        let pair = Sides { old: &old[old_words.next()?], new: &new[word.clone()] };
        if pair.old != pair.new {
            let is_name = !is_format || MARKS.is_format_name(&new[..word.start], &new[word.end..]);
            if !is_name || *names.get_or_insert(pair) != pair {
                return None;
            }
        }
    }
    names.filter(|_| old_words.next().is_none())
}

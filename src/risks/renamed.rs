//! Lists the declarations that got another name, whatever the diff calls that change.

use rustc_hash::FxHashMap;

use super::token::Token;
use crate::diff::{ChangeKind, Detail, Diff, Side, Sides, Spot, Subject, units};
use crate::syntax::{DeclarationKind, MARKS, Roles, is_minified};

/// So many mentions of a symbol are looked at for each of its bindings.
pub(super) const MOST_MENTIONS: usize = 256;

pub(super) struct Renames<'d> {
    /// Each pair of binding tokens whose texts differ.
    pub all: Vec<Sides<Token<'d>>>,
    /// From each of those tokens to the other of its pair.
    others: FxHashMap<(Side, Spot), Token<'d>>,
}

impl<'d> Renames<'d> {
    pub(super) fn of(diff: &'d Diff) -> Self {
        let mut all = Vec::new();
        for change in &diff.changes {
            if let Some(rename) = change.rename() {
                all.extend(
                    rename
                        .tokens
                        .iter()
                        .filter_map(|&it| Token::pair(diff, it))
                        .filter(are_bindings),
                );
            } else if change.kind == ChangeKind::Update && change.detail == Detail::Tokens {
                for piece in &change.pieces.old {
                    let Some(root) = Token::root(diff, Side::Old, piece.file) else { continue };
                    let tokens = root.tree.leaves_in(piece.range.clone()).map(|it| root.at(it));
                    all.extend(tokens.filter_map(updated_binding));
                }
            }
        }
        all.extend((0..diff.files.len()).flat_map(|file| swapped_functions(diff, file)));
        let mut minified = FxHashMap::default();
        all.retain(|it| {
            !*minified.entry(it.new.spot.file).or_insert_with(|| is_minified(it.new.tree.source()))
        });
        // Two locals of different functions were paired by their likeness alone.
        let is_in_one_function = |pair: &Sides<Token>| {
            !pair.old.is_local()
                || pair.old.function().and_then(Token::partner) == pair.new.function()
        };
        // An assignment that goes to another existing variable, and takes no use along, renames nothing.
        let is_retargeted = |pair: &Sides<Token>| {
            let first = pair.new.symbol().map(|it| pair.new.at(it.name));
            let is_renamed_too =
                |it: Token| it.partner_in_place().is_some_and(|it| it.text() == pair.old.text());
            pair.new.subject() == Subject::Variable
                && first.is_some_and(|it| it != pair.new && !is_renamed_too(it))
                && !has_follower(*pair)
        };
        all.retain(|pair| {
            pair.all(|it| !it.is_misread()) && is_in_one_function(pair) && !is_retargeted(pair)
        });
        let both_ways =
            |&Sides { old, new }: &Sides<Token<'d>>| [(old.key(), new), (new.key(), old)];
        Self { others: all.iter().flat_map(both_ways).collect(), all }
    }

    pub(super) fn has(&self, binding: Token) -> bool {
        self.others.contains_key(&binding.key())
    }

    /// The same binding in the other version.
    pub(super) fn counterpart(&self, binding: Token<'d>) -> Option<Token<'d>> {
        let is_same = |it: &Token| it.text() == binding.text() && it.binds();
        self.others.get(&binding.key()).copied().or_else(|| binding.partner().filter(is_same))
    }
}

fn are_bindings(pair: &Sides<Token>) -> bool {
    pair.old.text() != pair.new.text()
        && pair.all(|it| it.is(Roles::IDENTIFIER) && it.text() != MARKS.placeholder && it.binds())
}

/// A binding whose name was updated, if it keeps its value or one of its uses follows it.
fn updated_binding(old: Token) -> Option<Sides<Token>> {
    if !old.is(Roles::IDENTIFIER) {
        return None;
    }
    let pair = Some(Sides { old, new: old.partner_in_place()? }).filter(are_bindings)?;
    let values = pair.map(|it| {
        let value = it.tree.assigned_value(it.node()).or(it.symbol()?.value)?;
        Some(it.tree.hash(value))
    });
    let is_function = pair.all(|it| it.subject() == Subject::Function);
    let has_same_value = values.old.is_some() && values.old == values.new;
    (is_function || has_same_value || is_only_edit(pair) || has_follower(pair)).then_some(pair)
}

/// Whether the rest of the binding's statement is the same, as in `key, value = pair`.
fn is_only_edit(pair: Sides<Token>) -> bool {
    let Sides { old, new } = pair.map(|binding| {
        let (tree, node) = (binding.tree, binding.node());
        let tokens = units::own_tokens(tree, units::enclosing(tree, node));
        tokens.map(move |it| (it != node).then(|| tree.hash(it)))
    });
    pair.all(|it| it.subject() == Subject::Variable) && old.eq(new)
}

/// Whether a use got the new name too.
pub(super) fn has_follower(Sides { old, new }: Sides<Token>) -> bool {
    let mut uses = old.mentions().take(MOST_MENTIONS).filter(|it| !it.binds());
    uses.any(|it| it.partner_in_place().is_some_and(|it| it.text() == new.text()))
}

/// The names that the change writes as data in the file of `root`, as in `alias_method :options, :settings`.
pub(super) fn possible_aliases(root: Token<'_>) -> impl Iterator<Item = &str> {
    let (tree, spans) = (root.tree, &root.diff.files[root.spot.file as usize].spans.new);
    let changed = spans.iter().filter(|it| it.change.is_some());
    changed
        .flat_map(move |span| tree.leaves_in(span.range.clone()))
        .filter(move |&it| tree.is(it, Roles::STRING | Roles::LITERAL | Roles::UNSCOPED))
        .map(move |it| tree.text(it).trim_matches(|it: char| it != '_' && !it.is_alphanumeric()))
}

/// Functions that have each other's names. The diff pairs by name, and sees two bodies move.
fn swapped_functions(diff: &Diff, file: usize) -> Vec<Sides<Token<'_>>> {
    let Some(roots) = Sides::from_fn(|side| Token::root(diff, side, file)).transposed() else {
        return Vec::new();
    };
    let edited = roots.old.tree.declarations().iter().filter(|it| {
        it.kind == DeclarationKind::Function
            && !diff.matching.is_unchanged(Side::Old, roots.old.at(it.node).spot)
    });
    let versions = edited.filter_map(|old| {
        let partner = roots.old.at(old.node).partner().filter(|it| it.spot.file == file as u32)?;
        let new = partner.tree.declaration_of(partner.node())?;
        let bodies = [roots.old.tree.hash(old.body?), roots.new.tree.hash(new.body?)];
        let names = Sides { old: roots.old.at(old.name), new: roots.new.at(new.name) };
        (bodies[0] != bodies[1] && names.old.text() == names.new.text()).then_some((bodies, names))
    });
    let versions: Vec<_> = versions.collect();
    let by_bodies: FxHashMap<_, _> = versions.iter().copied().collect();
    let swapped = versions.iter().filter_map(|&([before, after], names)| {
        Some(Sides { old: names.old, new: by_bodies.get(&[after, before])?.new })
    });
    swapped.filter(are_bindings).collect()
}

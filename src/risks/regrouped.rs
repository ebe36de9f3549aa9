//! Finds the expressions that lost the brackets which kept them whole.
//!
//! ```text
//! double(p + q)           to   p + q * 2         the argument is torn
//! x / double(p)           to   x / p * 2         what stands for the call is torn
//! t = p + q; t * 2        to   p + q * 2         the value of an inlined variable is torn
//! p + q * 2               to   double(p + q)     the reverse of the first
//! ```
//!
//! `p + q` to `p + q * 2` is none of these. Nothing held `p + q` together, so it is a plain edit.

use std::ops::RangeInclusive;

use super::model::{Risk, RiskDetail, RiskKind};
use super::outcome::Risks;
use super::token::Token;
use crate::diff::{ChangeKind, Detail, Diff, Place, Side, units};
use crate::syntax::{Location, MARKS, Reach, Roles, SyntaxTree, Tear};
use crate::tree::NodeId;

/// An operand of more nodes than this is not looked for, nor is any in a longer statement.
const MOST_OPERAND_NODES: usize = 128;
const MOST_STATEMENT_NODES: usize = 1024;
/// What adds more tokens than this to the arguments of a call is other code, and not that call spelt out.
const MOST_NEW_TOKENS: usize = 6;
/// A variable with more uses than this is not inlined by hand.
const MOST_USES: usize = 32;

pub(super) fn check(diff: &Diff, risks: &mut Risks) {
    for change in diff.changes.iter().filter(|it| it.detail == Detail::Tokens) {
        for side in Side::BOTH {
            for piece in &change.pieces[side] {
                let Some(root) = Token::root(diff, side, piece.file) else { continue };
                for token in root.tree.leaves_in(piece.range.clone()).map(|it| root.at(it)) {
                    let found = match token.text() {
                        text if text == MARKS.group_opener => around_brackets(token),
                        _ if change.kind == ChangeKind::Delete => inlined(token),
                        _ => Vec::new(),
                    };
                    for risk in found {
                        risks.add_regrouped(diff, risk);
                    }
                }
            }
        }
    }
}

/// A risk, with the whole expression on each side, whose changes it spoils.
struct Found {
    risk: Risk,
    places: [(Side, Place); 2],
}

impl Risks {
    fn add_regrouped(&mut self, diff: &Diff, Found { risk, places }: Found) {
        for (side, place) in places {
            let edits = diff.changes_at(side, place);
            self.failed.extend(edits.filter(|&it| diff.changes[it].rename().is_none()));
        }
        self.found.push(risk);
    }
}

/// For an opening bracket that only one version has.
fn around_brackets(opener: Token) -> Vec<Found> {
    let (tree, mut found) = (opener.tree, Vec::new());
    let Some(list) = opener.parent().filter(|it| !it.is(Roles::PARAMETERS | Roles::TABLE)) else {
        return found;
    };
    let call = list.parent().filter(|_| list.is(Roles::ARGUMENTS));
    // Adding brackets is how a wrong grouping is mended. Where they go together with an edit beside
    // them, the expression was written anew.
    let is_kept = |it: Option<NodeId>| it.is_none_or(|it| opener.at(it).changes().next().is_none());
    let neighbours = [tree.token_before(list.node()), tree.token_after(list.node())];
    let only_groups =
        tree.children(list.node()).count() == 3 && neighbours.into_iter().all(is_kept);
    if call.is_none() && (opener.side == Side::New || !only_groups) {
        return found;
    }
    let Some(statement) = other_version(list) else { return found };
    let callee = call.and_then(|it| tree.child_with(it.node(), Roles::CALLEE));
    let name = callee.and_then(|it| tree.leaves(it).next_back()).map(|it| opener.at(it));
    let is_still_called = |name: Token| {
        let calls = |tree: &SyntaxTree, unit: NodeId| {
            let tokens = units::own_tokens(tree, unit);
            tokens.filter(|&it| tree.text(it) == name.text() && tree.is_called(it)).count()
        };
        let before = calls(tree, units::enclosing(tree, name.node()));
        name.partner().is_some_and(|it| it.tree.is_called(it.node()))
            || calls(statement.tree, statement.node()) >= before.max(1)
    };
    if name.is_some_and(is_still_called) {
        return found;
    }
    let is_delimiter = |it: Option<NodeId>| {
        it.is_some_and(|it| {
            tree.text(it) == MARKS.separator || MARKS.brackets.contains(tree.text(it))
        })
    };
    for operand in tree.children(list.node()).map(|it| list.at(it)) {
        let ends = [tree.token_before(operand.node()), tree.token_after(operand.node())];
        if ends.into_iter().all(is_delimiter) {
            found.extend(torn_copy(operand, call.unwrap_or(list), statement));
        }
    }
    if found.is_empty() && opener.side == Side::Old {
        found.extend(call.and_then(|call| torn_replacement(call, statement)));
    }
    found
}

/// For the name of a variable that was deleted.
fn inlined(name: Token) -> Vec<Found> {
    let value = name.is(Roles::BINDING).then(|| name.tree.assigned_value(name.node())).flatten();
    let Some(value) = value.filter(|&it| name.tree.operator(it).is_some()) else {
        return Vec::new();
    };
    let uses =
        name.mentions().take(MOST_USES).filter(|it| !it.binds() && it.changes().next().is_some());
    let is_local = name.symbol().is_some_and(|it| it.reach != Reach::Member);
    uses.filter(|_| is_local)
        .filter_map(|it| torn_copy(name.at(value), it, other_version(it)?))
        .collect()
}

/// The other version of the statement around a node.
fn other_version(node: Token) -> Option<Token> {
    let statement = node.at(units::enclosing(node.tree, node.node()));
    let other = statement.partner().or_else(|| {
        // A short statement may be shown as replaced whole.
        let change = &node.diff.changes[statement.changes().next()?];
        let place =
            change.place(node.side.other()).filter(|_| change.kind == ChangeKind::Update)?;
        let root = Token::root(node.diff, node.side.other(), place.file)?;
        Some(root.at(root.tree.covering(place.range.clone())))
    })?;
    let is_short = units::surface(other.tree, other.node()).nth(MOST_STATEMENT_NODES).is_none();
    (is_short && !node.is_misread() && !other.is_misread()).then_some(other)
}

/// The tokens of `operand` in the other version of its statement, if they are whole nowhere in it.
/// `holder` is what kept the operand whole.
fn torn_copy(operand: Token, holder: Token, statement: Token) -> Option<Found> {
    let (ours, theirs) = (operand.tree, statement.tree);
    // A sign before one name is too common to be recognised, unless the matching has done so.
    let is_paired =
        |it: NodeId| ours.is(it, Roles::IDENTIFIER) && operand.at(it).partner().is_some();
    let is_telling = ours.leaves(operand.node()).nth(2).is_some()
        || operand.side == Side::Old && ours.leaves(operand.node()).any(is_paired);
    if ours.size(operand.node()) > MOST_OPERAND_NODES
        || ours.operator(operand.node()).is_none()
        || !is_telling
    {
        return None;
    }
    let wanted: Vec<_> = ours.leaves(operand.node()).map(|it| operand.at(it)).collect();
    let tokens: Vec<_> = units::own_tokens(theirs, statement.node()).collect();
    let is_same = |(ours, &theirs): (&Token, &NodeId)| {
        let theirs = statement.at(theirs);
        let is_renamed = || ours.changes().any(|it| ours.diff.changes[it].rename().is_some());
        ours.text() == theirs.text() || ours.partner() == Some(theirs) && is_renamed()
    };
    // `self.a + 1` has no copy of `a + 1`, and neither `&a.b` nor `&a(b)` was meant as `&a`.
    let is_member = |it| theirs.is_member(it);
    let is_in_a_path = |run: &[NodeId]| {
        let goes_on = |sign| {
            theirs.text(sign) == MARKS.group_opener
                || theirs.token_after(sign).is_some_and(is_member)
        };
        is_member(run[0])
            || operand.side == Side::New
                && theirs.token_after(run[run.len() - 1]).is_some_and(goes_on)
    };
    let copies = tokens
        .windows(wanted.len())
        .filter(|run| wanted.iter().zip(*run).all(is_same) && !is_in_a_path(run));
    let tears = copies.map(|run| {
        let [first, last] = [run[0], run[run.len() - 1]];
        Some((theirs.range(first).start..theirs.range(last).end, theirs.tear(first, last)?))
    });
    let (range, tear) = tears.collect::<Option<Vec<_>>>()?.into_iter().next()?;
    let torn = Location { range, ..statement.location() };
    let whole = Place { range: tear.whole.clone(), ..statement.place() };
    let (location, detail) = match operand.side {
        Side::Old => (torn, RiskDetail::Torn { before: holder.text().to_owned(), tear }),
        Side::New => (operand.location(), RiskDetail::Joined { before: torn, tear }),
    };
    let risk = Risk::new(RiskKind::Regrouped, location, detail);
    Some(Found { risk, places: [(holder.side, holder.place()), (statement.side, whole)] })
}

/// What stands where a call was, between the same two tokens, if it keeps an argument and is torn.
fn torn_replacement(call: Token, statement: Token) -> Option<Found> {
    let (old, new) = (call.tree, statement.tree);
    let neighbours =
        [old.token_before(call.node())?, old.token_after(call.node()).unwrap_or(call.node())];
    let [before, after] = neighbours.map(|it| {
        let is_kept = |partner: &Token| {
            partner.text() == old.text(it) && partner.spot.file == statement.spot.file
        };
        call.at(it).partner().filter(is_kept).map(Token::node)
    });
    let own_last = units::own_tokens(new, statement.node()).last()?;
    let is_at_end = old.range(units::enclosing(old, call.node())).end == old.range(call.node()).end;
    let first = new.token_after(before?)?;
    let last = if is_at_end { own_last } else { new.token_before(after?)? };
    let is_inside =
        first < last && [first, last].iter().all(|&it| new.contains(statement.node(), it));
    let arguments = old.child_with(call.node(), Roles::ARGUMENTS)?;
    let keeps_a_name = old.leaves(arguments).map(|it| call.at(it)).any(|it| {
        let is_kept = |partner: Token| {
            partner.text() == it.text() && (first..=last).contains(&partner.node())
        };
        it.is(Roles::IDENTIFIER) && it.partner().is_some_and(is_kept)
    });
    let is_operand = call.parent().is_some_and(|it| old.operator(it.node()).is_some());
    let count = |tree: &SyntaxTree, nodes: RangeInclusive<u32>| {
        nodes.filter(|&it| tree.is_leaf(NodeId(it))).count()
    };
    let is_short = count(new, first.0..=last.0) <= old.leaves(arguments).count() + MOST_NEW_TOKENS;
    if !is_inside || !keeps_a_name || !is_operand || !is_short {
        return None;
    }
    let tear: Tear = new.tear(first, last)?;
    let range = new.range(first).start..new.range(last).end;
    let whole = Place { range: tear.whole.clone(), ..statement.place() };
    let detail = RiskDetail::Torn { before: call.text().to_owned(), tear };
    let risk = Risk::new(RiskKind::Regrouped, Location { range, ..statement.location() }, detail);
    Some(Found { risk, places: [(Side::Old, call.place()), (Side::New, whole)] })
}

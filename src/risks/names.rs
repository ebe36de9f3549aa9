//! Resolves each use of a renamed name, old and new, and compares the two declarations.
//!
//! ```text
//! let input = sanitize(input);     let clean = sanitize(input);
//! run_query(input)                 run_query(input)               stale: now the raw parameter
//!
//! let sum = items.sum();           let total = items.sum();
//! charge(total)                    charge(total)                  captured: now the sum
//! ```
//!
//! A use that goes to a declaration which the change adds, or whose declaration it deletes, was
//! redirected on purpose, and is no risk.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Meaning, Risk, RiskDetail, RiskKind, Risks};
use super::modules::Importers;
use super::renamed::{Renames, has_follower};
use super::token::Token;
use crate::diff::{Diff, Side, Sides, Spot, Subject, units};
use crate::syntax::{Location, MARKS, Reach, Roles, SyntaxTree, words};
use crate::tree::NodeId;

/// A use gets its value from one of so many assignments before it.
const MOST_ASSIGNMENTS: usize = 32;

pub(super) fn check<'d>(
    diff: &'d Diff,
    renames: &Renames<'d>,
    importers: &Importers<'d>,
    risks: &mut Risks,
) {
    let mut checker = Checker {
        diff,
        renames,
        bindings: FxHashMap::default(),
        importers,
        unpaired: Sides::default(),
    };
    let mut checked = FxHashSet::default();
    for &pair in &renames.all {
        let symbols = pair.map(|it| it.symbol().map(|symbol| (it.spot.file, symbol.name)));
        if !checked.insert(symbols) {
            continue;
        }
        let found = checker.risks_of(pair);
        // A local name is read at a glance. Other renames stay folded, and the risk shows the place.
        if !found.is_empty() && pair.new.is_local() {
            let renamed = pair.old.mentions().filter(|it| it.partner().is_some());
            risks.failed.extend(renamed.flat_map(Token::changes));
        }
        if pair.old.partner() != Some(pair.new) {
            let functions = [pair.old, pair.new].into_iter().filter_map(Token::parent);
            risks.failed.extend(functions.flat_map(Token::changes));
        }
        risks.found.extend(found);
    }
}

struct Checker<'d, 'r> {
    diff: &'d Diff,
    renames: &'r Renames<'d>,
    /// For the first token of a symbol, all that bind it.
    bindings: FxHashMap<(Side, Spot), Vec<NodeId>>,
    importers: &'r Importers<'d>,
    /// The names of the declarations that only this side has, outside functions.
    unpaired: Sides<OnceCell<FxHashSet<&'d str>>>,
}

impl<'d> Checker<'d, '_> {
    fn risks_of(&mut self, renamed: Sides<Token<'d>>) -> Vec<Risk> {
        let mut found = Vec::from_iter(self.duplicate(renamed));
        found.extend(self.stale_assignments(renamed));
        let new_name = renamed.new.text();
        for old in renamed.old.mentions().filter(|it| !it.binds()) {
            let is_same_use = |it: &Token| it.text() == old.text() || it.text() == new_name;
            let new = old.partner_in_place().filter(is_same_use);
            found.extend(new.and_then(|new| self.risk_at(Sides { old, new })));
        }
        for new in renamed.new.mentions().filter(|it| !it.binds()) {
            let old = new.partner_in_place().filter(|it| it.text() == new_name);
            found.extend(old.and_then(|old| self.risk_at(Sides { old, new })));
        }
        found.extend(self.in_format_strings(renamed));
        found
    }

    /// A macro may take a variable from between the braces in a string, where scopes see none.
    fn in_format_strings(&self, renamed: Sides<Token<'d>>) -> Vec<Risk> {
        let (Sides { old, new }, mut found) = (renamed, Vec::new());
        let owner = new.symbol().and_then(|it| it.owner).filter(|_| new.is_local());
        let has_macros = new.tree.language().rules().has_role(Roles::TOKENS);
        let Some(owner) = owner.filter(|_| has_macros) else { return found };
        let is_format =
            |it: &Token| it.is(Roles::STRING) && it.parent().is_some_and(|it| it.is(Roles::TOKENS));
        for string in new.tree.leaves(owner).map(|it| new.at(it)).filter(is_format) {
            let Some(before) = string.partner().filter(|it| it.text() == string.text()) else {
                continue;
            };
            let (source, strings) = (new.tree.source(), Sides { old: before, new: string });
            for range in words(source, string.place().range) {
                let name = &source[range.clone()];
                if ![old.text(), new.text()].contains(&name)
                    || !MARKS.is_format_name(&source[..range.start], &source[range.end..])
                {
                    continue;
                }
                let sources = strings.map(|it| {
                    let mut symbols =
                        it.tree.scopes().in_view(it.node()).map(|symbol| it.at(symbol.name));
                    symbols.find(|binding| binding.text() == name)
                });
                let location = Location { range, ..string.location() };
                found.extend(self.compare(strings, name, sources, location));
            }
        }
        found
    }

    fn risk_at(&mut self, uses: Sides<Token<'d>>) -> Option<Risk> {
        let sources = uses.map(|it| self.source(it));
        let is_misresolved =
            |side: Side| sources[side].is_some_and(|it| uses[side].may_not_mean(it));
        if !uses.all(|it| !it.is_unscoped()) || Side::BOTH.into_iter().any(is_misresolved) {
            return None;
        }
        // A use that left the function of its variable has moved, and is checked with its move.
        let has_left = |side: Side| {
            let other = sources[side]
                .filter(|it| it.is_local())
                .and_then(|it| self.renames.counterpart(it));
            let reaches = |it: Token| {
                let (owner, there) = (it.symbol().and_then(|it| it.owner), uses[side.other()]);
                it.spot.file == there.spot.file
                    && owner.is_none_or(|owner| it.tree.contains(owner, there.node()))
            };
            other.is_some_and(|it| !reaches(it))
        };
        // Where more than this name was edited, the author may have chosen the other declaration.
        let is_rewritten = || {
            let tokens =
                units::own_tokens(uses.old.tree, units::enclosing(uses.old.tree, uses.old.node()));
            let mut others =
                tokens.map(|it| uses.old.at(it)).filter(|it| it.text() != uses.old.text());
            others.any(|it| it.changes().next().is_some())
        };
        if Side::BOTH.into_iter().any(has_left)
            || uses.old.text() != uses.new.text() && is_rewritten()
        {
            return None;
        }
        self.compare(uses, uses.old.text(), sources, uses.new.location())
    }

    /// The risk at a use that was `old_name`, and is now the text of `location`.
    fn compare(
        &self,
        uses: Sides<Token<'d>>,
        old_name: &str,
        sources: Sides<Option<Token<'d>>>,
        location: Location,
    ) -> Option<Risk> {
        let (name, counterpart) =
            (location.text(), sources.old.and_then(|it| self.renames.counterpart(it)));
        let kind = match sources.map(|it| it.is_some_and(|it| self.renames.has(it))) {
            Sides { new: true, .. } if name == old_name => RiskKind::CapturedName,
            Sides { old: true, .. } if name == old_name => RiskKind::StaleName,
            // A renamed use is captured only by what had the new name already.
            Sides { old: true, new: false }
                if sources.new.is_some() && counterpart?.text() == name =>
            {
                RiskKind::CapturedName
            }
            _ => return None,
        };
        if sources.transposed().is_some_and(|it| is_one_thing(it, self.renames)) {
            return None;
        }
        let meanings = Sides::from_fn(|side| match sources[side] {
            Some(binding) => self.meaning_of_binding(binding),
            None => self.meaning_of_free(uses, name, side, sources[side.other()]),
        });
        let detail = RiskDetail::Name(meanings.transposed()?);
        Some(Risk::new(kind, location, detail))
    }

    /// `None` if only one version has the binding.
    fn meaning_of_binding(&self, binding: Token<'d>) -> Option<Meaning> {
        let other = self.renames.counterpart(binding)?;
        let [old, new] =
            if binding.side == Side::Old { [binding, other] } else { [other, binding] };
        let (subject, name) = (binding.subject(), new.location());
        Some(match old.text() == new.text() {
            true => Meaning::Declared { subject, name, is_deleted: false },
            false => Meaning::Renamed { subject, name, old_name: old.text().to_owned() },
        })
    }

    /// `None` if the change itself brings the name in, or takes it away.
    fn meaning_of_free(
        &self,
        uses: Sides<Token<'d>>,
        name: &str,
        side: Side,
        renamed: Option<Token<'d>>,
    ) -> Option<Meaning> {
        let imports = uses.map(|it| {
            let importer = self.importers.of(it);
            (importer.meaning(name, it), importer.wildcards())
        });
        if let Some(meaning) = &imports[side].0 {
            let new = imports.new.0.clone();
            return imports[side.other()].0.is_some().then(|| new.unwrap_or(meaning.clone()));
        }
        let is_local = renamed.is_some_and(Token::is_local);
        let rules = uses[side].tree.language().rules();
        let sees_other_files =
            rules.modules.packages || imports[side].1 > 0 || uses[side].is(Roles::MEMBER);
        let is_redirected = imports[side].1 > imports[side.other()].1
            || (!is_local || sees_other_files) && self.unpaired(side).contains(name);
        (!is_redirected).then_some(Meaning::Outside)
    }

    fn unpaired(&self, side: Side) -> &FxHashSet<&'d str> {
        self.unpaired[side].get_or_init(|| {
            let roots =
                (0..self.diff.files.len()).filter_map(|it| Token::root(self.diff, side, it));
            let names = roots.flat_map(|root| {
                let symbols = root.tree.scopes().symbols_in(root.tree, SyntaxTree::ROOT).iter();
                symbols.filter(|it| it.reach != Reach::Local).map(move |it| root.at(it.name))
            });
            let stays = |it: &Token| {
                let is_same =
                    |other: Token| other.text() == it.text() && other.spot.file == it.spot.file;
                it.changes().next().is_none() && it.partner().is_none_or(is_same)
            };
            names.filter(|it| !stays(it)).map(Token::text).collect()
        })
    }

    /// The binding that a use goes back to: for a local variable the last assignment that can reach
    /// it, and otherwise one that was not renamed, if there is such a one.
    fn source(&mut self, token: Token<'d>) -> Option<Token<'d>> {
        let (symbol, tree) = (token.symbol()?, token.tree);
        let bindings = self
            .bindings
            .entry(token.at(symbol.name).key())
            .or_insert_with(|| token.mentions().filter(|it| it.binds()).map(Token::node).collect());
        let is_variable = matches!(symbol.subject, Subject::Variable | Subject::Parameter);
        let function =
            |node| tree.ancestors(node).find(|&it| tree.is(it, Roles::FUNCTION | Roles::CLOSURE));
        let chosen = if is_variable && function(token.node()) == function(symbol.name) {
            let before = &bindings[..bindings.partition_point(|&it| it < token.node())];
            let mut latest = before.iter().rev().take(MOST_ASSIGNMENTS).copied();
            latest.find(|&it| reaches(tree, it, token.node()))
        } else if token.side == Side::Old {
            let mut all = bindings.iter().take(MOST_ASSIGNMENTS).copied();
            all.find(|&it| !self.renames.has(token.at(it)))
        } else {
            // Of two declarations with one name, the later holds.
            bindings.last().copied().filter(|_| symbol.subject != Subject::Field)
        };
        Some(token.at(chosen.unwrap_or(symbol.name)))
    }

    /// A function or type that takes the name of its neighbour, and so replaces it or is replaced.
    fn duplicate(&self, renamed: Sides<Token<'d>>) -> Option<Risk> {
        let (new, tree) = (renamed.new, renamed.new.tree);
        if !matches!(new.subject(), Subject::Function | Subject::Type)
            || tree.language().rules().traits.overloads
        {
            return None;
        }
        let declaration = |it: Token| {
            let found = tree.declarations_at(tree.range(it.node()).start).next()?;
            let attributes = tree.children(found.node).filter(|&it| tree.is(it, Roles::ATTRIBUTE));
            let attributes: Vec<_> = attributes.map(|it| tree.hash(it)).collect();
            // The words before the name tell a getter from a setter, and one type's method from another's.
            let header = tree.leaves(found.node).take_while(|&it| it < found.name);
            let header = header.filter(|&it| !tree.is(it, Roles::COMMENT)).map(|it| tree.hash(it));
            let key = (tree.parent(found.node), attributes, header.collect::<Vec<_>>());
            (found.name == it.node() && found.body.is_some()).then_some(key)
        };
        let own = declaration(new)?;
        let other = new.mentions().take(MOST_ASSIGNMENTS).find(|&it| {
            it != new
                && it.binds()
                && !self.renames.has(it)
                && self.renames.counterpart(it).is_some()
                && declaration(it).as_ref() == Some(&own)
        })?;
        let old_name = renamed.old.text().to_owned();
        let detail = RiskDetail::Duplicate { old_name, other: other.location() };
        Some(Risk::new(RiskKind::CapturedName, new.location(), detail))
    }

    /// Where assigning declares, a missed assignment makes a variable of its own that nothing reads.
    fn stale_assignments(&self, renamed: Sides<Token<'d>>) -> Vec<Risk> {
        let Sides { old, new } = renamed;
        let missed = old.mentions().filter(|it| it.binds()).filter_map(Token::partner_in_place);
        let missed: Vec<_> = missed.filter(|it| it.text() == old.text() && it.binds()).collect();
        let is_unread = missed.first().is_some_and(|first| {
            matches!(first.subject(), Subject::Variable | Subject::Field)
                && first.mentions().all(Token::binds)
        });
        if !is_unread || !has_follower(renamed) {
            return Vec::new();
        }
        let was = Meaning::Renamed {
            subject: old.subject(),
            name: new.location(),
            old_name: old.text().to_owned(),
        };
        let detail = RiskDetail::Name(Sides { old: was, new: Meaning::Unread });
        let risk = |it: Token| Risk::new(RiskKind::StaleName, it.location(), detail.clone());
        missed.into_iter().map(risk).collect()
    }
}

/// Whether the use goes to the same thing as before, though perhaps by another of its bindings.
fn is_one_thing(sources: Sides<Token>, renames: &Renames) -> bool {
    let (Sides { old, new }, counterpart) = (sources, renames.counterpart(sources.old));
    let symbol = |it: Token| it.symbol().map(|symbol| (it.spot.file, symbol.name));
    let is_one_symbol = counterpart.is_some_and(|it| symbol(it) == symbol(new));
    match (old.subject(), new.subject()) {
        _ if counterpart == Some(new) => true,
        // A function has one parameter of a name, wherever that stands in its list.
        (Subject::Parameter, Subject::Parameter) if old.text() == new.text() => {
            let owner = |it: Token<'_>| {
                it.symbol().and_then(|symbol| symbol.owner).map(|node| (it.spot.file, node))
            };
            let partner = old.symbol().and_then(|it| old.at(it.owner?).partner());
            partner.map(|it| (it.spot.file, it.node())) == owner(new)
        }
        // Assigning to a property makes no field.
        (Subject::Function, Subject::Field) => true,
        (_, Subject::Variable | Subject::Parameter) => {
            is_one_symbol && !new.is_local() && renames.has(old) == renames.has(new)
        }
        // A field has several bindings, and so has a function with overloads or a prototype.
        _ => is_one_symbol,
    }
}

/// Whether what is assigned at `binding` can still be there at a later `token`, loops aside.
fn reaches(tree: &SyntaxTree, binding: NodeId, token: NodeId) -> bool {
    let mut is_in_branch = false;
    for around in tree.ancestors(binding) {
        if tree.contains(around, token) {
            // The value of an assignment still sees what was there before.
            let is_own_value = tree.is(around, Roles::VARIABLE);
            return !is_own_value && (tree.is(around, Roles::BLOCK) || !is_in_branch);
        }
        if tree.is(around, Roles::BLOCK) {
            let last = tree.children(around).filter(|&it| tree.is(it, Roles::UNIT)).last();
            if last.is_some_and(|it| tree.returns(it)) {
                return false;
            }
            is_in_branch = true;
        }
    }
    false
}

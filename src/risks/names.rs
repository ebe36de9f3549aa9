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

use rustc_hash::FxHashSet;

use super::bindings;
use super::intent::{Redirect, is_rewritten};
use super::model::{Meaning, Risk, RiskDetail, RiskKind};
use super::modules::Importers;
use super::outcome::Risks;
use super::renamed::{Renames, possible_aliases};
use super::sources::Sources;
use super::token::Token;
use crate::diff::{Diff, Place, Side, Sides, Subject};
use crate::syntax::{Location, MARKS, Reach, Roles, SyntaxTree, words};

/// A larger function is not searched for format strings, once for each of its renames.
const MOST_FUNCTION_NODES: usize = 16_384;

pub(super) fn check<'d>(
    diff: &'d Diff,
    renames: &Renames<'d>,
    importers: &Importers<'d>,
    risks: &mut Risks,
) {
    let mut checker = Checker {
        diff,
        renames,
        sources: Sources::new(renames),
        importers,
        unpaired: Sides::default(),
        redirected: Vec::new(),
    };
    let mut checked = FxHashSet::default();
    for &pair in &renames.all {
        let symbols = pair.map(|it| it.symbol().map(|symbol| (it.spot.file, symbol.name)));
        if !checked.insert(symbols) {
            continue;
        }
        let found = checker.risks_of(pair);
        // A local name is read at a glance. Other renames stay folded, and the risk shows the place.
        if !found.is_empty() && pair.new.is_local() || !checker.redirected.is_empty() {
            let renamed = pair.old.mentions().filter(|it| it.partner().is_some());
            risks.failed.extend(renamed.flat_map(Token::changes));
        }
        if pair.old.partner() != Some(pair.new) {
            let functions = [pair.old, pair.new].into_iter().filter_map(Token::parent);
            risks.failed.extend(functions.flat_map(Token::changes));
        }
        risks.found.extend(found);
        risks.redirected.append(&mut checker.redirected);
    }
    for rename in diff.changes.iter().filter_map(|it| it.rename()) {
        let mut tokens = rename.tokens.iter().filter_map(|&it| Token::pair(diff, it));
        let Some(declared) = tokens.next().filter(|it| !it.new.is_local()) else { continue };
        let elsewhere = tokens.filter(|it| it.new.spot.file != declared.new.spot.file);
        risks.found.extend(elsewhere.filter_map(|it| checker.captured_import(it, declared)));
    }
}

struct Checker<'d, 'r> {
    diff: &'d Diff,
    renames: &'r Renames<'d>,
    sources: Sources<'d, 'r>,
    importers: &'r Importers<'d>,
    /// The names of the declarations that only this side has, outside functions, and of its aliases.
    unpaired: Sides<OnceCell<FxHashSet<&'d str>>>,
    /// The uses that the rename at hand sends to another declaration, as it seems on purpose.
    redirected: Vec<Place>,
}

impl<'d> Checker<'d, '_> {
    fn risks_of(&mut self, renamed: Sides<Token<'d>>) -> Vec<Risk> {
        let mut found = Vec::from_iter(bindings::duplicate(renamed, self.renames));
        found.extend(bindings::stale_assignments(renamed));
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
        let Some(owner) =
            owner.filter(|&it| has_macros && new.tree.size(it) <= MOST_FUNCTION_NODES)
        else {
            return found;
        };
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
                    || is_named_argument(string, name)
                    || is_named_argument(before, name)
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
        let sources = uses.map(|it| self.sources.of(it));
        let risk = self.compare(uses, uses.old.text(), sources, uses.new.location())?;
        let is_cut_off =
            risk.kind == RiskKind::StaleName && self.sources.is_cut_off(uses.new, sources);
        let is_plain = uses.all(|it| !it.is_unscoped());
        if !is_plain || is_cut_off || !self.sources.are_credible(uses, sources) {
            return None;
        }
        let is_imported =
            self.importers.of(uses.new).named(uses.new.text(), uses.new.node()).is_some();
        if (Redirect { uses, sources, is_imported, renames: self.renames }).seems_meant() {
            self.redirected.push(uses.new.place());
            return None;
        }
        Some(risk)
    }

    /// An imported name is renamed where it is declared, and a use of it falls to a declaration here.
    fn captured_import(&self, uses: Sides<Token<'d>>, renamed: Sides<Token<'d>>) -> Option<Risk> {
        let captor = uses.new.at(uses.new.symbol().filter(|_| uses.old.symbol().is_none())?.name);
        self.importers.of(uses.old).named(uses.old.text(), uses.old.node())?;
        let is_plain = uses.all(|it| {
            it.is(Roles::IDENTIFIER) && !it.is_unscoped() && !it.is(Roles::ARGUMENT_NAME)
        });
        if !is_plain
            || self.renames.has(captor)
            || uses.new.may_not_mean(captor)
            || is_rewritten(uses.old, self.renames)
        {
            return None;
        }
        let meanings =
            Sides { old: renamed.old, new: captor }.map(|it| self.meaning_of_binding(it));
        let detail = RiskDetail::Name(meanings.transposed()?);
        Some(Risk::new(RiskKind::CapturedName, uses.new.location(), detail))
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
        // A module of that name elsewhere is the same module, opened again.
        if sources.old.is_none() && sources.new?.subject() == Subject::Module {
            return None;
        }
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
        if sources.transposed().is_some_and(|it| self.sources.are_one_thing(it)) {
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
        if side == Side::New && renamed.is_some_and(|it| has_namesake_member(uses.new, it)) {
            return None;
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
            let aliases = roots.clone().filter(|_| side == Side::New).flat_map(possible_aliases);
            let names = roots.flat_map(|root| {
                let symbols = root.tree.scopes().symbols_in(root.tree, SyntaxTree::ROOT).iter();
                symbols.filter(|it| it.reach != Reach::Local).map(move |it| root.at(it.name))
            });
            let stays = |it: &Token| {
                let is_same =
                    |other: Token| other.text() == it.text() && other.spot.file == it.spot.file;
                it.changes().next().is_none() && it.partner().is_none_or(is_same)
            };
            names.filter(|it| !stays(it)).map(Token::text).chain(aliases).collect()
        })
    }
}

/// Whether the type of a `renamed` member has one of the old name in another block, as for a trait.
fn has_namesake_member(token: Token, renamed: Token) -> bool {
    let owner = |tree: &SyntaxTree, name| {
        let declared = tree.declarations_at(tree.range(name).start).find(|it| it.name == name)?;
        Some((declared.kind, tree.hash(tree.owner(declared)?)))
    };
    let Some(own) = owner(renamed.tree, renamed.node()) else { return false };
    let mut names = token.tree.declarations().iter().map(|it| it.name);
    names.any(|it| token.tree.text(it) == token.text() && owner(token.tree, it) == Some(own))
}

/// Whether the macro that has a format string gives the name a value itself, as in `name = 1`.
fn is_named_argument(string: Token, name: &str) -> bool {
    // Between braces, each argument is a node of its own.
    let tree = string.tree;
    let body =
        tree.ancestors(string.node()).take(2).filter(|&it| tree.is(it, Roles::TOKENS)).last();
    let arguments = body.into_iter().flat_map(|it| tree.leaves(it));
    arguments.map(|it| string.at(it)).any(|it| it.text() == name && it.is_option())
}

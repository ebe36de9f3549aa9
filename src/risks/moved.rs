//! Compares what the free names of moved code mean at its two ends.
//!
//! ```text
//! a.py   from json import loads         b.py   from pickle import loads
//!        def read(s): loads(s)     to          def read(s): loads(s)        rebound
//! ```

use rustc_hash::FxHashSet;

use super::model::{Meaning, Risk, RiskDetail, RiskKind};
use super::modules::{Importer, Importers};
use super::outcome::Risks;
use super::token::Token;
use crate::diff::{ChangeKind, Detail, Diff, Side, Sides, Subject, units};
use crate::syntax::{Import, MARKS, Reach, Roles, Start};

/// Where a name gets its meaning.
#[derive(Clone, Copy)]
enum Origin<'a, 'd> {
    /// The token that first binds it.
    Declared(Token<'d>),
    Imported(&'a Import<'d>),
    Outside,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    /// The same, as far as syntax can tell.
    Same,
    /// Another declaration, which the author may have meant. The move is shown.
    Doubtful,
    Rebound,
}

pub(super) fn check<'d>(diff: &'d Diff, importers: &Importers<'d>, risks: &mut Risks) {
    for (index, change) in diff.changes.iter().enumerate() {
        let (ChangeKind::Move, Detail::Siblings(roots)) = (change.kind, &change.detail) else {
            continue;
        };
        for root in roots {
            let root = Token::pair(diff, *root);
            let is_code = |it: &Token| it.is(Roles::UNIT) && !it.is(Roles::IMPORT | Roles::COMMENT);
            let Some(root) = root.filter(|it| it.all(is_code)) else { continue };
            let files = root.map(|it| importers.of(it));
            if !(Ends { root, files, importers }).holds(&mut risks.found) {
                risks.failed.insert(index);
            }
        }
    }
}

/// The two ends of one moved statement or declaration.
struct Ends<'a, 'd> {
    root: Sides<Token<'d>>,
    files: Sides<&'a Importer<'d>>,
    importers: &'a Importers<'d>,
}

impl<'a, 'd> Ends<'a, 'd> {
    /// Whether every free name means the same. Adds a risk for each that plainly does not.
    fn holds(&self, risks: &mut Vec<Risk>) -> bool {
        let (root, mut holds) = (self.root.new, true);
        let mut same = FxHashSet::default();
        for new in root.tree.leaves(root.node()).map(|it| root.at(it)) {
            let is_key = new.is(Roles::ARGUMENT_NAME | Roles::KEY | Roles::BINDING);
            if !new.is(Roles::IDENTIFIER) || is_key || new.text() == MARKS.placeholder {
                continue;
            }
            let key = (new.text(), new.is(Roles::MEMBER), new.symbol().map(|it| it.name));
            if same.contains(&key) {
                continue;
            }
            let Some(old) = new.partner_in_place().filter(|it| it.text() == new.text()) else {
                continue;
            };
            let uses = Sides { old, new };
            let Some(origins) = uses.map(|it| self.origin(it)).transposed() else { continue };
            match self.compare(uses, origins) {
                Verdict::Same => _ = same.insert(key),
                Verdict::Doubtful => holds = false,
                Verdict::Rebound => {
                    let meanings = Sides::from_fn(|side| self.meaning(side, origins[side]));
                    let detail = RiskDetail::Name(meanings);
                    risks.push(Risk::new(RiskKind::ReboundName, new.location(), detail));
                    holds = false;
                }
            }
        }
        holds
    }

    /// `None` for what the moved code declares itself, and for a member of an unknown object.
    fn origin(&self, token: Token<'d>) -> Option<Origin<'a, 'd>> {
        let (root, tree) = (self.root[token.side].node(), token.tree);
        if token.is_unscoped() || !tree.contains(root, token.node()) {
            return None;
        }
        let binding = token.symbol().map(|it| token.at(it.name));
        let is_member = tree.is_member(token.node());
        let import = self.files[token.side].named(token.text(), token.node());
        let is_in =
            |import: &&Import| binding.is_none_or(|it| tree.contains(import.statement, it.node()));
        match (binding, import.filter(is_in)) {
            (_, Some(import)) if !is_member => {
                (!tree.contains(root, import.statement)).then_some(Origin::Imported(import))
            }
            (Some(binding), _) if tree.contains(root, binding.node()) => None,
            (Some(binding), _)
                if token.may_not_mean(binding)
                    || binding.tree.qualifier(binding.node()).is_some() =>
            {
                None
            }
            (Some(binding), _) => Some(Origin::Declared(binding)),
            (None, _) => {
                let is_unparsed = token.parent().is_some_and(|it| it.is(Roles::TOKENS));
                (!is_member && !is_unparsed).then_some(Origin::Outside)
            }
        }
    }

    fn compare(&self, uses: Sides<Token<'d>>, origins: Sides<Origin<'a, 'd>>) -> Verdict {
        // An import from the file at the other end means whatever the name means there.
        let is_from_other_end = |side: Side| match (origins[side], origins[side.other()]) {
            (_, Origin::Declared(binding)) if !is_global(binding) => false,
            (Origin::Imported(import), _) => {
                self.files[side].takes_from(import, &self.files[side.other()].module)
            }
            _ => false,
        };
        match (origins.old, origins.new) {
            _ if Side::BOTH.into_iter().any(is_from_other_end) => Verdict::Same,
            (Origin::Outside, Origin::Outside) => Verdict::Same,
            (Origin::Declared(old), Origin::Declared(new)) => compare_declarations(old, new),
            (Origin::Imported(old), Origin::Imported(new)) => self.compare_imports(old, new),
            (Origin::Declared(binding), Origin::Imported(import))
            | (Origin::Imported(import), Origin::Declared(binding)) => {
                self.compare_with_import(binding, import)
            }
            (Origin::Outside, Origin::Declared(new)) if new.is_local() => {
                // A built-in is called. Any other name that nothing declared may be mended by the move.
                if was_there(new) && uses.old.tree.is_called(uses.old.node()) {
                    Verdict::Rebound
                } else {
                    Verdict::Doubtful
                }
            }
            (Origin::Declared(old), Origin::Outside) if !is_global(old) => {
                if old.is_local() {
                    Verdict::Doubtful
                } else {
                    Verdict::Same
                }
            }
            (Origin::Outside, _) if self.sees_more(uses.old) => Verdict::Same,
            (_, Origin::Outside) if self.sees_more(uses.new) => Verdict::Same,
            (Origin::Outside, Origin::Declared(new)) if is_global(new) && was_there(new) => {
                Verdict::Rebound
            }
            (Origin::Outside, Origin::Imported(new)) if self.root.new.keeps(new) => {
                Verdict::Rebound
            }
            (Origin::Outside, _) => Verdict::Doubtful,
            (_, Origin::Outside) => Verdict::Rebound,
        }
    }

    /// Whether a name that its file neither declares nor imports can still be the project's own.
    fn sees_more(&self, token: Token) -> bool {
        let file = self.files[token.side];
        let modules = &file.tree.language().rules().modules;
        let is_in_a_path = |it: &Import| it.path.contains(&token.text());
        modules.packages
            || modules.global_types
            || modules.imports_everything
            || file.tree.is_broken()
            || file.imports.iter().any(|it| it.is_wildcard || is_in_a_path(it))
    }

    /// Whether its path is known to lie in the project, where one module may pass on another's names.
    fn is_own(&self, side: Side, import: &Import) -> bool {
        import.start != Start::Anywhere || self.files[side].module.shares_top_with(&import.path)
    }

    /// Whether it takes from a package of the project, as `@shop/core`, that the other end is in.
    fn names_other_end(&self, side: Side, import: &Import) -> bool {
        let package = import.path.iter().rev().nth(1);
        import.start == Start::Anywhere
            && package.is_some_and(|it| self.files[side.other()].module.is_in_folder(it))
    }

    fn compare_imports(&self, old: &Import, new: &Import) -> Verdict {
        let imports = Sides { old, new };
        let paths = Sides::from_fn(|side| {
            self.files[side].module.resolve(imports[side].start, &imports[side].path)
        });
        let modules = Sides::from_fn(|side| self.files[side].module.holder(&paths[side]));
        let is_within = |side: Side| {
            paths[side].ends_with(&paths[side.other()])
                || paths.old.last() == paths.new.last()
                    && modules[side].starts_with(modules[side.other()])
                    && !modules[side.other()].is_empty()
        };
        let is_from_own_package = |side: Side| {
            self.names_other_end(side, imports[side])
                && self.is_own(side.other(), imports[side.other()])
        };
        if Side::BOTH.into_iter().any(|side| is_within(side) || is_from_own_package(side)) {
            return Verdict::Same;
        }
        let is_own = Side::BOTH.into_iter().all(|side| self.is_own(side, imports[side]));
        let (has_one_name, was_there) =
            (paths.old.last() == paths.new.last(), self.root.new.keeps(new));
        // Two spellings of a path may meet, but two folders are two modules.
        let are_comparable =
            imports.all(|it| matches!(it.start, Start::Folder(_))) || old.start == new.start;
        match was_there {
            _ if is_own && has_one_name && !(was_there && are_comparable) => Verdict::Same,
            // The project may be that library, or pass its name on.
            _ if has_one_name && !self.is_own(Side::Old, old) && self.is_own(Side::New, new) => {
                Verdict::Doubtful
            }
            _ if has_one_name && self.is_own(Side::Old, old) && self.may_be_sibling(new) => {
                Verdict::Doubtful
            }
            true => Verdict::Rebound,
            false => Verdict::Doubtful,
        }
    }

    /// Whether an import at the new end may be of another package in the same repository.
    fn may_be_sibling(&self, import: &Import) -> bool {
        let has_scope = import.path.first().is_some_and(|it| it.starts_with(MARKS.scope_prefix));
        has_scope && self.files.all(|it| it.module.is_in_folder(&MARKS.packages_folder))
    }

    /// The one end declares the name, and the other imports it.
    fn compare_with_import(&self, binding: Token<'d>, import: &Import) -> Verdict {
        let (side, file) = (binding.side.other(), self.files[binding.side.other()]);
        if !is_global(binding) {
            let is_captured = binding.side == Side::New && binding.is_local() && was_there(binding);
            return if is_captured { Verdict::Rebound } else { Verdict::Doubtful };
        }
        let mut homes = [Some(binding), binding.partner()].into_iter().flatten();
        let is_tied = |home| {
            let home = &self.importers.of(home).module;
            file.takes_from(import, home) || home.is_named_in(&import.path)
        };
        if homes.any(is_tied) || self.is_own(side, import) || self.names_other_end(side, import) {
            return Verdict::Same;
        }
        let new_was_there = match side {
            Side::New => self.root.new.keeps(import),
            Side::Old => was_there(binding),
        };
        if new_was_there { Verdict::Rebound } else { Verdict::Doubtful }
    }

    fn meaning(&self, side: Side, origin: Origin) -> Meaning {
        match origin {
            Origin::Declared(binding) => {
                let today = if side == Side::Old { binding.partner() } else { Some(binding) };
                let name = today.unwrap_or(binding).location();
                Meaning::Declared { subject: binding.subject(), name, is_deleted: today.is_none() }
            }
            Origin::Imported(import) => self.files[side].describe(import, self.root[side]),
            Origin::Outside => Meaning::Outside,
        }
    }
}

fn is_global(binding: Token) -> bool {
    binding.symbol().is_some_and(|it| it.reach == Reach::Global)
}

/// Whether both versions have the binding, so that it was not written or deleted for the move.
fn was_there(binding: Token) -> bool {
    binding.changes().next().is_none()
}

/// Whether a declaration stands for a namesake in another module, as `type Node = tree::Node<u8>` does.
fn is_alias(binding: Token) -> bool {
    let tree = binding.tree;
    let mut tokens = units::own_tokens(tree, units::enclosing(tree, binding.node()));
    is_global(binding)
        && binding.subject() != Subject::Function
        && tokens.any(|it| tree.text(it) == binding.text() && tree.qualifier(it).is_some())
}

fn compare_declarations(old: Token, new: Token) -> Verdict {
    let bindings = Sides { old, new };
    let code = bindings.map(|it| it.tree.hash(units::enclosing(it.tree, it.node())));
    let is_same = old.mentions().filter(|it| it.binds()).filter_map(Token::partner).any(|it| {
        it.spot.file == new.spot.file && it.symbol().map(|it| it.name) == Some(new.node())
    });
    if is_same || code.old == code.new && !new.is_local() {
        return Verdict::Same;
    }
    if !bindings.all(|it| !is_alias(*it)) {
        return Verdict::Doubtful;
    }
    let values =
        bindings.map(|it| it.symbol().and_then(|it| it.value).map(|value| it.tree.hash(value)));
    let is_constant = |it: &Token| {
        let value = it.symbol().and_then(|it| it.value).map(|value| it.tree.unwrapped(value));
        matches!(it.subject(), Subject::Variable | Subject::Field)
            && !it.is_local()
            && value.is_some_and(|value| it.tree.is(value, Roles::LITERAL | Roles::STRING))
    };
    // Where files share their names, two declarations may be those of one thing.
    let modules = &new.tree.language().rules().modules;
    let is_rebound = match bindings.map(is_global) {
        _ if bindings.all(is_constant) => values.old != values.new,
        Sides { old: true, new: true } => was_there(old) && !modules.imports_everything,
        Sides { old: true, new: false } => new.is_local() && was_there(old),
        Sides { old: false, new: true } => old.is_local() && was_there(old),
        Sides { old: false, new: false } => false,
    };
    if is_rebound && was_there(new) { Verdict::Rebound } else { Verdict::Doubtful }
}

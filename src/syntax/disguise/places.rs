//! Follows code token by token, far enough to tell whether a statement may start at a place.
//!
//! ```text
//! case 1: ✓ do { ✓ step(); ✓ } ✗ while (more ? a : ✗ b); ✓
//! int rows[] = { ✗ {1, 2} ✗ }; ✓
//! ```

use serde::Deserialize;

use super::patterns::{EDGE, Symbol, Symbols, Vocabulary};

/// The tokens that matter for that. `grammars/disguises.toml` explains the fields.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Places<T> {
    pub boundaries: T,
    pub continuers: T,
    pub separators: T,
    enumerations: T,
    labels: T,
    label_ends: T,
    before_lists: T,
    before_bodies: T,
}

impl Places<String> {
    pub(super) fn symbols(&self, vocabulary: &mut Vocabulary) -> Places<Symbols> {
        Places {
            boundaries: vocabulary.symbols(&self.boundaries),
            continuers: vocabulary.symbols(&self.continuers),
            separators: vocabulary.symbols(&self.separators),
            enumerations: vocabulary.symbols(&self.enumerations),
            labels: vocabulary.symbols(&self.labels),
            label_ends: vocabulary.symbols(&self.label_ends),
            before_lists: vocabulary.symbols(&self.before_lists),
            before_bodies: vocabulary.symbols(&self.before_bodies),
        }
    }
}

/// One flag for each open bracket, the innermost in the lowest bit. Beyond 64, the outer ones are lost.
#[derive(Clone, Copy)]
struct Flags(u64);

impl Flags {
    fn innermost(self) -> bool {
        self.0 & 1 == 1
    }

    fn set_innermost(&mut self, flag: bool) {
        self.0 = self.0 & !1 | u64::from(flag);
    }

    fn push(&mut self, flag: bool) {
        self.0 = self.0 << 1 | u64::from(flag);
    }

    fn pop(&mut self) {
        self.0 >>= 1;
    }
}

/// Where the code has got to.
#[derive(Clone, Copy)]
pub(super) struct State {
    /// How many brackets are open.
    pub depth: isize,
    pub last: Symbol,
    pub is_between_statements: bool,
    is_enumeration: bool,
    is_label: bool,
    /// Which brackets hold arguments or values, and no statements.
    lists: Flags,
    /// In which brackets a statement is waiting for the part that follows its body.
    awaits_tail: Flags,
}

impl State {
    pub(super) const START: Self = Self {
        depth: 0,
        last: EDGE,
        is_between_statements: true,
        is_enumeration: false,
        is_label: false,
        lists: Flags(0),
        awaits_tail: Flags(0),
    };

    /// Between the items of an enumeration, a conditional may stand too.
    pub(super) fn is_in_enumeration(&self) -> bool {
        self.is_enumeration && !self.lists.innermost()
    }

    pub(super) fn pass(
        &mut self,
        symbol: Symbol,
        places: &Places<Symbols>,
        vocabulary: &Vocabulary,
    ) {
        let change = vocabulary.depth_change(symbol);
        let follows_boundary = places.boundaries.has(self.last);
        let is_boundary =
            places.boundaries.has(symbol) && (self.is_label || !places.label_ends.has(symbol));
        let was_in_list = self.lists.innermost();
        if follows_boundary || places.before_bodies.has(symbol) {
            self.awaits_tail.set_innermost(places.before_bodies.has(symbol));
        }
        if change > 0 {
            let opens_values =
                places.before_lists.has(self.last) || was_in_list && follows_boundary;
            self.lists.push(!is_boundary || opens_values);
            self.awaits_tail.push(false);
        } else if change < 0 {
            self.lists.pop();
            self.awaits_tail.pop();
        } else if is_boundary {
            // So a bracket that is left open spoils only its own statement.
            self.lists.set_innermost(false);
        }
        let closes_list = change < 0 && was_in_list;
        self.is_between_statements =
            is_boundary && !closes_list && !self.lists.innermost() && !self.awaits_tail.innermost();
        let ends_statement = is_boundary && change <= 0;
        self.is_enumeration = places.enumerations.has(symbol) && !was_in_list
            || self.is_enumeration && !ends_statement;
        self.is_label = places.labels.has(symbol) || self.is_label && !is_boundary;
        (self.depth, self.last) = (self.depth + change, symbol);
    }
}

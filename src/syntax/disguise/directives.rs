//! Hides the lines of a preprocessor that stand where a grammar takes none.
//!
//! ```text
//! «#ifdef WIDE»            A grammar takes a conditional only around whole statements. Of any other
//! if (wide(a)) {           it is shown the branches without their directives, or only the first
//! «#else                   branch if they do not add up to code.
//! if (narrow(a)) {
//! #endif»
//! ```

use std::ops::Range;

use serde::Deserialize;

use super::patterns::{DIRECTIVE, INTERRUPTION, Symbols, Token, Vocabulary};
use super::places::{Places, State};

/// `grammars/disguises.toml` explains the fields.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Preprocessor {
    pub mark: String,
    opens: Vec<String>,
    branches: Vec<String>,
    closes: Vec<String>,
    pub definer: String,
    places: Places<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Opens,
    Branches,
    Closes,
    Other,
}

impl Preprocessor {
    pub(super) fn part(&self, directive: &str) -> Part {
        let rest = directive[self.mark.len()..].trim_ascii_start();
        let word = rest.split(|it: char| !it.is_ascii_alphabetic()).next().unwrap_or_default();
        let parts = [
            (&self.opens, Part::Opens),
            (&self.branches, Part::Branches),
            (&self.closes, Part::Closes),
        ];
        let found = parts.into_iter().find(|(words, _)| words.iter().any(|it| it == word));
        found.map_or(Part::Other, |(_, part)| part)
    }

    pub(super) fn places(&self, vocabulary: &mut Vocabulary) -> Places<Symbols> {
        self.places.symbols(vocabulary)
    }
}

/// A conditional, or any other directive by itself.
struct Conditional {
    lines: Vec<Range<usize>>,
    entry: State,
    after_first_branch: Option<State>,
    /// The least depth of brackets in it.
    least_depth: isize,
    is_placed: bool,
    /// Its branches, one after the other, are code too.
    adds_up: bool,
}

/// The ranges to hide.
pub(super) fn misplaced(
    tokens: &[Token],
    part: impl Fn(&Token) -> Part,
    places: &Places<Symbols>,
    vocabulary: &Vocabulary,
) -> Vec<Range<usize>> {
    let mut state = State::START;
    let (mut all, mut open) = (Vec::<Conditional>::new(), Vec::<usize>::new());
    // Those with a line since the last token of code.
    let mut recent = Vec::<usize>::new();
    for token in tokens {
        if ![DIRECTIVE, INTERRUPTION].contains(&token.symbol) {
            for index in recent.drain(..) {
                all[index].is_placed &= !places.continuers.has(token.symbol);
            }
            state.pass(token.symbol, places, vocabulary);
            if let Some(&index) = open.last() {
                all[index].least_depth = all[index].least_depth.min(state.depth);
            }
            continue;
        }
        let (part, is_boundary) = (part(token), state.is_between_statements);
        let is_between_items = places.separators.has(state.last);
        let is_placed = match state.is_in_enumeration() {
            true => part != Part::Other && (is_boundary || is_between_items),
            false => is_boundary,
        };
        let index = match (part, open.last()) {
            (Part::Branches | Part::Closes, Some(&index)) => index,
            _ => {
                open.extend((part == Part::Opens).then_some(all.len()));
                all.push(Conditional::new(state, is_placed));
                all.len() - 1
            }
        };
        let conditional = &mut all[index];
        conditional.lines.push(token.range.clone());
        recent.push(index);
        if conditional.lines.len() > 1 {
            let is_balanced = state.depth == conditional.entry.depth
                && conditional.least_depth == conditional.entry.depth;
            conditional.is_placed &= is_balanced && is_placed;
            conditional.adds_up &= is_balanced && (is_boundary || is_between_items);
            let after_first_branch = *conditional.after_first_branch.get_or_insert(state);
            state = if part == Part::Closes { after_first_branch } else { conditional.entry };
            open.pop_if(|_| part == Part::Closes);
        }
    }
    // A conditional that never ends is an error, and stays one.
    open.into_iter().for_each(|index| all[index].is_placed = true);
    all.into_iter().filter(|it| !it.is_placed).flat_map(Conditional::hidden).collect()
}

impl Conditional {
    fn new(entry: State, is_placed: bool) -> Self {
        let (lines, least_depth) = (Vec::new(), entry.depth);
        Self { lines, entry, after_first_branch: None, least_depth, is_placed, adds_up: true }
    }

    fn hidden(self) -> Vec<Range<usize>> {
        match &self.lines[..] {
            [first, second, .., last] if !self.adds_up => {
                vec![first.clone(), second.start..last.end]
            }
            _ => self.lines,
        }
    }
}

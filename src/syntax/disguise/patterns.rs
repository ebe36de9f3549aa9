//! Patterns of tokens, as `grammars/disguises.toml` writes and explains them.
//!
//! ```text
//! pattern   $boundary «$macro» $type        code   ; «LIB_API» void run();
//! ```

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lexer::{Class, Lexeme};
use crate::syntax::MARKS;

/// What a pattern sees of a token: which of the words and signs in the rules it is, or else its class.
pub(super) type Symbol = u8;

/// The classes that need no definition. Each one's index is its symbol.
const BUILT_IN: [&str; 8] =
    ["$name", "$macro", "$number", "$string", "$sign", "$directive", "$edge", "$interruption"];
const NAME: Symbol = 0;
pub(super) const MACRO: Symbol = 1;
const NUMBER: Symbol = 2;
const STRING: Symbol = 3;
const SIGN: Symbol = 4;
pub(super) const DIRECTIVE: Symbol = 5;
pub(super) const EDGE: Symbol = 6;
/// A directive in the middle of a statement, once it has been passed.
pub(super) const INTERRUPTION: Symbol = 7;
/// A shorter name in capitals is more often a type's parameter, such as `T` or `T1`.
pub(super) const SHORTEST_MACRO: usize = 3;
const GROUP_MARK: char = '…';

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub range: Range<usize>,
    pub symbol: Symbol,
    pub starts_line: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Symbols([u128; 2]);

impl Symbols {
    #[inline]
    pub(super) fn has(&self, symbol: Symbol) -> bool {
        self.0[usize::from(symbol >> 7)] >> (symbol & 127) & 1 == 1
    }

    pub(super) fn add(&mut self, symbol: Symbol) {
        self.0[usize::from(symbol >> 7)] |= 1 << (symbol & 127);
    }
}

/// The symbols of one language.
#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    known: FxHashMap<String, Symbol>,
    /// For each symbol, 1 if it opens a bracket and -1 if it closes one.
    depths: Vec<isize>,
    classes: BTreeMap<String, String>,
}

impl Vocabulary {
    pub(super) fn new(classes: BTreeMap<String, String>) -> Self {
        let mut new = Self { classes, ..Self::default() };
        BUILT_IN.into_iter().for_each(|name| _ = new.intern(name));
        MARKS.brackets.iter().for_each(|bracket| _ = new.intern(bracket));
        // A word that any class lists is a keyword.
        for members in new.classes.clone().values() {
            new.symbols(members);
        }
        new
    }

    fn intern(&mut self, text: &str) -> Symbol {
        if let Some(&symbol) = self.known.get(text) {
            return symbol;
        }
        assert!(!text.starts_with('$') || BUILT_IN.contains(&text), "no class is named {text}");
        let symbol = Symbol::try_from(self.known.len()).expect("the rules have few enough words");
        self.known.insert(text.to_owned(), symbol);
        self.depths.push(MARKS.depth_change(text));
        symbol
    }

    /// The symbols of some words, signs and classes, with blanks between them.
    pub(super) fn symbols(&mut self, members: &str) -> Symbols {
        let mut element = Element::default();
        members.split_whitespace().for_each(|member| self.add(member, &mut element));
        element.symbols
    }

    fn add(&mut self, member: &str, element: &mut Element) {
        if let Some(class) = member.strip_prefix('$').and_then(|it| self.classes.get(it).cloned()) {
            class.split_whitespace().for_each(|member| self.add(member, element));
        } else if let Some((opener, closer)) = member.split_once(GROUP_MARK) {
            let twice = self.intern(&closer.repeat(2));
            element.groups.push(Group { ends: [opener, closer].map(|it| self.intern(it)), twice });
        } else {
            element.symbols.add(self.intern(member));
        }
    }

    #[inline]
    pub(super) fn depth_change(&self, symbol: Symbol) -> isize {
        self.depths[usize::from(symbol)]
    }

    pub(super) fn is_keyword(&self, word: &str) -> bool {
        self.known.contains_key(word)
    }

    pub(super) fn token(&self, text: &str, lexeme: Lexeme) -> Token {
        let Lexeme { range, class, starts_line } = lexeme;
        let text = &text[range.clone()];
        let known = || self.known.get(text).copied();
        let symbol = match class {
            Class::Number => NUMBER,
            Class::String => STRING,
            Class::Word => known().unwrap_or(if is_like_macro(text) { MACRO } else { NAME }),
            _ => known().unwrap_or(SIGN),
        };
        Token { range, symbol, starts_line }
    }

    fn element(&mut self, written: &str) -> Element {
        let mut element = Element::default();
        if let Some(starts_line) = [("$newline", true), ("$sameline", false)]
            .into_iter()
            .find_map(|(name, it)| (name == written).then_some(it))
        {
            return Element { starts_line: Some(starts_line), ..element };
        }
        let is_repeated = |rest: &&str| !rest.is_empty() && !rest.ends_with(['|', '^']);
        let mut members = written;
        if let Some(rest) = written.strip_suffix(['?', '*']).filter(is_repeated) {
            (members, element.is_optional, element.repeats) = (rest, true, written.ends_with('*'));
        }
        if let Some(rest) = members.strip_prefix('^').filter(|rest| !rest.is_empty()) {
            (members, element.is_negated) = (rest, true);
        }
        members.split('|').for_each(|member| self.add(member, &mut element));
        element
    }

    pub(super) fn pattern(&mut self, written: &str) -> Pattern {
        let parts = written.split(['«', '»']).map(|part| {
            part.split_whitespace().map(|element| self.element(element)).collect::<Vec<_>>()
        });
        let [mut before, marked, after] =
            <[_; 3]>::try_from(parts.collect::<Vec<_>>()).expect("a pattern marks one part");
        before.reverse();
        Pattern {
            predecessors: predecessors(&before),
            before,
            marked: marked.len(),
            ahead: [marked, after].concat(),
        }
    }
}

pub(super) fn is_in_capitals(word: &str) -> bool {
    !word.bytes().any(|it| it.is_ascii_lowercase() || !it.is_ascii())
}

/// In capitals, or of those names that are kept for the compiler: `__packed`, `_In_`.
fn is_like_macro(word: &str) -> bool {
    let is_reserved = word.starts_with("__") || word.starts_with('_') && word.ends_with('_');
    word.len() >= SHORTEST_MACRO && (is_in_capitals(word) || is_reserved)
}

#[derive(Clone, Copy, Debug)]
struct Group {
    ends: [Symbol; 2],
    /// Two closers that are read as one sign: `>>`.
    twice: Symbol,
}

#[derive(Clone, Debug, Default)]
struct Element {
    symbols: Symbols,
    groups: Vec<Group>,
    /// It takes any other token, or all of a pair of brackets.
    is_negated: bool,
    is_optional: bool,
    repeats: bool,
    /// It takes nothing, and only asks whether a line starts here.
    starts_line: Option<bool>,
}

#[derive(Debug)]
pub(super) struct Pattern {
    /// Nearest first.
    before: Vec<Element>,
    /// The symbols that can come directly before the marked part.
    predecessors: Symbols,
    ahead: Vec<Element>,
    /// How many of those ahead are marked.
    marked: usize,
}

fn predecessors(before: &[Element]) -> Symbols {
    let mut symbols = Symbols::default();
    for element in before.iter().filter(|it| it.starts_line.is_none()) {
        if element.is_negated {
            break;
        }
        symbols.0 = [0, 1].map(|half| symbols.0[half] | element.symbols.0[half]);
        for group in &element.groups {
            symbols.add(group.ends[1]);
            symbols.add(group.twice);
        }
        if !element.is_optional {
            return symbols;
        }
    }
    Symbols([u128::MAX; 2])
}

/// The tokens on one side of a place, nearest first.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub vocabulary: &'a Vocabulary,
    /// The steps that all patterns together may still take.
    pub fuel: &'a Cell<usize>,
    pub before: &'a [Token],
    pub ahead: &'a [Token],
    pub is_backward: bool,
}

impl Pattern {
    /// Whether its marked part can start with `symbol`.
    pub(super) fn may_start_with(&self, symbol: Symbol) -> bool {
        let first = &self.ahead[0];
        first.is_optional
            || first.symbols.has(symbol) != first.is_negated
            || first.groups.iter().any(|group| group.ends[0] == symbol)
    }

    /// One token back rules most places out.
    #[inline]
    pub(super) fn may_follow(&self, symbol: Symbol) -> bool {
        self.predecessors.has(symbol)
    }

    /// How many of the tokens ahead it marks, if it fits here.
    pub(super) fn marks(&self, view: View) -> Option<usize> {
        let behind = View { is_backward: true, ..view };
        let marked = view.fit(&self.ahead, 0, self.ahead.len() - self.marked)?;
        behind.fit(&self.before, 0, 0).and(Some(marked).filter(|&it| it > 0))
    }
}

impl View<'_> {
    fn symbol(&self, at: usize) -> Option<Symbol> {
        self.fuel.set(self.fuel.get().checked_sub(1)?);
        let tokens = if self.is_backward { self.before } else { self.ahead };
        let index = |at| if self.is_backward { tokens.len() - 1 - at } else { at };
        if at < tokens.len() {
            Some(tokens[index(at)].symbol)
        } else {
            (at == tokens.len()).then_some(EDGE)
        }
    }

    /// Fits `elements` from `at` on, and says where the last `unmarked` of them begin.
    fn fit(&self, elements: &[Element], at: usize, unmarked: usize) -> Option<usize> {
        let Some((first, rest)) = elements.split_first() else { return Some(at) };
        let go_on = |next| {
            let end = self.fit(rest, next, unmarked)?;
            Some(if elements.len() == unmarked { at } else { end })
        };
        if !first.is_optional {
            return go_on(self.take(first, at)?);
        }
        let most = if first.repeats { usize::MAX } else { 1 };
        let ends = std::iter::successors(self.take(first, at), |&end| self.take(first, end));
        ends.take(most).collect::<Vec<_>>().into_iter().rev().chain([at]).find_map(go_on)
    }

    fn take(&self, element: &Element, at: usize) -> Option<usize> {
        if let Some(wanted) = element.starts_line {
            let next = match at.checked_sub(1) {
                Some(passed) if self.is_backward => self.before.iter().rev().nth(passed),
                _ => self.ahead.get(at),
            };
            return (next.is_none_or(|it| it.starts_line) == wanted).then_some(at);
        }
        let symbol = self.symbol(at)?;
        if element.is_negated {
            let is_other = !element.symbols.has(symbol) && symbol != EDGE;
            return is_other.then(|| self.past_brackets(at))?;
        }
        let opens = |group: &&Group| {
            group.ends[usize::from(self.is_backward)] == symbol
                || self.is_backward && group.twice == symbol
        };
        match element.groups.iter().find(opens) {
            Some(_) if self.vocabulary.depth_change(symbol) != 0 => self.past_brackets(at),
            Some(group) => self.past_angles(group, at),
            None => element.symbols.has(symbol).then_some(at + 1),
        }
    }

    /// The end of a token, or of the brackets that it opens. `None` if it closes some.
    fn past_brackets(&self, mut at: usize) -> Option<usize> {
        let mut depth = 0_usize;
        loop {
            let change = self.vocabulary.depth_change(self.symbol(at)?);
            depth = depth.checked_add_signed(if self.is_backward { -change } else { change })?;
            at += 1;
            if depth == 0 {
                return Some(at);
            }
        }
    }

    /// The same for brackets that may as well be operators, and so do not reach past a statement.
    fn past_angles(&self, group: &Group, mut at: usize) -> Option<usize> {
        let terminator = self.vocabulary.known.get(&MARKS.terminator).copied();
        let mut depth = 0_usize;
        loop {
            let change = match self.symbol(at).filter(|&it| Some(it) != terminator)? {
                symbol if symbol == group.ends[0] => 1,
                symbol if symbol == group.ends[1] => -1,
                symbol if symbol == group.twice => -2,
                _ => 0,
            };
            let next = depth.checked_add_signed(if self.is_backward { -change } else { change });
            // The second half of `>>` may close other brackets.
            depth = next.or((depth == 1 && !self.is_backward).then_some(0))?;
            at = self.past_brackets(at)?;
            if depth == 0 {
                return Some(at);
            }
        }
    }
}

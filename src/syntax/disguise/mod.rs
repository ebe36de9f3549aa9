//! Shows a grammar other text in place of valid code that it would reject.
//!
//! ```text
//! the file     LIB_API void run(int step LIB_UNUSED);
//! the parser           void run(int step           );
//! ```
//!
//! Every byte keeps its offset, and the tree gets its text from the file. What was hidden comes back
//! as plain tokens, so a change to it is seen like any other. A disguise depends on the text alone,
//! never on a parse, so parsing in pieces or after an edit gives the tree of a fresh parse.

mod book;
mod clues;
mod directives;
mod lexer;
mod patterns;
mod places;

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use rustc_hash::FxHashSet;

pub(super) use self::book::Cover;
use self::book::{Chapter, Effect, Rulebook};
use self::directives::{Part, Preprocessor};
use self::lexer::{Class, Lexeme};
use self::patterns::{DIRECTIVE, EDGE, MACRO, SHORTEST_MACRO, Token, View, is_in_capitals};
use super::{Language, MARKS, Roles};

/// Patterns may look at each token this many times. Real code takes a few, and unclosed brackets
/// would take one for each token after them.
const STEPS_PER_TOKEN: usize = 200;
/// It means nothing inside a string or the body of a macro.
const MASK: Cover = Cover::Filled(b'_');

/// The parts of one text that the parser does not see as they are.
#[derive(Debug, Default)]
pub(super) struct Disguise {
    /// Sorted and disjoint.
    pub patches: Vec<(Range<usize>, Cover)>,
    rules: Option<&'static Rulebook>,
}

impl Disguise {
    pub(super) fn of(text: &str, language: &Language) -> Self {
        let mut disguise = Self { patches: here_documents(text, language), rules: None };
        let Some(chapter) = Chapter::of(language.name()) else { return disguise };
        for range in clues::passages_with(text, &chapter.clues) {
            let rules = *disguise.rules.get_or_insert_with(|| chapter.rules());
            let short_macros = FxHashSet::default();
            Search { text, rules, patches: &mut disguise.patches, short_macros }.read(range);
        }
        disguise.patches.sort_by_key(|(range, _)| (range.start, usize::MAX - range.end));
        disguise.patches.dedup_by(|inner, outer| inner.0.start < outer.0.end);
        disguise
    }

    /// What the parser is to read.
    pub(super) fn applied<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.patches.is_empty() {
            return text.into();
        }
        let (mut shown, joiner) = (String::with_capacity(text.len()), &MARKS.layout.line_joiner);
        for (range, cover) in &self.patches {
            shown.push_str(&text[shown.len()..range.start]);
            let filler = if let Cover::Filled(filler) = cover { *filler } else { b' ' };
            let bytes = &text.as_bytes()[range.clone()];
            let is_break = |at: usize| matches!(bytes.get(at), Some(b'\n' | b'\r'));
            shown.extend((0..bytes.len()).map(|at| {
                let joins = is_break(at + 1) && bytes[at..].starts_with(joiner.as_bytes());
                let stays =
                    is_break(at) || joins && !matches!(cover, Cover::Statement | Cover::Text);
                char::from(if stays { bytes[at] } else { filler })
            }));
        }
        (shown + &text[self.patches[self.patches.len() - 1].0.end..]).into()
    }

    /// The first hidden text that lies in `range`.
    #[inline]
    pub(super) fn hidden_in(&self, range: Range<usize>) -> Option<(Range<usize>, Cover)> {
        let later = &self.patches[self.patches.partition_point(|it| it.0.start < range.start)..];
        let mut inside = later.iter().take_while(|it| it.0.end <= range.end);
        inside.find(|it| !matches!(it.1, Cover::Filled(_))).cloned()
    }

    /// The tokens of some hidden text, each with the name of its kind.
    pub(super) fn tokens<'a>(
        &self,
        text: &'a str,
        range: Range<usize>,
    ) -> Vec<(Range<usize>, &'a str, Roles)> {
        let Some(rules) = self.rules else { return Vec::new() };
        let token = |Lexeme { range, class, .. }| {
            let roles = match class {
                Class::Word if rules.vocabulary.is_keyword(&text[range.clone()]) => Roles::empty(),
                Class::Word => Roles::NAMED | Roles::IDENTIFIER,
                Class::Number => Roles::NAMED | Roles::LITERAL,
                Class::String => Roles::NAMED | Roles::STRING,
                Class::Comment => Roles::NAMED | Roles::COMMENT | Roles::UNIT,
                Class::Joiner => Roles::OPTIONAL,
                Class::Sign => Roles::empty(),
            };
            let kind = rules.kinds.get(&class).filter(|_| roles.contains(Roles::NAMED));
            (range.clone(), kind.map_or(&text[range], String::as_str), roles)
        };
        rules.spelling.lex(text, range).map(token).collect()
    }
}

/// Shows the opener of each unusual here-document as an operand, and hides its text.
fn here_documents(text: &str, language: &Language) -> Vec<(Range<usize>, Cover)> {
    let Some(rules) = language.here_documents() else { return Vec::new() };
    let mut patches = Vec::new();
    for document in rules.unusual(text) {
        let parts = rules.stand_in(&document.opener).into_iter();
        patches.extend(parts.map(|(part, sign)| (part, Cover::Filled(sign))));
        patches.push((document.body, Cover::Text));
    }
    patches.retain(|(range, _)| !range.is_empty());
    patches.sort_by_key(|(range, _)| range.start);
    patches
}

struct Search<'a> {
    text: &'a str,
    rules: &'a Rulebook,
    patches: &'a mut Vec<(Range<usize>, Cover)>,
    /// The macros defined so far whose names are too short to be known as such: `X`, `XX`.
    short_macros: FxHashSet<&'a str>,
}

impl Search<'_> {
    fn read(&mut self, range: Range<usize>) {
        let Self { text, rules, .. } = *self;
        let (mut tokens, mut starts_line) = (Vec::new(), false);
        let mut lexemes = rules.spelling.lex(text, range).peekable();
        while let Some(lexeme) = lexemes.next() {
            starts_line |= lexeme.starts_line;
            if matches!(lexeme.class, Class::Comment | Class::Joiner) {
                continue;
            }
            let lexeme = Lexeme { starts_line: std::mem::take(&mut starts_line), ..lexeme };
            tokens.push(match &rules.preprocessor {
                Some((it, _)) if lexeme.starts_line && text[lexeme.range.clone()] == it.mark => {
                    let rest = std::iter::from_fn(|| lexemes.next_if(|it| !it.starts_line));
                    let line = std::iter::once(lexeme).chain(rest).collect();
                    self.read_directive(line, it)
                }
                _ if self.short_macros.contains(&text[lexeme.range.clone()]) => {
                    Token { range: lexeme.range, symbol: MACRO, starts_line: lexeme.starts_line }
                }
                _ => rules.vocabulary.token(text, lexeme),
            });
        }
        let shown = self.apply_patterns(&tokens);
        if let Some((preprocessor, places)) = &rules.preprocessor {
            let part = |token: &Token| preprocessor.part(&text[token.range.clone()]);
            let hidden = directives::misplaced(&shown, part, places, &rules.vocabulary);
            self.patches.extend(hidden.into_iter().map(|range| (range, Cover::Statement)));
        }
    }

    /// Makes one token of a line for the preprocessor.
    fn read_directive(&mut self, mut line: Vec<Lexeme>, preprocessor: &Preprocessor) -> Token {
        let Self { text, rules, .. } = *self;
        while line.pop_if(|last| last.class == Class::Comment).is_some() {}
        let range = line[0].range.start..line[line.len() - 1].range.end;
        if preprocessor.part(&text[range.clone()]) == Part::Other {
            if let [_, verb, name, ..] = &line[..]
                && text[verb.range.clone()] == preprocessor.definer
                && name.range.len() < SHORTEST_MACRO
                && is_in_capitals(&text[name.range.clone()])
            {
                self.short_macros.insert(&text[name.range.clone()]);
            }
            // The grammars end a macro's body at a comment, wherever that is.
            for mark in rules.spelling.block_comment.iter().flatten() {
                self.mask(range.clone(), mark);
            }
            let mut lines = text[range.clone()].lines().rev().skip(1);
            if lines.any(|it| !it.ends_with(&MARKS.layout.line_joiner)) {
                self.patches.push((range.clone(), Cover::Statement));
            }
        } else {
            line.retain(|it| !matches!(it.class, Class::Comment | Class::Joiner));
            let token = |it| rules.vocabulary.token(text, it);
            self.apply_patterns(&line.into_iter().map(token).collect::<Vec<_>>());
        }
        Token { range, symbol: DIRECTIVE, starts_line: true }
    }

    /// Returns the tokens that are still shown. A pattern looks back only at those.
    fn apply_patterns(&mut self, mut ahead: &[Token]) -> Vec<Token> {
        let (rules, fuel) = (self.rules, &Cell::new(STEPS_PER_TOKEN * ahead.len()));
        let (vocabulary, mut shown) = (&rules.vocabulary, Vec::<Token>::with_capacity(ahead.len()));
        while let Some(next) = ahead.first() {
            let view = View { vocabulary, fuel, before: &shown, ahead, is_backward: false };
            let last = shown.last().map_or(EDGE, |it| it.symbol);
            let mut candidates =
                rules.starting_with(next.symbol).filter(|it| it.0.may_follow(last));
            let found = candidates.find_map(|(pattern, effect)| {
                let marked = ahead.get(..pattern.marks(view)?)?;
                marked.iter().all(|it| it.symbol != DIRECTIVE).then_some((marked, effect))
            });
            let Some((marked, effect)) = found else {
                let symbol = rules.symbol_in_place(next.symbol, last);
                shown.push(Token { symbol, ..next.clone() });
                ahead = &ahead[1..];
                continue;
            };
            self.patch(next.range.start..marked[marked.len() - 1].range.end, effect);
            match effect {
                Effect::Cover(Cover::Hidden | Cover::Statement | Cover::Text) => {}
                Effect::Cover(Cover::Filled(_)) => shown.push(next.clone()),
                Effect::Keep | Effect::Precede(_) | Effect::Mask(_) => {
                    shown.extend_from_slice(marked)
                }
            }
            ahead = &ahead[marked.len()..];
        }
        shown
    }

    fn patch(&mut self, marked: Range<usize>, effect: &Effect) {
        match effect {
            Effect::Keep => {}
            Effect::Cover(cover) => self.patches.push((marked, *cover)),
            Effect::Precede(sign) => {
                if self.text[..marked.start].ends_with([' ', '\t']) {
                    self.patches.push((marked.start - 1..marked.start, Cover::Filled(*sign)));
                }
            }
            Effect::Mask(part) => self.mask(marked, part),
        }
    }

    fn mask(&mut self, range: Range<usize>, part: &str) {
        for (at, _) in self.text[range.clone()].match_indices(part) {
            let start = range.start + at;
            self.patches.push((start..start + part.len(), MASK));
        }
    }
}

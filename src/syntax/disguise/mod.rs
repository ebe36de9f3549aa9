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
mod directives;
mod lexer;
mod patterns;

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

pub(super) use self::book::Cover;
use self::book::{Chapter, Rulebook};
use self::directives::Part;
use self::lexer::{Class, Lexeme};
use self::patterns::{DIRECTIVE, Token, View};
use super::{Language, MARKS, Roles, is_blank};

/// Patterns may look at each token this many times. Real code takes a few, and unclosed brackets
/// would take one for each token after them.
const STEPS_PER_TOKEN: usize = 200;
/// In a clue it stands for a name.
const ANY_NAME: u8 = b'*';

/// The parts of one text that the parser does not see as they are.
#[derive(Debug, Default)]
pub(super) struct Disguise {
    /// Sorted and disjoint.
    pub patches: Vec<(Range<usize>, Cover)>,
    rules: Option<&'static Rulebook>,
}

impl Disguise {
    pub(super) fn of(text: &str, language: &Language) -> Self {
        let Some(chapter) = Chapter::of(language.name()) else { return Self::default() };
        let mut disguise = Self::default();
        for range in paragraphs_with(text, &chapter.clues) {
            let rules = *disguise.rules.get_or_insert_with(|| chapter.rules());
            Search { text, rules, patches: &mut disguise.patches }.read(range);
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
                let stays = is_break(at) || joins && *cover != Cover::Statement;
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

/// The runs of lines between empty ones that hold a clue, in order. A piece of a file that is parsed
/// alone is made of whole paragraphs.
fn paragraphs_with(text: &str, clues: &[&str]) -> Vec<Range<usize>> {
    if clues.is_empty() {
        return std::iter::once(0..text.len()).collect();
    }
    let mut places: Vec<_> = clues.iter().flat_map(|clue| places_of(text, clue)).collect();
    places.sort_unstable();
    let is_solid = |line: &&str| !line.trim_ascii().is_empty();
    let mut paragraphs = Vec::<Range<usize>>::new();
    for at in places {
        if paragraphs.last().is_none_or(|last| last.end <= at) {
            let line = text[..at].rfind('\n').map_or(0, |it| it + 1);
            let above = text[..line].split_inclusive('\n').rev().take_while(is_solid);
            let below = text[line..].split_inclusive('\n').take_while(is_solid);
            let (above, below): (usize, usize) =
                (above.map(str::len).sum(), below.map(str::len).sum());
            paragraphs.push(line - above..line + below);
        }
    }
    paragraphs
}

/// In a clue, a space stands for any blanks or none.
fn places_of<'a>(text: &'a str, clue: &'a str) -> impl Iterator<Item = usize> + 'a {
    let (text, clue) = (text.as_bytes(), clue.as_bytes());
    let head = 1 + clue[1..].iter().take_while(|it| ![b' ', ANY_NAME].contains(it)).count();
    let fits = move |&start: &usize| {
        let step = |at: usize, &wanted: &u8| {
            let run =
                |belongs: fn(u8) -> bool| text[at..].iter().take_while(|&&it| belongs(it)).count();
            match wanted {
                b' ' => Some(at + run(is_blank)),
                ANY_NAME => Some(run(lexer::is_in_word)).filter(|&it| it > 0).map(|it| at + it),
                _ => (text.get(at) == Some(&wanted)).then_some(at + 1),
            }
        };
        clue[head..].iter().try_fold(start + head, step).is_some()
    };
    memchr::memmem::find_iter(text, &clue[..head]).filter(fits)
}

struct Search<'a> {
    text: &'a str,
    rules: &'a Rulebook,
    patches: &'a mut Vec<(Range<usize>, Cover)>,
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
                    self.read_directive(line, |directive| it.part(directive))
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
    fn read_directive(&mut self, mut line: Vec<Lexeme>, part: impl Fn(&str) -> Part) -> Token {
        let Self { text, rules, .. } = *self;
        while line.pop_if(|last| last.class == Class::Comment).is_some() {}
        let range = line[0].range.start..line[line.len() - 1].range.end;
        if part(&text[range.clone()]) == Part::Other {
            // The grammars end a macro's body at a comment, wherever that is.
            for opener in rules.spelling.comment_openers(&text[range.clone()]) {
                let opener = range.start + opener.start..range.start + opener.end;
                self.patches.push((opener, Cover::Filled(b'_')));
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
        let (vocabulary, mut shown) = (&rules.vocabulary, Vec::with_capacity(ahead.len()));
        while let Some(next) = ahead.first() {
            let view = View { vocabulary, fuel, before: &shown, ahead, is_backward: false };
            let found = rules.starting_with(next.symbol).find_map(|(pattern, cover)| {
                let marked = ahead.get(..pattern.marks(view)?)?;
                marked.iter().all(|it| it.symbol != DIRECTIVE).then_some((marked, *cover))
            });
            if let Some((marked, cover)) = found {
                self.patches.push((next.range.start..marked[marked.len() - 1].range.end, cover));
            }
            if matches!(found, None | Some((_, Cover::Filled(_)))) {
                shown.push(next.clone());
            }
            ahead = &ahead[found.map_or(1, |(marked, _)| marked.len())..];
        }
        shown
    }
}

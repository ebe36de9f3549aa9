//! Turns the blocks that pulldown-cmark finds into a tree. The text of each block is one leaf.
//!
//! ```text
//! # Usage          section: a mark, a title, and all up to the next heading of its level
//! - Run *it*.      item: a mark and a paragraph
//! ```

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use super::builder::Builder;
use super::embed::Guest;
use super::kinds::Kind;
use super::rules::Format;
use crate::syntax::tree::Node;
use crate::syntax::{Language, MARKS, Roles, unify_line_breaks};

const FREE: Roles = Roles::FREE_BEFORE.union(Roles::FREE_AFTER);

fn parser<'a>(text: &'a str, format: &Format) -> Parser<'a> {
    let mut options = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_TASKLISTS
        | Options::ENABLE_MATH;
    let has_settings = format.front_matter.iter().any(|it| text.starts_with(it));
    options.set(Options::ENABLE_YAML_STYLE_METADATA_BLOCKS, has_settings);
    Parser::new_ext(text, options)
}

/// `lines` is `text` with line breaks that the parser knows, at the same offsets.
pub(super) fn read(text: &str, lines: &str, format: &Format) -> (Vec<Node>, Vec<Guest>) {
    let mut reading = Reading {
        text: lines,
        format,
        tree: Builder::new(text),
        guests: Vec::new(),
        sections: Vec::new(),
        containers: 0,
        place: Place::Block,
        run: None,
        follows_break: false,
        language: None,
    };
    for (event, range) in parser(lines, format).into_offset_iter() {
        reading.take(&event, range);
    }
    reading.up_to(text.len());
    (reading.tree.finish(), reading.guests)
}

/// Whether the parser finds the same in both, where the blanks between words count as one.
pub(super) fn read_alike(one: &str, other: &str, format: &Format) -> bool {
    let texts = [one, other].map(unify_line_breaks);
    events(&texts[0], format) == events(&texts[1], format)
}

fn events<'a>(text: &'a str, format: &Format) -> Vec<Event<'a>> {
    let (mut events, mut pending) = (Vec::new(), String::new());
    for event in parser(text, format) {
        match event {
            Event::Text(text) | Event::Html(text) => pending += &text,
            Event::SoftBreak => pending.push(' '),
            event => {
                let mut text = std::mem::take(&mut pending).into_bytes();
                match event {
                    Event::End(TagEnd::CodeBlock | TagEnd::HtmlBlock) => {
                        text.pop_if(|last| *last == b'\n');
                    }
                    _ => text.dedup_by(|one, other| *one == b' ' && *other == b' '),
                }
                let text = String::from_utf8_lossy(&text).into_owned();
                events.extend([Event::Text(text.into()), event]);
            }
        }
    }
    events
}

/// What the next text is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Block,
    /// The first of an item. It belongs to the item itself, so that items are known by their text.
    Lead,
    Title,
    Cell,
    Code,
    /// A part of a leaf that is already there.
    Taken,
}

struct Reading<'a> {
    text: &'a str,
    format: &'a Format,
    tree: Builder<'a>,
    guests: Vec<Guest>,
    /// The level of each open section.
    sections: Vec<HeadingLevel>,
    /// How many items and quotations are open.
    containers: usize,
    place: Place,
    /// The text since the last block began or ended, and whether all its blanks count.
    run: Option<(Range<usize>, bool)>,
    follows_break: bool,
    /// That of the open block of code.
    language: Option<&'static Language>,
}

impl Reading<'_> {
    fn take(&mut self, event: &Event, range: Range<usize>) {
        let follows_break =
            std::mem::replace(&mut self.follows_break, matches!(event, Event::SoftBreak));
        match event {
            Event::Start(Tag::Link { title, .. } | Tag::Image { title, .. }) => {
                self.extend(range, title.contains(char::is_whitespace));
            }
            Event::Start(Tag::Emphasis | Tag::Strong) => self.extend(range, false),
            Event::End(TagEnd::Emphasis | TagEnd::Strong | TagEnd::Link | TagEnd::Image) => {}
            Event::Start(tag) => {
                self.end_run();
                self.start(tag, range);
            }
            Event::End(tag) => {
                self.end_run();
                self.end(*tag, range.end);
            }
            Event::Rule => {
                self.end_run();
                self.up_to(range.start);
                self.tree.leaf(Kind::Markup, range);
            }
            // The blanks in an attribute's value are data.
            Event::InlineHtml(tag) => self.extend(range, tag.contains(char::is_whitespace)),
            // In a formula, a comment ends with its line.
            Event::InlineMath(formula) => self.extend(range, formula.contains('\n')),
            // At the start of a line, this text would be taken for the margin of a quotation.
            Event::Text(text) => {
                let is_odd = follows_break && text.starts_with(|it| Some(it) == self.format.margin);
                self.extend(range, is_odd);
            }
            _ => self.extend(range, false),
        }
    }

    fn extend(&mut self, range: Range<usize>, is_exact: bool) {
        let (run, was_exact) = self.run.get_or_insert((range.clone(), false));
        run.end = run.end.max(range.end);
        *was_exact |= is_exact;
    }

    fn end_run(&mut self) {
        let Some((mut range, is_exact)) = self.run.take() else { return };
        let kind = match self.place {
            Place::Taken => return,
            Place::Code => return self.code(range),
            Place::Title => Kind::Title,
            Place::Cell => Kind::Cell,
            Place::Block | Place::Lead => Kind::Paragraph,
        };
        // The parser leaves out the backslash before a first sign.
        if self.text[..range.start].ends_with(MARKS.strings.escape) {
            range.start -= 1;
        }
        let mut roles = kind.roles();
        roles.set(Roles::EXACT, is_exact);
        if kind == Kind::Paragraph {
            self.up_to(range.start);
            roles.set(Roles::UNIT, self.place == Place::Block);
            self.place = Place::Block;
        }
        self.tree.prose(kind, roles, range, self.format);
    }

    fn code(&mut self, range: Range<usize>) {
        self.tree.marks(range.start, Roles::EXACT);
        let before = self.tree.last();
        self.tree.leaf(Kind::Code, range);
        let language = self.language.take().filter(|_| self.tree.last() > before);
        let leaf = self.tree.last();
        self.guests.extend(language.map(|language| Guest { leaf, language, is_shown: true }));
    }

    fn start(&mut self, tag: &Tag, range: Range<usize>) {
        match tag {
            Tag::Paragraph => return self.extend(range, false),
            Tag::TableCell => return self.tree.marks(range.start, FREE),
            _ => self.up_to(range.start),
        }
        let (kind, place) = match tag {
            Tag::Heading { level, .. } if self.containers == 0 => {
                while self.sections.pop_if(|open| *open >= *level).is_some() {
                    self.tree.close();
                }
                self.sections.push(*level);
                (Kind::Section, Place::Title)
            }
            Tag::Heading { .. } => (Kind::Heading, Place::Title),
            Tag::Item | Tag::FootnoteDefinition(_) => (Kind::Item, Place::Lead),
            Tag::BlockQuote(_) => (Kind::Quote, Place::Lead),
            Tag::TableHead | Tag::TableRow => (Kind::Row, Place::Cell),
            Tag::CodeBlock(form) => {
                self.language = match form {
                    CodeBlockKind::Fenced(info) => language_of(info),
                    CodeBlockKind::Indented => None,
                };
                (Kind::CodeBlock, Place::Code)
            }
            Tag::HtmlBlock | Tag::MetadataBlock(_) => {
                self.place = Place::Taken;
                return self.tree.leaf(Kind::Markup, range);
            }
            _ => return,
        };
        self.containers += usize::from(place == Place::Lead);
        self.tree.open(kind, Roles::empty());
        self.place = place;
    }

    fn end(&mut self, tag: TagEnd, end: usize) {
        match tag {
            TagEnd::TableCell => return,
            TagEnd::Heading(_) => {
                self.tree.marks(end, Roles::empty());
                if self.containers > 0 {
                    self.tree.close();
                }
            }
            TagEnd::Item | TagEnd::FootnoteDefinition | TagEnd::BlockQuote(_) => {
                self.up_to(end);
                self.containers -= 1;
                self.tree.close();
            }
            TagEnd::TableHead | TagEnd::TableRow => {
                self.tree.marks(end, FREE);
                if tag == TagEnd::TableHead {
                    self.tree.leaf(Kind::Line, end..self.line_end(end, self.text.len()));
                }
                self.tree.close();
            }
            TagEnd::CodeBlock => {
                self.tree.marks(end, Roles::EXACT);
                self.tree.close();
            }
            _ => {}
        }
        self.place = Place::Block;
    }

    fn line_end(&self, from: usize, limit: usize) -> usize {
        self.text[from..limit].find('\n').map_or(limit, |at| from + at + 1)
    }

    /// Takes what the parser tells nothing of: the marks of containers, and the targets of links.
    fn up_to(&mut self, end: usize) {
        while self.tree.consumed() < end {
            let line = self.tree.consumed()..self.line_end(self.tree.consumed(), end);
            match self.text[line.clone()].contains(char::is_alphabetic) {
                true => self.tree.leaf(Kind::Markup, line),
                false => self.tree.marks(line.end, Roles::empty()),
            }
        }
    }
}

/// The language that the first word after a fence names.
fn language_of(info: &str) -> Option<&'static Language> {
    let is_name = |it: char| it.is_alphanumeric() || matches!(it, '+' | '#');
    Language::named(info.split(|it| !is_name(it)).next().filter(|name| !name.is_empty())?)
}

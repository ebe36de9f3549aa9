//! Reads prose whose blocks go by indentation, as those of reStructuredText do.
//!
//! Only what is surely a paragraph may be filled anew. Everything else is a leaf in which every blank
//! counts, so a construct that this reader does not know can hide no change.
//!
//! ```text
//! Usage            section: a title and a mark
//! =====
//! Run it::         paragraph
//!
//!     run  -a      code
//! ```

use std::ops::Range;

use super::builder::Builder;
use super::kinds::Kind;
use super::rules::{Format, Outline};
use crate::syntax::tree::Node;
use crate::syntax::{Roles, trim_blanks};

const TAB_WIDTH: usize = 8;
/// An underline of this length makes a title of a line of any length.
const LONG_UNDERLINE: usize = 4;

/// A line, or what is left of it after the marks of items.
#[derive(Clone)]
struct Line {
    /// Without the blanks at its ends.
    range: Range<usize>,
    column: usize,
}

/// What leads the first line of an item.
#[derive(Clone, Copy)]
enum Lead {
    Bullet,
    /// The next item must have this number, if it is known.
    Number(Option<u64>),
    Field,
}

/// `lines` is `text` with a line feed at the end of each line, at the same offsets.
pub(super) fn read(text: &str, lines: &str, format: &Format) -> Vec<Node> {
    let mut start = 0;
    let line = |line: &str| {
        let range = trim_blanks(text, start..start + line.len());
        let column = column_after(0, &text[start..range.start]);
        start += line.len();
        Line { range, column }
    };
    let mut reading = Reading {
        text,
        format,
        marks: &format.outline,
        lines: lines.split_inclusive('\n').map(line).collect(),
        at: 0,
        tree: Builder::new(text),
        containers: Vec::new(),
        styles: Vec::new(),
        sections: Vec::new(),
        lead: None,
        literal_after: None,
    };
    while reading.at < reading.lines.len() {
        match reading.content(reading.at).is_empty() {
            true => reading.at += 1,
            false => reading.block(),
        }
    }
    reading.tree.finish()
}

fn column_after(column: usize, text: &str) -> usize {
    let advance =
        |at: usize, it| if it == '\t' { (at / TAB_WIDTH + 1) * TAB_WIDTH } else { at + 1 };
    text.chars().fold(column, advance)
}

/// Whether a line is one sign, again and again.
fn is_adornment(line: &str) -> bool {
    let first = line.bytes().next().filter(u8::is_ascii_punctuation);
    first.is_some_and(|first| line.bytes().all(|it| it == first))
}

struct Reading<'a> {
    text: &'a str,
    format: &'a Format,
    marks: &'a Outline,
    lines: Vec<Line>,
    /// The next line to read.
    at: usize,
    tree: Builder<'a>,
    /// The column of each open item or directive.
    containers: Vec<usize>,
    /// The sign of each level of title so far, and whether it is above the title too.
    styles: Vec<(u8, bool)>,
    /// The level of each open section.
    sections: Vec<usize>,
    /// What came before the rest of this line.
    lead: Option<Lead>,
    /// The column of the paragraph that has just announced a literal block.
    literal_after: Option<usize>,
}

impl<'a> Reading<'a> {
    /// It is empty past the end.
    fn content(&self, line: usize) -> &'a str {
        self.lines.get(line).map_or("", |it| &self.text[it.range.clone()])
    }

    /// The first line from `from` on that is empty, or whose column is not `wanted`.
    fn end_of_run(&self, from: usize, wanted: impl Fn(usize) -> bool) -> usize {
        let ends = |&at: &usize| self.content(at).is_empty() || !wanted(self.lines[at].column);
        (from..self.lines.len()).find(ends).unwrap_or(self.lines.len())
    }

    /// The first line from `from` on that has text at `column` or before it.
    fn end_of_indented(&self, from: usize, column: usize) -> usize {
        let ends = |&at: &usize| !self.content(at).is_empty() && self.lines[at].column <= column;
        (from..self.lines.len()).find(ends).unwrap_or(self.lines.len())
    }

    /// Passes the lines up to `end`, and gives their bytes.
    fn pass(&mut self, end: usize) -> Range<usize> {
        let first = std::mem::replace(&mut self.at, end);
        match first < end {
            true => self.lines[first].range.start..self.lines[end - 1].range.end,
            false => 0..0,
        }
    }

    fn leaf(&mut self, kind: Kind, more: Roles, end: usize) {
        let range = self.pass(end);
        self.tree.leaf_as(kind, kind.roles() | more, range);
    }

    fn block(&mut self) {
        let (at, lead) = (self.at, self.lead.take());
        let (line, column) = (self.content(at), self.lines[at].column);
        while self.containers.pop_if(|open| *open >= column).is_some() {
            self.tree.close();
        }
        let announced = self.literal_after.take();
        if let Some(base) = announced.filter(|&base| base < column) {
            self.leaf(Kind::Code, Roles::UNIT, self.end_of_indented(at, base));
        } else if announced == Some(column) && self.is_quoted_literal(line) {
            self.leaf(Kind::Code, Roles::UNIT, self.end_of_run(at, |it| it >= column));
        } else if line.split_ascii_whitespace().next() == Some(self.marks.explicit.as_str()) {
            self.explicit(line, column);
        } else if let Some((lead, length)) = self.lead_of(line).filter(|_| !self.is_underlined(at))
        {
            self.item(lead, length);
        } else if self.is_border(line) {
            let closes =
                |&it: &usize| self.is_border(self.content(it)) && self.content(it + 1).is_empty();
            let last = (at + 1..self.lines.len()).find(closes);
            self.leaf(Kind::Markup, Roles::empty(), last.map_or(self.lines.len(), |it| it + 1));
        } else if !self.section() {
            self.paragraph(lead);
        }
    }

    /// After an announcement, lines that start with a sign are literal even without indentation.
    fn is_quoted_literal(&self, line: &str) -> bool {
        line.starts_with(|it: char| it.is_ascii_punctuation())
    }

    fn is_border(&self, line: &str) -> bool {
        line.contains(' ') && line.chars().all(|it| it == ' ' || it == self.marks.table_border)
    }

    fn is_underlined(&self, line: usize) -> bool {
        let under = self.content(line + 1);
        is_adornment(under)
            && self.lines[line + 1].column == 0
            && (under.len() >= LONG_UNDERLINE || under.len() >= self.content(line).chars().count())
    }

    /// Opens the section that starts here, if one does.
    fn section(&mut self) -> bool {
        let has_overline = is_adornment(self.content(self.at));
        let title = self.at + usize::from(has_overline);
        if self.lines[self.at].column > 0
            || self.content(title).is_empty()
            || !self.is_underlined(title)
        {
            return false;
        }
        let style = (self.content(title + 1).as_bytes()[0], has_overline);
        let level = self.styles.iter().position(|&it| it == style).unwrap_or_else(|| {
            self.styles.push(style);
            self.styles.len() - 1
        });
        while self.sections.pop_if(|open| *open >= level).is_some() {
            self.tree.close();
        }
        self.sections.push(level);
        self.tree.open(Kind::Section, Roles::empty());
        self.tree.leaf_as(
            Kind::Title,
            Kind::Title.roles() | Roles::EXACT,
            self.lines[title].range.clone(),
        );
        self.tree.marks(self.lines[title + 1].range.end, Roles::empty());
        self.at = title + 2;
        true
    }

    /// A directive, a comment, a footnote or the target of a link.
    fn explicit(&mut self, line: &str, column: usize) {
        let (marks, end) = (self.marks, self.end_of_indented(self.at + 1, column));
        let Some((name, argument)) = line[marks.explicit.len()..].split_once(&marks.announcer)
        else {
            return self.leaf(Kind::Markup, Roles::empty(), end);
        };
        let is_among = |names: &[String]| names.iter().any(|it| it == name.trim_ascii());
        let head_end = match is_among(&marks.admonitions) && !argument.ends_with(&marks.announcer) {
            true => self.at + 1,
            false => self.end_of_run(self.at + 1, |it| it > column),
        };
        let announces =
            self.content(head_end - 1).ends_with(&marks.announcer) && !argument.is_empty();
        let head = self.pass(head_end);
        self.tree.open(Kind::Directive, Roles::empty());
        self.tree.leaf_as(Kind::Markup, Kind::Markup.roles() - Roles::UNIT, head);
        self.containers.push(column);
        if announces || !is_among(&marks.admonitions) && !is_among(&marks.containers) {
            self.leaf(Kind::Code, Roles::empty(), end);
        }
    }

    /// The mark of an item that starts `line`, and its length.
    fn lead_of(&self, line: &str) -> Option<(Lead, usize)> {
        let marks = self.marks;
        let word = line.split_ascii_whitespace().next()?;
        if word.strip_prefix(&marks.bullets[..]) == Some("") {
            return Some((Lead::Bullet, word.len()));
        }
        if let Some(rest) =
            line.strip_prefix(marks.field).filter(|it| !it.starts_with([' ', marks.field]))
        {
            let mut ends = rest.match_indices(marks.field).map(|(at, sign)| at + sign.len());
            let end = ends.find(|&end| rest[end..].chars().next().is_none_or(|it| it == ' '))?;
            // Text with a role starts in the same way.
            let is_role = self.format.code_marks.iter().any(|mark| rest[..end].contains(mark));
            return (!is_role).then_some((Lead::Field, line.len() - rest.len() + end));
        }
        let number = word.strip_suffix(&marks.number_closers[..])?;
        let number = number.strip_prefix(marks.number_opener).unwrap_or(number);
        let is_roman = number.chars().all(|it| "ivxlcdm".contains(it.to_ascii_lowercase()));
        let is_letter = number.len() == 1 && number.starts_with(char::is_alphabetic);
        let next = number.parse::<u32>().ok().map(|it| u64::from(it) + 1);
        let is_number = next.is_some() || is_letter || is_roman || number == marks.next_number;
        (is_number && !number.is_empty()).then_some((Lead::Number(next), word.len()))
    }

    fn item(&mut self, lead: Lead, length: usize) {
        let Line { range, column } = self.lines[self.at].clone();
        self.tree.open(Kind::Item, Roles::empty());
        self.tree.leaf(Kind::Mark, range.start..range.start + length);
        self.containers.push(column);
        let rest = trim_blanks(self.text, range.start + length..range.end);
        let column = column_after(column, &self.text[range.start..rest.start]);
        self.lead = Some(lead).filter(|_| !rest.is_empty());
        self.lines[self.at] = Line { range: rest, column };
    }

    fn paragraph(&mut self, lead: Option<Lead>) {
        let (at, outer) = (self.at, self.containers.last().copied());
        let is_inside = |line: usize| {
            !self.content(line).is_empty() && outer.is_none_or(|it| self.lines[line].column > it)
        };
        // The later lines of a field say where its text stands.
        let is_field = matches!(lead, Some(Lead::Field));
        let column = self.lines[at + usize::from(is_field && is_inside(at + 1))].column;
        let end = self.end_of_run(at + 1, |it| it == column);
        let next_text = (end..self.lines.len()).find(|&it| !self.content(it).is_empty());
        let is_plain = self.ends_well(lead, end, column)
            && !(is_field && next_text.is_some_and(is_inside))
            && !(at..end)
                .any(|it| is_adornment(self.content(it)) || self.is_border(self.content(it)));
        if self.content(end - 1).ends_with(&self.marks.announcer) {
            self.literal_after = if is_field && end == at + 1 { outer } else { Some(column) };
        }
        let mut roles = Kind::Paragraph.roles();
        roles.set(Roles::UNIT, lead.is_none());
        roles.set(Roles::EXACT, !is_plain);
        let range = self.pass(end);
        self.tree.prose(Kind::Paragraph, roles, range, self.format);
    }

    /// Whether the lines before `next` are a paragraph however many they are. One line before deeper
    /// text is a term, and a number makes an item only if the line after it fits.
    fn ends_well(&self, lead: Option<Lead>, next: usize, column: usize) -> bool {
        let line = self.content(next);
        if line.is_empty() {
            return true;
        }
        let follows = match (lead, self.lead_of(line)) {
            (Some(Lead::Number(Some(wanted))), Some((Lead::Number(after), _))) => {
                after == Some(wanted + 1)
            }
            (Some(Lead::Number(_)), _) => false,
            (_, found) => found.is_some() || line.starts_with(&self.marks.explicit),
        };
        follows && self.lines[next].column < column
    }
}

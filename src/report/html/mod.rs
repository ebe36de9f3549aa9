//! A change as one HTML page that needs no other file. The templates escape all that they are given.

pub(crate) mod clones;

use std::io::{self, Write};
use std::ops::Range;

use askama::Template;

use super::escape::visible;
use super::hunks::Layout;
use super::line::{Line, Look, symbol};
use super::model::{File, Site, address};
use super::{Report, ViewOptions};
use crate::clones::Location;
use crate::diff::Side;
use crate::report::wording::counted;
use crate::syntax::Highlight;

pub(crate) fn write(out: &mut dyn Write, report: &Report, options: ViewOptions) -> io::Result<()> {
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    Page { report, options }.write_into(&mut out).and_then(|()| out.flush())
}

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    report: &'a Report,
    options: ViewOptions,
}

/// The name of a place, and the anchor that leads there if it is on the page.
struct Link {
    text: String,
    anchor: Option<String>,
}

/// Rows that are shown, or folded behind a caption.
struct Block {
    rows: Range<usize>,
    is_folded: bool,
    caption: String,
}

impl Page<'_> {
    fn totals(&self) -> String {
        self.report.totals()
    }

    fn anchor(&self, site: Site) -> String {
        match self.report.file(site.file).has_code() {
            true => format!("f{}-{}{}", site.file, side_name(site.side), site.line + 1),
            false => format!("f{}", site.file),
        }
    }

    fn link(&self, site: Site) -> Link {
        Link { text: self.report.address(site), anchor: Some(self.anchor(site)) }
    }

    fn finding_link(&self, location: &Location) -> Link {
        let is_there = |file: &File| {
            file.document(Side::New).is_some_and(|new| new.path() == location.document.path())
        };
        let site = self
            .report
            .files()
            .find(is_there)
            .map(|file| self.report.site(Side::New, file.index, location.range.start));
        Link { text: address(location), anchor: site.map(|site| self.anchor(site)) }
    }

    fn blocks(&self, layout: &Layout) -> Vec<Block> {
        let (mut blocks, mut shown) = (Vec::new(), 0);
        let end = layout.rows.len();
        for hunk in layout.hunks(self.options.context).into_iter().chain(std::iter::once(end..end))
        {
            let gap = shown..hunk.start;
            let caption = match (layout.folded_transfer(gap.clone()), layout.scope(hunk.clone())) {
                (Some((.., words)), _) => words,
                (None, scope) if scope.is_empty() => counted(gap.len(), "unchanged line"),
                (None, scope) => format!("{} · {scope}", counted(gap.len(), "unchanged line")),
            };
            shown = hunk.end;
            blocks.push(Block { rows: gap, is_folded: true, caption });
            blocks.push(Block { rows: hunk, is_folded: false, caption: String::new() });
        }
        blocks.retain(|block| !block.rows.is_empty());
        blocks
    }
}

/// The pieces of a line, as the content of an element.
#[derive(Template)]
#[template(path = "code.html")]
pub(super) struct Code<'a> {
    line: &'a Line<'a>,
}

impl<'a> Code<'a> {
    pub(super) fn new(line: &'a Line<'a>) -> Self {
        Self { line }
    }
}

/// A message, in which what stands between backticks is code.
#[derive(Template)]
#[template(path = "message.html")]
pub(super) struct Message {
    parts: Vec<String>,
}

impl askama::filters::HtmlSafe for Code<'_> {}
impl askama::filters::HtmlSafe for Message {}

impl Message {
    pub(super) fn new(message: &str) -> Self {
        Self {
            parts: super::escape::quoted_parts(&visible(message))
                .into_iter()
                .map(Into::into)
                .collect(),
        }
    }
}

fn sides(file: &File) -> Vec<Side> {
    Side::BOTH.into_iter().filter(|&side| file.document(side).is_some()).collect()
}

/// Whether "next change" stops at this row.
fn starts_change(layout: &Layout, row: usize) -> bool {
    let is_changed = |row: usize| layout.is_changed(layout.rows[row]);
    is_changed(row) && (row == 0 || !is_changed(row - 1))
}

fn side_name(side: Side) -> &'static str {
    if side == Side::Old { "old" } else { "new" }
}

fn look_class(look: Look) -> &'static str {
    match look {
        Look::Plain => "",
        Look::StandIn => "stand-in",
        Look::Syntax(Highlight::Comment) => "c",
        Look::Syntax(Highlight::String) => "s",
        Look::Syntax(Highlight::Literal) => "l",
        Look::Syntax(Highlight::Keyword) => "k",
        Look::Syntax(Highlight::Type) => "t",
        Look::Syntax(Highlight::Function) => "f",
    }
}

//! Clone classes as one HTML page that needs no other file.

use std::io::{self, Write};

use askama::Template;

use super::markup::Code;
use crate::clones::{Class, Kind};
use crate::diff::Side;
use crate::report::clones::pair::Pairs;
use crate::report::clones::{DEFINITION, SHOWN_MEMBERS, Survey, caption, extent, likeness};
use crate::report::escape::visible;
use crate::report::line::symbol;
use crate::report::wording::counted;

pub(crate) fn write(out: &mut dyn Write, survey: &Survey) -> io::Result<()> {
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    Page { survey, pairs: Pairs::new(true) }.write_into(&mut out).and_then(|()| out.flush())
}

#[derive(Template)]
#[template(path = "clones.html")]
struct Page<'a> {
    survey: &'a Survey,
    pairs: Pairs,
}

impl Page<'_> {
    fn totals(&self) -> String {
        self.survey.totals()
    }
}

/// How many members are shown with their code.
fn shown(class: &Class) -> usize {
    SHOWN_MEMBERS.min(class.members.len())
}

/// The kind of change whose colour a class takes.
fn color(class: &Class) -> &'static str {
    match class.kind {
        Kind::Exact => "copy",
        Kind::Renamed => "rename",
        Kind::Edited => "glue",
    }
}

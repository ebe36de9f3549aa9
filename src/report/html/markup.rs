//! Code and sentences, as the content of an element.

use askama::Template;

use crate::report::escape::{quoted_parts, visible};
use crate::report::line::{Line, Look};
use crate::syntax::Highlight;

/// The pieces of a line.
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
        Self { parts: quoted_parts(&visible(message)).into_iter().map(Into::into).collect() }
    }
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

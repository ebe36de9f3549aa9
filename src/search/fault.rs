//! Why a document cannot be searched, or searched for.

use std::path::PathBuf;

use crate::syntax::Document;
use crate::ted;
use crate::tree::BracketError;

#[derive(Debug)]
pub(crate) struct Fault {
    pub path: PathBuf,
    pub problem: Problem,
}

#[derive(Debug)]
pub(crate) enum Problem {
    EmptyPattern,
    UnknownLanguage,
    BadBrackets(BracketError),
    /// It is past a limit of the parser, which the document's notes name.
    NotParsed(Box<Document>),
    OverLimit(ted::Error),
}

impl Fault {
    pub(super) fn new(document: &Document, problem: Problem) -> Self {
        Self { path: document.path().to_owned(), problem }
    }
}

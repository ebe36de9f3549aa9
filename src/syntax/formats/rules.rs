//! The table `[traits.format]` of a format's `rules.toml`. `docs/formats.md` explains each key.

use std::collections::BTreeMap;

use serde::Deserialize;

/// How a format is read, and what counts about its blanks.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Format {
    pub reader: Reader,
    /// What counts about the gap between two tokens.
    pub counts: Vec<Aspect>,
    /// Prose that holds one of these is read by another program too, so all its blanks count.
    pub exact_marks: Vec<String>,
    /// The same for prose with a line that starts so.
    pub exact_lines: Vec<String>,
    /// In prose that holds one of these, two spaces are not one.
    pub code_marks: Vec<String>,
    /// It starts each line of a quotation.
    pub margin: Option<char>,
    /// This many blanks at the end of a line of prose break the line.
    pub hard_break: Option<usize>,
    /// A file that starts so has a block of settings there.
    pub front_matter: Option<String>,
    pub outline: Outline,
    pub tokens: Tokens,
    pub elements: Option<Elements>,
    pub cells: Option<Cells>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub(in crate::syntax) enum Reader {
    #[default]
    Grammar,
    Commonmark,
    Outline,
    Statements,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub(in crate::syntax) enum Aspect {
    /// Whether there is any blank.
    Blank,
    /// How many there are, within a line.
    Width,
    /// Whether a line ends.
    LineEnd,
    /// The same, but a backslash joins two lines.
    LogicalLineEnd,
    /// Whether there is an empty line.
    EmptyLine,
    /// What the next token is indented with.
    Indentation,
}

/// The marks of prose whose blocks go by indentation.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Outline {
    pub bullets: Vec<char>,
    /// The signs around the number of an item, and the one that stands for the next number.
    pub number_opener: char,
    pub number_closers: Vec<char>,
    pub next_number: String,
    /// It stands on both sides of a field's name.
    pub field: char,
    /// It starts a directive or a comment.
    pub explicit: String,
    /// It ends a directive's name, and a paragraph before a literal block.
    pub announcer: String,
    /// Directives with prose from their second line on.
    pub admonitions: Vec<String>,
    /// Directives with prose after their first empty line.
    pub containers: Vec<String>,
    /// The lines around a table are made of this and blanks.
    pub table_border: char,
}

/// The tokens of a format that is made of statements, blocks and brackets.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Tokens {
    pub line_comments: Vec<String>,
    pub block_comments: Vec<[String; 2]>,
    pub strings: Vec<[String; 2]>,
    /// Like strings, unless a string comes first in them.
    pub bare_strings: Vec<[String; 2]>,
    /// A word between two of these opens a string, which the same closes.
    pub tag_quote: Option<char>,
    pub strings_have_escapes: bool,
    /// The signs that are a part of a word.
    pub word_signs: String,
    /// A run of these is one token.
    pub operator_signs: String,
    /// Blanks before and after these tokens mean nothing.
    pub free: Vec<String>,
    /// The same, outside brackets in the head of a block that starts with no `keyword_sign`.
    pub combinators: Vec<String>,
    pub keyword_sign: Option<char>,
    /// It follows the name that a statement sets.
    pub assigner: Option<String>,
    /// In a statement that starts so, all blanks count.
    pub exact_statements: Vec<String>,
    /// Each item of an outermost list is compared as a statement is.
    pub items_are_units: bool,
    /// The last statement of a block needs no terminator.
    pub optional_last_terminator: bool,
}

/// What the names of a markup language's elements mean.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Elements {
    /// Every blank counts in an element with text, or with nothing in it.
    pub text_is_data: bool,
    /// Every blank counts in these.
    pub exact: Vec<String>,
    /// And in an element whose start tag holds one of these.
    pub exact_marks: Vec<String>,
    /// Blanks between the children of these are not shown.
    pub textless: Vec<String>,
    /// Blanks at both ends of these are not shown.
    pub trimmed: Vec<String>,
    /// The elements that hold another language, and its name unless an attribute says otherwise.
    pub embedded: BTreeMap<String, String>,
    pub language_attributes: Vec<String>,
    /// The values of these attributes that are not the name of their language.
    pub language_values: BTreeMap<String, String>,
    /// The grammar rejects these anywhere, though they are text.
    pub hidden_signs: Vec<char>,
    /// It rejects these two outside a tag, where they are text too.
    pub tag_brackets: Option<[char; 2]>,
    /// What ends a comment, before the closing bracket.
    pub comment_end: String,
}

/// The keys of a notebook.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::syntax) struct Cells {
    pub list: String,
    /// What running a cell writes.
    pub outputs: Vec<String>,
}

impl Format {
    pub(super) fn counts(&self, aspect: Aspect) -> bool {
        self.counts.contains(&aspect)
    }
}

//! The table `[traits.format]` of a format's `rules.toml`. `docs/formats.md` explains each key.

use std::collections::{BTreeMap, BTreeSet};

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
    /// A file that starts with one of these has a block of settings there, up to the next.
    pub front_matter: Vec<String>,
    /// In prose, another program reads what stands between such a pair of marks.
    pub foreign: Vec<[String; 2]>,
    pub blocks: Vec<Blocks>,
    pub recipes: Recipes,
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
    Recipes,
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

/// The blocks of a template language in prose, such as `{% raw %}` up to `{% endraw %}`.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::syntax) struct Blocks {
    /// It starts a tag, and the signs that may stand between it and the block's name.
    pub opener: String,
    pub skipped: String,
    /// It comes before the name in a closing tag. Without one, a closing tag has no name.
    pub closer: Option<String>,
    /// The blocks that leave their text as it is. In any other, every blank counts.
    #[serde(default)]
    pub plain: Vec<String>,
}

/// The marks of a file of rules, recipes and variables.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::syntax) struct Recipes {
    /// It starts each line of a recipe.
    pub prefix: char,
    pub comment: char,
    /// It starts a reference to a variable or function.
    pub reference: char,
    pub assigners: Vec<String>,
    /// These follow the targets of a rule.
    pub separators: Vec<String>,
    /// These may come before the name of a variable.
    pub modifiers: Vec<String>,
    /// A line that starts with one of these is no rule and no assignment.
    pub directives: Vec<String>,
    /// The words that start a conditional, start another branch of it, and end it.
    pub conditionals: Vec<String>,
    pub branch: String,
    pub end: String,
    /// The words around a value of several lines.
    pub define: String,
    pub end_define: String,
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
    /// The first that fits a text gives its tree. A blank is free only if it is so in each that fits.
    pub dialects: Vec<Dialect>,
    pub block_comments: Vec<[String; 2]>,
    /// Like strings, unless a string comes first in them.
    pub bare_strings: Vec<[String; 2]>,
    /// A word between two of these opens a string, which the same closes.
    pub tag_quote: Option<char>,
    /// The signs that are a part of a word.
    pub word_signs: String,
    /// A run of these is one token.
    pub operator_signs: String,
    /// The operators that have other signs too.
    pub operators: Vec<String>,
    /// Blanks before and after these tokens mean nothing.
    pub free: Vec<String>,
    /// The same, outside brackets in the head of a block that starts with no `keyword_sign`.
    pub combinators: Vec<String>,
    pub keyword_sign: Option<char>,
    /// It follows the name that a statement sets.
    pub assigner: Option<String>,
    /// In a statement that starts so, all blanks count.
    pub exact_statements: Vec<String>,
    /// The same for one with any of these tokens, which start the code of another language.
    pub foreign_tokens: Vec<String>,
    /// The words that start a statement, in any case. A line that starts one otherwise is a command
    /// for a client, or data. Without any, every statement is understood.
    pub statements: Vec<String>,
    /// The words that start a statement for some programs, and a command of one line for others.
    pub line_statements: Vec<String>,
    /// A line that starts with one of the first, or is one of the second, is a command anywhere.
    pub commands: Vec<String>,
    pub lone_commands: Vec<String>,
    /// It counts whether a comment is on the line of the code before it.
    pub comments_stay: bool,
    /// Each item of an outermost list is compared as a statement is.
    pub items_are_units: bool,
    /// The last statement of a block needs no terminator.
    pub optional_last_terminator: bool,
}

/// How one dialect spells its comments and strings.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Dialect {
    pub line_comments: Vec<String>,
    pub comments_nest: bool,
    pub strings: Vec<[String; 2]>,
    /// The strings in which a backslash escapes the next sign.
    pub escaped_strings: Vec<[String; 2]>,
    /// After one of these, any sign opens a string. The same sign or its mate, and a quote, close it.
    pub chosen_quotes: Vec<String>,
    /// These hold code, even in a string or comment.
    pub interpolations: Vec<[String; 2]>,
}

/// What the names of a markup language's elements mean.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Elements {
    /// Every blank counts in an element with text, or with nothing in it.
    pub text_is_data: bool,
    /// Every blank counts in these.
    pub exact: Vec<String>,
    /// And in an element whose start tag holds one of these, blanks and case aside.
    pub exact_marks: Vec<String>,
    /// In these, even what looks like a tag is text.
    pub raw: Vec<String>,
    /// If there are any, every other element at the top of the file is raw.
    pub top_level: Vec<String>,
    /// The text directly in an element may be another language, unless it has one of these names, or
    /// there are none. So may that in an element with one of the `custom_signs` in its name.
    pub known: BTreeSet<String>,
    pub custom_signs: Vec<char>,
    /// An element with a capital is a component, which may keep the empty lines and steps of its text.
    pub has_components: bool,
    /// The element that holds a style sheet.
    pub style: String,
    /// In that sheet, these keep an element's blanks unless they get one of the `collapsing_values`.
    pub blank_properties: Vec<String>,
    pub collapsing_values: BTreeSet<String>,
    /// The elements that are there even without their tags.
    pub implied: BTreeSet<String>,
    /// In a selector, the name of a class, id or attribute follows one of these.
    pub name_signs: String,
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

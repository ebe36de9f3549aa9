//! Reads a language's `rules.toml` into tables keyed by node kind and field.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::Roles;
use super::conditions::{Conditions, Reshaping};
use super::formats::Format;
use super::here_documents::HereDocuments;
use super::kinds::Kinds;
use super::precedence::{Exception, Level, Precedence};

/// The kind of text that the parser left between nodes.
pub(super) const LOOSE_TEXT: u16 = u16::MAX - 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RuleFile {
    /// Without them, those of the file before hold.
    traits: Option<Traits>,
    /// Without them, those of the file before hold.
    modules: Option<Modules>,
    /// From the name of a role to selectors: `kind`, `*_suffix`, `parent.field` or `parent > kind`.
    pub(super) roles: BTreeMap<String, Vec<String>>,
    #[serde(default)]
    shape: Reshaping,
    #[serde(default)]
    precedence: Vec<Level>,
    #[serde(default)]
    needed_brackets: Vec<Exception>,
}

/// What holds for a language as a whole.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Traits {
    /// It is a format for data.
    pub data: bool,
    /// How it is read, if it is one of the formats in `docs/formats.md`.
    pub(super) format: Option<Format>,
    /// The names by which a method knows its own object.
    pub receivers: Vec<String>,
    /// The names of constructors, where they are not that of the type.
    pub constructors: Vec<String>,
    /// What joins a member's name to that of its owner, where it is not a dot.
    pub(super) owner_separator: Option<String>,
    /// The brackets that only group the names of an import.
    pub import_brackets: Vec<String>,
    /// The functions by which a module is imported.
    pub importers: Vec<String>,
    /// A method can name the members of its type without a receiver.
    pub implicit_receiver: bool,
    /// A bare name can mean a method, and functions and variables may share a name.
    pub bare_methods: bool,
    /// A second binding of a name in one scope is the same variable, not a new one.
    pub assignment_declares: bool,
    /// A variable can be seen in all of its scope, even before it is bound.
    pub hoists: bool,
    /// In a pattern, a name with a capital first letter is a constant to compare with.
    pub capitals_are_constants: bool,
    /// Names that the language binds in some blocks without a declaration.
    pub implicit_names: Vec<String>,
    /// A type is named like any value, so a variable can hide it.
    pub types_are_values: bool,
    /// A member of an object is a method only where it is called, so a field may have the same name.
    pub methods_are_called: bool,
    /// Several functions may have one name, and a call chooses among them by its arguments.
    pub overloads: bool,
    /// An attribute is code that runs, so the order of the declarations that have one is behaviour.
    pub attributes_run: bool,
    /// The last expression of a function is its result.
    pub returns_last: bool,
    /// A comment that holds one of these is read by a program, so its blanks count.
    pub exact_comments: Vec<String>,
    /// A comment that holds one of these does something else when an empty line follows it.
    pub(super) attached_comments: Vec<String>,
    /// A line of a comment that holds one of these is read by a program, as is the code before it.
    pub(super) directives: Vec<String>,
    /// The same, for those that speak of the next line.
    pub(super) next_line_directives: Vec<String>,
    /// The same, for those that count only in the first lines of a file.
    pub(super) head_directives: Vec<String>,
    /// The same, for those that count only in the first column.
    pub(super) margin_directives: Vec<String>,
    /// In a comment, a word that starts so is a tag if it is the first on its line.
    pub(super) comment_tags: Vec<String>,
    /// A comment that starts so is documentation, in which indented lines are code.
    pub(super) doc_comments: Vec<String>,
    /// The comment before this code is code too.
    pub(super) preambles: Vec<String>,
    /// Outside brackets, any line break ends a statement.
    pub(super) lines_are_statements: bool,
    /// A line break counts, unless the token on one side of it allows it.
    pub(super) lines_count: bool,
    /// A backslash at the end of a line joins the next line to it.
    pub(super) joins_lines: bool,
    /// Such a backslash leaves no blank, so it may join two words too.
    pub(super) splices_lines: bool,
    /// A backslash joins the lines of a string before their common indentation is taken off.
    pub(super) joins_indented_text: bool,
    /// A carriage return is no blank, so other line endings make another program.
    pub(super) returns_are_text: bool,
    pub(super) here_documents: Option<HereDocuments>,
    /// All that follows one of these is data.
    pub(super) data_marks: Vec<String>,
    /// Besides a brace, these may start code in a string.
    pub interpolators: Vec<String>,
    /// Indentation says which block a statement is in.
    pub(super) offside: bool,
    /// Only spaces may indent.
    pub(super) no_tabs: bool,
    /// A line that starts with one of these tokens continues a statement without a semicolon.
    pub(super) continuers: Vec<String>,
    /// Tokens of the language that the grammar may read as two.
    pub(super) compound_tokens: Vec<String>,
    /// A word directly before one of these is read as its prefix.
    pub(super) after_prefixes: Vec<String>,
    /// A token that starts so begins a line for the preprocessor.
    pub preprocessor: Option<String>,
    /// The word after it that defines a macro.
    pub(super) definer: Option<String>,
    /// A macro whose name holds one of these makes a string of its arguments.
    pub(super) stringifiers: Vec<String>,
    /// For each kind of bracket, code around a `…` in which to parse the body of a macro's call.
    pub(super) macro_bodies: Vec<String>,
    /// The macros that take ordinary code, in which a trailing comma means no more than elsewhere.
    pub(super) plain_macros: Vec<String>,
    /// Signs that a macro gets as one token, and that are two in ordinary code.
    pub(super) macro_compounds: Vec<String>,
    /// The letters before a quote that leave a string one that can be cut and joined.
    pub(super) string_prefixes: Vec<char>,
    /// Of those, the one that lets it hold code, and the one that keeps its backslashes.
    pub(super) format_prefix: Option<char>,
    pub(super) raw_prefix: Option<char>,
    /// Code that starts so shows that the file is a template, and not yet in the language.
    pub(super) placeholders: Vec<String>,
    /// One of these shows the same, even in a string. They are in lower case, and match any case.
    pub(super) template_marks: Vec<String>,
    /// A file with such an ending, or with several values, has one value on each line.
    pub(super) record_files: Vec<String>,
    /// The grammar's count of lines overflows at 32,768, and it gets over that only at this comment.
    pub(super) overflow_comment: Option<String>,
    /// The grammar may read one of these, with brackets after it, as a call.
    pub(super) operand_keywords: Vec<String>,
    /// A member of this name needs its semicolon, or it would modify the next member.
    pub(super) modifiers: Vec<String>,
    /// Code around a `…` in which to try a pasted fragment that does not parse alone.
    pub(super) surroundings: Vec<String>,
    /// After an empty line, a line that starts so is likely to begin a declaration, and can never
    /// continue the one before.
    pub(super) openers: Vec<String>,
    /// The signs in the first line of a block of text.
    pub(super) block_header: BlockHeader,
    /// A line that starts so shows that a file with a shared extension is another language.
    foreign_lines: Vec<String>,
    /// So does one of these between two words, with only words before it in its line.
    foreign_signs: Vec<String>,
}

/// How one file gets at the names of another.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Modules {
    /// What an import does can depend on those before it.
    pub order_counts: bool,
    /// An import with one of these tokens brings in every name of its module, unless it has an alias.
    pub(super) wildcards: Vec<String>,
    /// The usual import takes every name of a file, and may pass them on to a third.
    pub imports_everything: bool,
    /// An import names a folder, which then goes by the last word of its path.
    pub imports_folders: bool,
    /// The files of one folder or package see each other's names.
    pub packages: bool,
    /// A type or module can be named without an import.
    pub global_types: bool,
    /// A path that starts with one of these starts at the top of the project.
    pub(super) roots: Vec<String>,
    /// The words for the file's own module in a path, and for the one above it.
    pub(super) own: Option<String>,
    pub(super) parent: Option<String>,
    /// A file with one of these stems stands for its folder.
    pub index_files: Vec<String>,
    /// A declaration with one of these words cannot be named in another file.
    pub private: Vec<String>,
    /// A member is reached through the name of its owner only if either has one of these words.
    /// Without any, each member may be.
    pub statics: Vec<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct BlockHeader {
    pub openers: Vec<char>,
    /// After an opener, these say what becomes of the empty lines at the block's end.
    pub keep: char,
    pub strip: char,
    /// It starts a comment after the header.
    pub comment: String,
}

/// The roles of a language's nodes.
#[derive(Debug)]
pub(crate) struct Rules {
    pub traits: Traits,
    pub modules: Modules,
    pub(super) precedence: Precedence,
    pub(super) conditions: Conditions,
    names: Vec<String>,
    numbers: Vec<u16>,
    by_kind: Vec<Roles>,
    by_parent: Vec<ChildRules>,
    /// The roles that any selector assigns.
    pub(super) assigned: Roles,
    /// Selectors that match nothing in the grammar, and files that did not parse. Tests read this.
    #[cfg_attr(not(test), allow(dead_code))]
    pub(super) mistakes: Vec<String>,
}

#[derive(Clone, Debug, Default)]
struct ChildRules {
    by_field: Vec<(u16, Roles)>,
    by_kind: Vec<(u16, Roles)>,
}

impl Rules {
    pub(super) fn compile(kinds: &Kinds, files: &[&str]) -> Self {
        let files: Vec<_> = files.iter().map(|file| toml::from_str::<RuleFile>(file)).collect();
        let made_up: Vec<_> = files.iter().flatten().flat_map(|it| it.shape.names()).collect();
        let kinds = &kinds.clone().with(made_up.iter().map(String::as_str));
        let named = |&(_, is_named): &(&str, bool)| match is_named {
            true => Roles::NAMED,
            false => Roles::empty(),
        };
        let mut rules = Self {
            traits: Traits::default(),
            modules: Modules::default(),
            precedence: Precedence::default(),
            conditions: Conditions::default(),
            by_kind: kinds.names.iter().map(named).collect(),
            by_parent: vec![ChildRules::default(); kinds.names.len()],
            names: kinds.names.iter().map(|&(name, _)| name.to_owned()).collect(),
            numbers: kinds.numbers.clone(),
            assigned: Roles::empty(),
            mistakes: Vec::new(),
        };
        for file in files {
            match file {
                Ok(file) => rules.add(file, kinds),
                Err(error) => rules.mistakes.push(error.to_string()),
            }
        }
        rules
    }

    fn add(&mut self, file: RuleFile, kinds: &Kinds) {
        if let Some(traits) = file.traits {
            self.traits = traits;
        }
        if let Some(modules) = file.modules {
            self.modules = modules;
        }
        self.conditions.reshape(&file.shape, kinds, &mut self.mistakes);
        self.precedence.add(&file.precedence, &file.needed_brackets, kinds, &mut self.mistakes);
        for (name, selectors) in &file.roles {
            let role = Roles::from_name(&name.to_ascii_uppercase());
            for selector in selectors {
                if role.and_then(|role| self.assign(role, selector, kinds)).is_none() {
                    self.mistakes.push(format!("{name}: {selector}"));
                }
            }
        }
    }

    fn assign(&mut self, role: Roles, selector: &str, kinds: &Kinds) -> Option<()> {
        self.assigned |= role;
        if Conditions::is_needed_for(selector) {
            self.conditions.assign(role, selector, kinds)?;
        } else if let Some((parent, child)) = selector.split_once(" > ") {
            let children = kinds.matching(child)?;
            for parent in kinds.matching(parent)? {
                self.by_parent[parent as usize]
                    .by_kind
                    .extend(children.iter().map(|&kind| (kind, role)));
            }
        } else if let Some((parent, field)) = selector.split_once('.') {
            let field = kinds.grammar?.field_id_for_name(field)?.get();
            for parent in kinds.matching(parent)? {
                self.by_parent[parent as usize].by_field.push((field, role));
            }
        } else {
            for kind in kinds.matching(selector)? {
                self.by_kind[kind as usize] |= role;
            }
        }
        Some(())
    }

    /// The roles of a node. Asking the parser for a field is slow, so `field` is called only if needed.
    #[inline]
    pub(super) fn roles(&self, parent: u16, kind: u16, field: impl FnOnce() -> u16) -> Roles {
        let mut roles = self.by_kind.get(kind as usize).copied().unwrap_or(Roles::NAMED);
        let Some(rules) = self.by_parent.get(parent as usize) else { return roles };
        let mut add = |rules: &[(u16, Roles)], key: u16| {
            rules.iter().filter(|rule| rule.0 == key).for_each(|rule| roles |= rule.1);
        };
        add(&rules.by_kind, kind);
        if !rules.by_field.is_empty() {
            add(&rules.by_field, field());
        }
        roles
    }

    /// The kind of one of the parser's nodes, by the number that it has in all dialects.
    #[inline]
    pub(super) fn kind(&self, node: &tree_sitter::Node) -> u16 {
        let own = node.kind_id();
        self.numbers.get(own as usize).copied().unwrap_or(own)
    }

    /// Whether any selector assigns the role.
    pub(crate) fn has_role(&self, role: Roles) -> bool {
        self.assigned.contains(role)
    }

    pub(super) fn kind_name(&self, kind: u16) -> &str {
        match self.names.get(kind as usize) {
            Some(name) => name,
            None if kind == LOOSE_TEXT => "text",
            None => "ERROR",
        }
    }

    /// The first kind of this name, or else that of loose text.
    pub(super) fn kind_named(&self, name: &str) -> u16 {
        self.names.iter().position(|it| it == name).map_or(LOOSE_TEXT, |kind| kind as u16)
    }

    pub(super) fn rules_out(&self, text: &str) -> bool {
        let is_foreign =
            |line: &str| self.traits.foreign_lines.iter().any(|start| line.starts_with(start));
        let is_in_word = |it: char| it.is_ascii_alphanumeric() || it == '_';
        let joins_words = |(at, sign): (usize, &str)| {
            let before = text[..at].trim_end_matches(|it| is_in_word(it) || it == ' ');
            text[..at].ends_with(is_in_word)
                && text[at + sign.len()..].starts_with(is_in_word)
                && (before.is_empty() || before.ends_with('\n'))
        };
        text.lines().map(str::trim_start).any(is_foreign)
            || self.traits.foreign_signs.iter().any(|it| text.match_indices(it).any(joins_words))
    }
}

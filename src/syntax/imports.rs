//! Takes import statements apart into single imports, and says what each brings in from where.
//!
//! ```text
//! from .shop import cart, tax as vat     `cart` is shop › cart, and `vat` is shop › tax, in this folder
//! import * as io from "../io"            `io` is the module io, one folder up
//! #include "net/io.h"                    every name of net › io
//! ```

use super::{Language, MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// A larger statement is not taken apart, which would take quadratic time.
const MOST_NODES: usize = 1600;

/// One name or module that is imported.
#[derive(Debug)]
pub(crate) struct Import<'t> {
    pub statement: NodeId,
    /// The item of a list that it is, or else the statement.
    pub item: NodeId,
    /// Those of the item, and all that the items share, without the signs that only group.
    pub tokens: Vec<NodeId>,
    /// What the file calls it. `None` if it is there for its effect, or brings in every name.
    pub name: Option<&'t str>,
    /// The words of its module's path, and then the name that it takes from there, if it takes one.
    pub path: Vec<&'t str>,
    /// The token that spells the last word of `path`, unless a string does.
    pub last_word: Option<NodeId>,
    pub start: Start,
    /// It brings in every name of its module.
    pub is_wildcard: bool,
    /// It is one module and no name out of one, as far as its form tells.
    pub is_module: bool,
}

/// Where the path of an import starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// Wherever the language looks for modules, which may be in other projects.
    Anywhere,
    /// At the top of the file's own project.
    Project,
    /// So many folders above the file's own.
    Folder(usize),
    /// So many modules above the file's own.
    Module(usize),
}

impl SyntaxTree {
    /// The single imports of the whole file, in order, with those that are written as calls.
    pub(crate) fn imports(&self) -> Vec<Import<'_>> {
        let importers = &self.language().rules().traits.importers;
        let (mut found, mut end) = (Vec::new(), Self::ROOT);
        for node in self.nodes().filter(|&it| self.is(it, Roles::IMPORT | Roles::CALLEE)) {
            if node < end {
                continue;
            }
            if self.is(node, Roles::IMPORT) {
                end = self.after(node);
                let is_import = !self.is(node, Roles::PACKAGE | Roles::BROKEN)
                    && self.child_with(node, Roles::PACKAGE).is_none();
                found
                    .extend(is_import.then(|| self.imports_in(node)).flatten().unwrap_or_default());
            } else if importers.iter().any(|it| it == self.text(node)) {
                found.extend(self.imports_by_call(node));
            }
        }
        found
    }

    /// The single imports of one statement; `None` if it is too large.
    pub(crate) fn imports_in(&self, statement: NodeId) -> Option<Vec<Import<'_>>> {
        if self.size(statement) > MOST_NODES {
            return None;
        }
        let traits = &self.language().rules().traits;
        let is_computed = self.has_computed_argument(statement);
        let lists = self.subtree(statement).filter(|_| !is_computed);
        let items: Vec<_> = lists.flat_map(|node| self.list_items(node)).collect();
        let only_groups = |text: &str| {
            text == MARKS.terminator
                || !is_computed && text == MARKS.separator
                || traits.import_brackets.iter().any(|it| it == text)
        };
        let item_of = |token| items.iter().copied().filter(|&it| self.contains(it, token)).max();
        let tokens = self.leaves(statement).filter(|&token| !only_groups(self.text(token)));
        let tokens: Vec<_> = tokens.map(|token| (token, item_of(token))).collect();
        let single = |item: NodeId| {
            let is_own = |holder: &Option<NodeId>| holder.is_none_or(|it| self.contains(it, item));
            let own = tokens.iter().filter(|it| is_own(&it.1)).map(|it| it.0);
            self.describe(statement, item, own.collect())
        };
        let is_innermost =
            |&&item: &&NodeId| !items.iter().any(|&it| it != item && self.contains(item, it));
        Some(match items.is_empty() {
            true => vec![single(statement)],
            false => items.iter().filter(is_innermost).map(|&item| single(item)).collect(),
        })
    }

    /// Whether the module is named by code, whose commas part arguments and not imports.
    fn has_computed_argument(&self, statement: NodeId) -> bool {
        let lists = self.subtree(statement).filter(|&it| self.is(it, Roles::ARGUMENTS));
        let has_comma = |list| self.children(list).any(|it| self.text(it) == MARKS.separator);
        lists.clone().count() > 1 || lists.into_iter().any(has_comma)
    }

    /// The children of `node` that stand beside a comma, or that are the lines of a block.
    fn list_items(&self, node: NodeId) -> Vec<NodeId> {
        let children: Vec<_> =
            self.children(node).filter(|&it| !self.is(it, Roles::COMMENT)).collect();
        let is_comma =
            |at: usize| children.get(at).is_some_and(|&it| self.text(it) == MARKS.separator);
        let is_item = |&at: &usize| {
            self.is(children[at], Roles::NAMED)
                && (self.is(node, Roles::BLOCK) || is_comma(at + 1) || is_comma(at.wrapping_sub(1)))
        };
        (0..children.len()).filter(is_item).map(|at| children[at]).collect()
    }

    fn describe(&self, statement: NodeId, item: NodeId, tokens: Vec<NodeId>) -> Import<'_> {
        let rules = self.language().rules();
        let has =
            |words: &[String]| tokens.iter().any(|&it| words.iter().any(|w| w == self.text(it)));
        let string = tokens.iter().copied().find(|&it| self.is(it, Roles::STRING));
        let is_alias = |&it: &NodeId| {
            self.is(it, Roles::BINDING)
                || self.text(it) == MARKS.placeholder
                || self.token_before(it).is_some_and(|it| self.text(it) == MARKS.alias_word)
        };
        let alias = tokens.iter().copied().rfind(is_alias).map(|it| self.text(it));
        let is_wildcard = has(&rules.modules.wildcards)
            && alias.is_none_or(|it| rules.modules.wildcards.iter().any(|word| word == it));
        let takes_whole_file = is_wildcard && string.is_some();
        let is_word = |&&it: &&NodeId| {
            self.is(it, Roles::IDENTIFIER)
                && !self.is(it, Roles::CALLEE)
                && !is_alias(&it)
                && !takes_whole_file
        };
        let words: Vec<_> = tokens.iter().filter(is_word).copied().collect();
        let (start, mut path) = match string {
            Some(string) => read_path(self.language(), MARKS.unquoted(self.text(string))),
            None => (self.start_of(&tokens), Vec::new()),
        };
        path.extend(words.iter().flat_map(|&it| self.text(it).split('.')));
        let is_named_by_path = !words.is_empty() || rules.modules.imports_folders;
        let name = alias.or(path.last().copied().filter(|_| is_named_by_path));
        let name = name.filter(|&it| !is_wildcard && it != MARKS.placeholder);
        let last_word = words.last().copied();
        let keywords = tokens.iter().filter(|&&it| {
            let text = self.text(it);
            !self.is(it, Roles::NAMED)
                && text.contains(char::is_alphabetic)
                && text != MARKS.alias_word
        });
        let is_module = keywords.count() <= 1 && alias.is_none() && !rules.modules.packages;
        Import { statement, item, tokens, name, path, last_word, start, is_wildcard, is_module }
    }

    /// Where a path in code starts, such as `super::a`, and its names after that start.
    pub(crate) fn path_start<'p>(&self, path: &'p [NodeId]) -> (Start, &'p [NodeId]) {
        let keywords = path.iter().take_while(|&&it| !self.is(it, Roles::IDENTIFIER)).count();
        let is_path = |&it: &NodeId| self.text(it) == MARKS.path_separator;
        match self.start_of(path) {
            start @ (Start::Project | Start::Module(_))
                if self.token_after(path[0]).as_ref().is_some_and(is_path) =>
            {
                (start, &path[keywords..])
            }
            _ => (Start::Anywhere, path),
        }
    }

    /// The import as it is written, on one line, with `…` for the other items of its statement.
    pub(crate) fn quote(&self, import: &Import) -> String {
        let is_sign = |text: &str| {
            let brackets = &self.language().rules().traits.import_brackets;
            text == MARKS.separator
                || text == MARKS.terminator
                || brackets.iter().any(|it| it == text)
        };
        let (mut text, mut end, mut is_skipping) = (String::new(), None, false);
        for token in self.leaves(import.statement).filter(|&it| !self.is(it, Roles::COMMENT)) {
            let is_foreign = !import.tokens.contains(&token) && !is_sign(self.text(token));
            let is_between_others = is_skipping
                && (is_foreign
                    || self.text(token) == MARKS.separator && {
                        self.token_after(token).is_some_and(|it| !import.tokens.contains(&it))
                    });
            let range = self.range(token);
            let follows_blank = end.replace(range.end).is_some_and(|end| end < range.start);
            if is_between_others {
                continue;
            }
            text += if follows_blank { " " } else { "" };
            text += if is_foreign { "…" } else { self.text(token) };
            is_skipping = is_foreign;
        }
        text
    }

    /// By the dots or the keywords before the first name.
    fn start_of(&self, tokens: &[NodeId]) -> Start {
        let modules = &self.language().rules().modules;
        let leading = tokens.iter().take_while(|&&it| !self.is(it, Roles::IDENTIFIER));
        let leading: Vec<_> = leading.map(|&it| self.text(it)).collect();
        let count = |word: &Option<String>| {
            leading.iter().filter(|&&it| Some(it) == word.as_deref()).count()
        };
        let dots = leading.iter().filter(|it| it.bytes().all(|byte| byte == b'.'));
        match dots.map(|it| it.len()).sum::<usize>() {
            dots @ 1.. => Start::Folder(dots - 1),
            0 if count(&modules.parent) + count(&modules.own) > 0 => {
                Start::Module(count(&modules.parent))
            }
            0 if modules.roots.iter().any(|it| leading.contains(&it.as_str())) => Start::Project,
            0 => Start::Anywhere,
        }
    }

    /// `a = require("x")` names a module, and `{ a, b } = require("x")` takes two names from one.
    fn imports_by_call(&self, callee: NodeId) -> Vec<Import<'_>> {
        let statement = self.ancestors(callee).find(|&it| self.is(it, Roles::UNIT));
        let Some(statement) = statement.filter(|&it| self.size(it) <= MOST_NODES) else {
            return Vec::new();
        };
        let mut after = self.leaves(statement).filter(|&it| it > callee);
        let is_path = |&it: &NodeId| {
            self.is(it, Roles::STRING | Roles::LITERAL)
                && self.text(it).contains(char::is_alphabetic)
        };
        let Some(string) = after.find(is_path) else { return Vec::new() };
        let (start, mut module) = read_path(self.language(), MARKS.unquoted(self.text(string)));
        let member = after.next().and(after.nth(1)).filter(|&it| self.is(it, Roles::MEMBER));
        module.extend(member.map(|it| self.text(it)));
        let import = |item: NodeId, name, last_word: Option<NodeId>| Import {
            statement,
            item,
            tokens: self.leaves(statement).collect(),
            name,
            path: module.clone(),
            last_word,
            start,
            is_wildcard: false,
            is_module: last_word.is_none(),
        };
        let before = self.leaves(statement).take_while(|&it| it < callee);
        let bound: Vec<_> = before.filter(|&it| self.is(it, Roles::BINDING)).collect();
        let named = bound.iter().filter(|&&it| self.is(it, Roles::IDENTIFIER)).map(|&token| {
            let mut found = import(token, Some(self.text(token)), member);
            if self.is(token, Roles::SHORTHAND) {
                found.path.push(self.text(token));
                found.last_word = Some(token);
            }
            found
        });
        if !bound.is_empty() {
            return named.collect();
        }
        let wildcards = &self.language().rules().modules.wildcards;
        let is_wildcard = wildcards.iter().any(|it| it == self.text(callee));
        vec![Import { is_wildcard, ..import(statement, None, None) }]
    }

    /// The words of the package or namespace that the file declares.
    pub(crate) fn package(&self) -> Vec<&str> {
        if !self.language().rules().has_role(Roles::PACKAGE) {
            return Vec::new();
        }
        let package = self.nodes().find(|&it| self.is(it, Roles::PACKAGE));
        let tokens = package.into_iter().flat_map(|it| self.leaves(it));
        tokens.filter(|&it| self.is(it, Roles::IDENTIFIER)).map(|it| self.text(it)).collect()
    }
}

/// The words of a path that is written as a string, without the extension of a file.
fn read_path<'t>(language: &Language, text: &'t str) -> (Start, Vec<&'t str>) {
    let rules = language.rules();
    let mut parts: Vec<_> = text.trim_matches(['<', '>']).split('/').collect();
    if let Some(last) = parts.last_mut()
        && let Some((stem, extension)) = last.rsplit_once('.')
        && Language::named(extension).is_some_and(|it| it.is_akin(language))
    {
        *last = stem;
    }
    let is_root = |root: &String| match root.ends_with(':') {
        true => parts[0].starts_with(root),
        false => parts[0] == root,
    };
    let start = match parts[0] {
        "." | ".." => Start::Folder(parts.iter().filter(|&&it| it == "..").count()),
        _ if rules.modules.roots.iter().any(is_root) => Start::Project,
        _ => Start::Anywhere,
    };
    let words = parts.into_iter().skip(usize::from(start == Start::Project));
    let words = words.flat_map(|it| it.split('.')).filter(|it| !it.is_empty());
    (start, words.collect())
}

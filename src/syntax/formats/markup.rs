//! Gives the elements of HTML and XML the roles that follow from their names, which no grammar knows.
//!
//! ```text
//! <pre> a </pre>          every blank counts
//! <p> <b>a</b> b </p>     only the blank before `b` does
//! ```

use std::borrow::Cow;

use super::embed::Guest;
use super::rules::{Elements, Format};
use super::styles::KeptBlanks;
use crate::syntax::{Language, MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// What the parser gets in the place of a sign that it would reject.
const MASK: u8 = b'_';

/// `text` with a letter for each sign that is mere text, and that the grammar would take for markup.
pub(super) fn masked<'a>(text: &'a str, rules: &Elements) -> Cow<'a, str> {
    if rules.hidden_signs.is_empty() {
        return text.into();
    }
    let mut bytes = text.as_bytes().to_vec();
    let (mut is_in_tag, mut quote, mut last) = (false, None, ' ');
    for (at, sign) in text.char_indices() {
        let mut is_text = rules.hidden_signs.contains(&sign);
        match rules.tag_brackets {
            _ if quote.is_some() => quote = quote.filter(|&it| it != sign),
            Some([opener, _]) if sign == opener => {
                is_text =
                    text[at + 1..].starts_with(|it: char| it.is_whitespace() || it.is_numeric());
                is_in_tag |= !is_text;
            }
            Some([_, closer]) if sign == closer => {
                is_text =
                    !std::mem::take(&mut is_in_tag) && !text[..at].ends_with(&rules.comment_end);
            }
            _ if is_in_tag && last == '=' => {
                quote = Some(sign).filter(|&it| {
                    it == MARKS.strings.usual_quote || it == MARKS.strings.other_quote
                });
            }
            _ => {}
        }
        if is_text {
            bytes[at] = MASK;
        }
        last = if sign.is_whitespace() { last } else { sign };
    }
    String::from_utf8(bytes).map_or(text.into(), Cow::Owned)
}

/// The roles to add to nodes, and the leaves that are in another language.
pub(super) fn read(
    tree: &SyntaxTree,
    format: &Format,
    rules: &Elements,
) -> (Vec<(NodeId, Roles)>, Vec<Guest>) {
    let (mut added, mut guests) = (Vec::new(), Vec::new());
    let (mut kept_blanks, mut raw_until) = (KeptBlanks::default(), SyntaxTree::ROOT);
    let elements = tree.nodes().filter_map(|it| Element::at(tree, it));
    for sheet in elements.filter(|it| it.name.eq_ignore_ascii_case(&rules.style)) {
        sheet.content().for_each(|it| kept_blanks.add_sheet(tree.text(it), rules));
    }
    for node in tree.nodes() {
        if tree.is(node, Roles::PROSE) {
            let is_exact = format.exact_marks.iter().any(|mark| tree.text(node).contains(mark));
            added.push((node, if is_exact { Roles::STRING | Roles::EXACT } else { Roles::STRING }));
        } else if let Some(element) = Element::at(tree, node) {
            if node >= raw_until && element.is_raw(rules) {
                raw_until = tree.after(node);
                let inside = element.content().flat_map(|it| tree.subtree(it));
                added.extend(inside.chain([node]).map(|it| (it, Roles::EXACT)));
            }
            if kept_blanks.holds_for(tree.text(element.start_tag)) {
                added.push((node, Roles::EXACT));
            }
            element.add_roles(rules, &mut added);
            guests.extend(element.guest(rules));
        }
    }
    (added, guests)
}

/// Whether a node is text with an empty line, or with lines of different indentation. Refilled text has neither.
fn has_shape(tree: &SyntaxTree, node: NodeId) -> bool {
    if !tree.is(node, Roles::PROSE) {
        return false;
    }
    let mut later = tree.text(node).lines().skip(1);
    let width = |line: &str| line.len() - line.trim_ascii_start().len();
    let first = later.clone().next().map(width);
    later.any(|line| line.trim_ascii().is_empty() || Some(width(line)) != first)
}

struct Element<'a> {
    tree: &'a SyntaxTree,
    node: NodeId,
    start_tag: NodeId,
    name: &'a str,
}

impl<'a> Element<'a> {
    /// Tags are the only nodes in which a line break is a mere blank.
    fn at(tree: &'a SyntaxTree, node: NodeId) -> Option<Self> {
        let start_tag = tree.children(node).next().filter(|&it| tree.is(it, Roles::WRAPS))?;
        let name = tree.text(tree.children(start_tag).nth(1)?);
        Some(Self { tree, node, start_tag, name })
    }

    /// What stands between the tags. A grammar may have a node for all of that.
    fn content(&self) -> impl Iterator<Item = NodeId> {
        let tree = self.tree;
        let parent = tree.child_with(self.node, Roles::BODY).unwrap_or(self.node);
        tree.children(parent).filter(move |&it| !tree.is(it, Roles::WRAPS))
    }

    /// The text directly in an unknown element, which may be another language.
    fn foreign_text(&self, rules: &Elements) -> impl Iterator<Item = NodeId> {
        let is_unknown = self.name.contains(&rules.custom_signs[..])
            || !rules.known.is_empty() && !rules.known.contains(&self.name.to_ascii_lowercase());
        self.content().filter(move |&it| is_unknown && self.tree.is(it, Roles::PROSE))
    }

    /// Whether all that it holds is text to some program, tags included.
    fn is_raw(&self, rules: &Elements) -> bool {
        let tree = self.tree;
        let is_among = |names: &[String]| names.iter().any(|it| it.eq_ignore_ascii_case(self.name));
        let is_at_top = || tree.parent(self.node) == Some(SyntaxTree::ROOT);
        let is_component = rules.has_components && self.name.starts_with(char::is_uppercase);
        is_among(&rules.raw)
            || is_component && self.content().any(|it| has_shape(tree, it))
            || !rules.top_level.is_empty() && !is_among(&rules.top_level) && is_at_top()
            || self.foreign_text(rules).any(|it| tree.text(it).contains(['\n', '\r']))
    }

    fn has_exact_mark(&self, rules: &Elements) -> bool {
        let mut tag = self.tree.text(self.start_tag).to_ascii_lowercase();
        tag.retain(|it| !it.is_ascii_whitespace());
        rules.exact_marks.iter().any(|mark| tag.contains(mark))
    }

    fn add_roles(&self, rules: &Elements, added: &mut Vec<(NodeId, Roles)>) {
        let tree = self.tree;
        let is_among = |names: &[String]| names.iter().any(|it| it == self.name);
        let is_data = || {
            self.content().any(|it| tree.is(it, Roles::PROSE))
                || self.content().all(|it| tree.is(it, Roles::COMMENT))
        };
        added.extend(self.foreign_text(rules).map(|it| (it, Roles::EXACT)));
        if self.foreign_text(rules).next().is_some() {
            added.extend(self.content().skip(1).map(|it| (it, Roles::STAYS_ON_LINE)));
        }
        if rules.exact.iter().any(|it| it.eq_ignore_ascii_case(self.name))
            || self.has_exact_mark(rules)
            || rules.text_is_data && is_data()
        {
            added.push((self.node, Roles::EXACT));
        } else if is_among(&rules.trimmed) || is_among(&rules.textless) {
            // An element that closes itself has no inside.
            let end_tag =
                tree.children(self.node).skip(1).filter(|&it| tree.is(it, Roles::WRAPS)).last();
            if let Some(end_tag) = end_tag {
                added.extend([(self.start_tag, Roles::FREE_AFTER), (end_tag, Roles::FREE_BEFORE)]);
            }
            if is_among(&rules.textless) && !self.content().any(|it| tree.is(it, Roles::PROSE)) {
                added.extend(self.content().map(|it| (it, Roles::FREE_BEFORE)));
            }
        }
    }

    fn guest(&self, rules: &Elements) -> Option<Guest> {
        let (tree, mut name) = (self.tree, rules.embedded.get(self.name)?.as_str());
        for attribute in tree.children(self.start_tag).filter(|&it| !tree.is_leaf(it)) {
            let mut tokens = tree.leaves(attribute).map(|it| tree.text(it));
            let (key, value) =
                (tokens.next()?, MARKS.unquoted(tokens.next_back().unwrap_or_default()));
            if rules.language_attributes.iter().any(|it| it.eq_ignore_ascii_case(key)) {
                name = rules.language_values.get(value).map_or(value, String::as_str);
            }
        }
        let leaf = self.content().next().filter(|&it| tree.is_leaf(it))?.index();
        Some(Guest { leaf, language: Language::named(name)?, is_shown: false })
    }
}

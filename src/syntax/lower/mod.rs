//! Lowers tree-sitter's tree to flat nodes, in one walk that neither recurses nor loses a byte.

mod hidden;
mod layout;
mod leaves;
mod macros;
mod prelude;
mod refine;
mod reuse;
mod subtree;

use std::ops::Range;

use tree_sitter::TreeCursor;

use self::layout::LineWatch;
pub(super) use self::reuse::Reuse;
pub(super) use self::subtree::{hash_text, summarise};
use self::subtree::{mark_trailing_comma, siblings, unwrap_declaration};
use super::disguise::Disguise;
use super::marks::Marks;
use super::parser::Parser;
use super::rules::Rules;
use super::tree::Node;
use super::{MARKS, Roles};

/// The nodes of `tree` in preorder. The first is the root, which is there even for an empty text.
pub(super) fn lower(
    tree: &tree_sitter::Tree,
    text: &str,
    parser: Parser,
    disguise: &Disguise,
    reuse: Option<Reuse>,
) -> Vec<Node> {
    let (root, rules) = (tree.root_node(), parser.language.rules());
    let mut lowering = Lowering {
        text,
        parsed_source: reuse.as_ref().and_then(Reuse::text_of_stand_in).unwrap_or(text),
        parser,
        disguise,
        nesting: Nesting::default(),
        rules,
        marks: &MARKS,
        has_errors: root.has_error(),
        nodes: Vec::with_capacity(root.descendant_count()),
        open: Vec::new(),
        consumed: 0,
        line_watch: LineWatch::default(),
        reuse,
    };
    let roles = rules.roles(u16::MAX, rules.kind(&root), || 0) | Roles::BLOCK | Roles::UNIT;
    let is_stand_in = lowering.reuse.as_ref().is_some_and(|reuse| reuse.stands_in_for.is_some());
    let damage = if is_stand_in { Roles::BROKEN } else { lowering.damage(&root) };
    lowering.open_node(rules.kind(&root), roles | damage, lowering.range(&root));
    lowering.walk_children(&mut root.walk());
    lowering.hidden_text(text.len(), false);
    lowering.loose_text(text.len());
    lowering.close_node();
    lowering.nodes
}

/// Where the lowering is among the calls of macros.
#[derive(Clone, Copy, Default)]
struct Nesting {
    level: u8,
    /// What to add to the offsets of the tree that is being walked. It wraps around.
    shift: usize,
    /// The roles that no node gets here.
    withheld: Roles,
    /// The tree that is being walked has only tokens here.
    is_unparsed: bool,
}

struct Lowering<'a> {
    text: &'a str,
    /// The text that the tree is of. It is an earlier one while that tree stands in.
    parsed_source: &'a str,
    parser: Parser<'a>,
    disguise: &'a Disguise,
    nesting: Nesting,
    rules: &'a Rules,
    marks: &'a Marks,
    has_errors: bool,
    nodes: Vec<Node>,
    open: Vec<Open>,
    /// Everything before this offset is in a leaf or is blank.
    consumed: usize,
    line_watch: LineWatch,
    reuse: Option<Reuse<'a>>,
}

/// A node whose children are being read.
struct Open {
    index: usize,
    /// Where the run of comments and attributes that its children end in starts.
    prelude: Option<usize>,
    /// The indentation of its first child that starts a line, if they must be aligned.
    indent: Option<usize>,
    /// How many dissolved nodes the cursor is in, below this one.
    dissolved: usize,
    /// The rules made it up, and a closing bracket ends it.
    is_group: bool,
}

impl Lowering<'_> {
    /// Adds all that the node under the cursor holds. That node is the last that was opened.
    fn walk_children(&mut self, cursor: &mut TreeCursor) {
        let depth = self.open.len();
        let mut has_next = cursor.goto_first_child();
        while has_next {
            if self.visit(cursor) && cursor.goto_first_child() {
                continue;
            }
            while !cursor.goto_next_sibling() {
                has_next = self.is_nested(depth) && cursor.goto_parent();
                if !has_next {
                    break;
                }
                self.leave_node();
            }
        }
    }

    /// Adds the node under the cursor, and says whether it was opened for its children.
    fn visit(&mut self, cursor: &TreeCursor) -> bool {
        let node = cursor.node();
        let (kind, range) = (self.rules.kind(&node), self.range(&node));
        let (kind, given) = self.refine(cursor, kind, &range);
        let parent = self.parent();
        let field = || cursor.field_id().map_or(0, Into::into);
        let roles = in_context(self.rules.roles(parent.kind, kind, field) | given, parent.roles)
            | self.damage(&node);
        if roles.contains(Roles::DISSOLVED) && node.child_count() > 0 {
            return self.enter_dissolved();
        }
        let roles = roles - self.nesting.withheld;
        self.hidden_text(range.start, roles.intersects(Roles::UNIT | Roles::WRAPPER));
        self.telling_blanks(roles, &range);
        self.loose_text(range.start);
        if self.macro_body(cursor, kind, roles) {
            return false;
        }
        // Half a pair of brackets does more than group.
        let roles = if roles.contains(Roles::BROKEN) { roles - Roles::BRACKETS } else { roles };
        let may_interpolate = || {
            self.text.as_bytes().get(range.clone()).is_some_and(|it| self.marks.may_interpolate(it))
                || self.has_interpolator(&range)
        };
        let is_token = node.child_count() == 0
            || roles.intersects(Roles::ATOM | Roles::COMMENT)
            || roles.contains(Roles::STRING) && !may_interpolate();
        match is_token {
            true => {
                self.leaf(kind, roles, range.clone());
                self.close_group_at(&range);
            }
            false => self.open_node(kind, roles, range),
        }
        // The parser does not say where an edit has changed the reading of a macro's body.
        !is_token && (self.nesting.level > 0 || !self.fill_from_earlier())
    }

    #[inline]
    fn range(&self, node: &tree_sitter::Node) -> Range<usize> {
        match &self.reuse {
            Some(Reuse { stands_in_for: Some(stretch), .. }) => {
                stretch.forward(self.parsed_range(node))
            }
            _ => self.parsed_range(node),
        }
    }

    /// Finishes the node that was just opened with the children that it had before the edit, if it can.
    #[inline]
    fn fill_from_earlier(&mut self) -> bool {
        let (Some(reuse), Some(Open { prelude: None, .. })) = (&self.reuse, self.open.last())
        else {
            return false;
        };
        let node = *self.parent();
        let Some(children) =
            reuse.children(&node).filter(|_| self.consumed == node.parsed[0] as usize)
        else {
            return false;
        };
        self.nodes.extend(children);
        self.consumed = node.parsed[1] as usize;
        self.close_node();
        true
    }

    fn damage(&self, node: &tree_sitter::Node) -> Roles {
        match self.has_errors && (node.has_error() || node.is_error()) {
            true => Roles::BROKEN,
            false => Roles::empty(),
        }
    }

    fn parent(&self) -> &Node {
        &self.nodes[self.open.last().map_or(0, |open| open.index)]
    }

    fn open_node(&mut self, kind: u16, roles: Roles, parsed: Range<usize>) {
        let index = self.adopt_prelude(roles, parsed.start);
        if roles.contains(Roles::ATTRIBUTE) {
            self.note_child(roles, self.consumed);
        } else if let Some(parent) = self.open.last_mut() {
            parent.prelude = None;
        }
        // A comment above an indented block is a statement of it, and may lead the first one.
        let prelude = (index < self.nodes.len()
            && roles.intersects(Roles::INDENTED_BLOCK | Roles::BARE_BLOCK))
        .then_some(index + 1);
        let parsed = [parsed.start as u32, parsed.end as u32];
        self.nodes.insert(
            index,
            Node { roles, hash: 0, start: 0, end: 0, parsed, weight: 0, size: 1, kind },
        );
        self.open.push(Open { index, prelude, indent: None, dissolved: 0, is_group: false });
    }

    /// Whether the list at `index` is no call's arguments but a keyword's operand: `await (a,)`.
    fn is_misread_call(&self, index: usize) -> bool {
        let keywords = &self.rules.traits.operand_keywords;
        if keywords.is_empty() || !self.nodes[index].roles.contains(Roles::ARGUMENTS) {
            return false;
        }
        // A label may stand between the two.
        let mut before = self.nodes[..index].iter().rev().take(2);
        before.find(|it| !it.roles.contains(Roles::ATOM)).is_some_and(|token| {
            let word = &self.text[token.start as usize..token.end as usize];
            keywords.iter().any(|keyword| keyword == word)
        })
    }

    /// A semicolon at the start of a later line belongs there, and so do the comments above it.
    fn split_off_guard(&mut self, index: usize) -> Vec<Node> {
        let is = |node: &Node, roles| node.roles.contains(roles);
        let [.., comment, last] = &self.nodes[index + 1..] else { return Vec::new() };
        if !is(&self.nodes[index], Roles::TERMINATED)
            || !is(last, Roles::OPTIONAL)
            || !is(comment, Roles::COMMENT)
        {
            return Vec::new();
        }
        let children = siblings(&self.nodes, index + 1..self.nodes.len() - 1);
        let Some(code) = children.filter(|&it| !is(&self.nodes[it], Roles::COMMENT)).last() else {
            return Vec::new();
        };
        self.nodes[index].parsed[1] = self.nodes[code].end;
        self.nodes.split_off(code + self.nodes[code].size as usize)
    }

    fn close_node(&mut self) {
        self.hidden_text(self.parent().parsed[1] as usize, false);
        self.loose_text(self.parent().parsed[1] as usize);
        self.line_watch.note_node_end();
        let Some(Open { index, .. }) = self.open.pop() else { return };
        if self.nodes.len() == index + 1 && index > 0 {
            self.nodes.pop();
            if let Some(parent) = self.open.last_mut() {
                parent.prelude = parent.prelude.filter(|&first| first < index);
            }
            return;
        }
        let roles = self.nodes[index].roles;
        // A function that is an entry of a table is as much a member as a method is.
        if roles.contains(Roles::NAMES_CLOSURE)
            && self.parent().roles.contains(Roles::TABLE)
            && siblings(&self.nodes, index + 1..self.nodes.len())
                .any(|child| self.nodes[child].roles.contains(Roles::CLOSURE))
        {
            self.nodes[index].roles |= Roles::UNIT;
        }
        if roles.contains(Roles::WRAPPER) {
            unwrap_declaration(&mut self.nodes, index, self.text, self.marks);
        }
        if roles.intersects(Roles::COMMA_LIST | Roles::TUPLE)
            && !roles.contains(Roles::BROKEN)
            && !self.is_misread_call(index)
        {
            mark_trailing_comma(&mut self.nodes, index, self.text, self.marks);
        }
        let guard = self.split_off_guard(index);
        summarise(&mut self.nodes, index);
        if !guard.is_empty() {
            return self.nodes.extend(guard);
        }
        let echoes = |child: usize| self.nodes[child].roles.contains(Roles::ECHOES);
        let is_echoed = roles.contains(Roles::INTERPOLATION)
            && siblings(&self.nodes, index + 1..self.nodes.len()).any(echoes);
        let interpolates =
            |node: &Node| node.roles.intersects(Roles::INTERPOLATION | Roles::ADOPTED);
        if is_echoed
            || roles.contains(Roles::STRING) && !self.nodes[index + 1..].iter().any(interpolates)
        {
            self.nodes.truncate(index + 1);
            let string = &mut self.nodes[index];
            string.roles |= Roles::STRING;
            string.size = 1;
            string.hash = hash_text(&self.text[string.start as usize..string.end as usize]);
        }
    }
}

/// Adds the roles that follow from a node's parent.
#[inline]
fn in_context(mut roles: Roles, parent: Roles) -> Roles {
    let inherits_binding = parent.contains(Roles::BINDING | Roles::PATTERN)
        && !roles.intersects(Roles::UNBOUND | Roles::VALUE | Roles::QUALIFIER);
    if roles.contains(Roles::BINDS) || inherits_binding {
        roles |= Roles::BINDING;
    }
    if roles.intersects(Roles::STATEMENT | Roles::COMMENT | Roles::ATTRIBUTE)
        && !roles.contains(Roles::BLOCK)
        || parent.contains(Roles::BLOCK)
            && roles.contains(Roles::NAMED)
            && !roles.intersects(Roles::KEY | Roles::OPTIONAL)
    {
        roles |= Roles::UNIT;
    }
    roles
}

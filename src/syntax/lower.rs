//! Lowers tree-sitter's tree to flat nodes, in one walk that neither recurses nor loses a byte.

use std::hash::Hasher;
use std::ops::Range;

use rustc_hash::FxHasher;
use tree_sitter::TreeCursor;

use super::layout::{LineWatch, end_of_text_block, indentation};
use super::meaning::unify_line_breaks;
use super::reuse::Reuse;
use super::rules::{LOOSE_TEXT, Rules};
use super::tree::Node;
use super::{Roles, is_blank, solid_len, trim_blanks};

/// The nodes of `tree` in preorder. The first is the root, which is there even for an empty text.
pub(super) fn lower(
    tree: &tree_sitter::Tree,
    text: &str,
    rules: &Rules,
    reuse: Option<Reuse>,
) -> Vec<Node> {
    let root = tree.root_node();
    let mut lowering = Lowering {
        text,
        rules,
        has_errors: root.has_error(),
        nodes: Vec::with_capacity(root.descendant_count()),
        open: Vec::new(),
        consumed: 0,
        line_watch: LineWatch::default(),
        reuse,
    };
    let mut cursor = root.walk();
    let roles = rules.roles(u16::MAX, root.kind_id(), || 0) | Roles::BLOCK | Roles::UNIT;
    let is_stand_in = lowering.reuse.as_ref().is_some_and(|reuse| reuse.stands_in_for.is_some());
    let damage = if is_stand_in { Roles::BROKEN } else { lowering.damage(&root) };
    lowering.open_node(root.kind_id(), roles | damage, lowering.range(&root));
    let mut has_next = cursor.goto_first_child();
    while has_next {
        if lowering.visit(&cursor) && cursor.goto_first_child() {
            continue;
        }
        while !cursor.goto_next_sibling() {
            has_next = lowering.open.len() > 1 && cursor.goto_parent();
            if !has_next {
                break;
            }
            lowering.close_node();
        }
    }
    lowering.loose_text(text.len());
    lowering.close_node();
    lowering.nodes
}

struct Lowering<'a> {
    text: &'a str,
    rules: &'a Rules,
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
}

impl Lowering<'_> {
    /// Adds the node under the cursor, and says whether it was opened for its children.
    fn visit(&mut self, cursor: &TreeCursor) -> bool {
        let node = cursor.node();
        let (kind, range) = (node.kind_id(), self.range(&node));
        let parent = self.parent();
        let field = || cursor.field_id().map_or(0, Into::into);
        let roles = in_context(self.rules.roles(parent.kind, kind, field), parent.roles)
            | self.damage(&node);
        self.telling_blanks(roles, range.start);
        self.loose_text(range.start);
        // Half a pair of brackets does more than group.
        let roles = if roles.contains(Roles::BROKEN) { roles - Roles::BRACKETS } else { roles };
        let may_interpolate =
            || self.text.as_bytes().get(range.clone()).is_some_and(|text| text.contains(&b'{'));
        let is_token = node.child_count() == 0
            || roles.intersects(Roles::ATOM | Roles::COMMENT)
            || roles.contains(Roles::STRING) && !may_interpolate();
        match is_token {
            true => self.leaf(kind, roles, range),
            false => self.open_node(kind, roles, range),
        }
        !is_token && !self.fill_from_earlier()
    }

    #[inline]
    fn range(&self, node: &tree_sitter::Node) -> Range<usize> {
        match &self.reuse {
            Some(Reuse { stands_in_for: Some(stretch), .. }) => stretch.forward(node.byte_range()),
            _ => node.byte_range(),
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

    /// Makes a leaf of the blanks before a node, if they mean what the parser has missed.
    #[inline]
    fn telling_blanks(&mut self, roles: Roles, start: usize) {
        let mut from = self.line_watch.is_unusual(self.text, roles, start).then_some(self.consumed);
        if self.parent().roles.contains(Roles::ALIGNED)
            && !roles.intersects(Roles::COMMENT | Roles::OPTIONAL)
            && let Some((blanks, width)) = indentation(self.text, start)
            && let Some(open) = self.open.last_mut()
            && *open.indent.get_or_insert(width) != width
        {
            from = Some(blanks.start);
        }
        if let Some(from) = from {
            self.loose_text(from);
            self.leaf(LOOSE_TEXT, Roles::STRING, from..start);
        }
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

    /// Makes leaves of the text up to `end` that no node of tree-sitter's holds.
    #[inline]
    fn loose_text(&mut self, end: usize) {
        if end <= self.consumed {
            return;
        }
        let end = self.text.floor_char_boundary(end);
        if self.parent().roles.contains(Roles::STRING) {
            return self.leaf(LOOSE_TEXT, Roles::STRING, self.consumed..end);
        }
        let bytes = self.text.as_bytes();
        while let Some(start) = (self.consumed..end).find(|&at| !is_blank(bytes[at])) {
            let end = (start..end).find(|&at| is_blank(bytes[at])).unwrap_or(end);
            let joins_lines =
                &bytes[start..end] == b"\\" && matches!(bytes.get(end), Some(b'\r' | b'\n'));
            self.leaf(
                LOOSE_TEXT,
                if joins_lines { Roles::OPTIONAL } else { Roles::empty() },
                start..end,
            );
        }
        self.consumed = end;
    }

    fn leaf(&mut self, kind: u16, roles: Roles, parsed: Range<usize>) {
        let end = self.text.ceil_char_boundary(parsed.end).max(self.consumed);
        let end = match roles.contains(Roles::TEXT_BLOCK) {
            true => end_of_text_block(self.text, self.consumed..end),
            false => end,
        };
        let mut range = self.consumed..end;
        self.consumed = end;
        let text = &self.text[range.clone()];
        let is_layout =
            roles.contains(Roles::FLOWED_TEXT) && solid_len(text) == 0 && text.contains('\n');
        if !roles.contains(Roles::STRING) || is_layout {
            range = trim_blanks(self.text, range);
        }
        // An entity is a part of the text around it.
        if roles.contains(Roles::FLOWED_TEXT)
            && let Some(before) =
                self.nodes.pop_if(|last| last.roles.contains(Roles::FLOWED_TEXT) && last.end > 0)
        {
            range = before.start as usize..end;
        }
        if range.is_empty() {
            return;
        }
        let (range, parsed) = match roles.contains(Roles::COMMENT) {
            true => self.join_comment_above(kind, range, parsed),
            false => (range, parsed),
        };
        let text = &self.text[range.clone()];
        self.note_child(roles, range.start);
        self.line_watch.note_token(roles, range.end);
        self.nodes.push(Node {
            roles,
            hash: hash_text(text),
            start: range.start as u32,
            end: range.end as u32,
            parsed: [parsed.start as u32, parsed.end as u32],
            weight: solid_len(text) as u32,
            size: 1,
            kind,
        });
    }

    /// A paragraph of line comments is one token, so that it is compared word by word as a whole.
    fn join_comment_above(
        &mut self,
        kind: u16,
        range: Range<usize>,
        parsed: Range<usize>,
    ) -> (Range<usize>, Range<usize>) {
        let marker =
            |at: usize| self.text[at..].bytes().take(3).take_while(u8::is_ascii_punctuation);
        let in_prelude = self.open.last().is_some_and(|open| open.prelude.is_some());
        match self.nodes.last().copied() {
            Some(above)
                if in_prelude
                    && above.kind == kind
                    && self.line_breaks(above.end as usize..range.start) == 1
                    && marker(above.start as usize).eq(marker(range.start)) =>
            {
                self.nodes.pop();
                (above.start as usize..range.end, above.parsed[0] as usize..parsed.end)
            }
            _ => (range, parsed),
        }
    }

    fn line_breaks(&self, range: Range<usize>) -> usize {
        self.text.get(range).map_or(0, |text| unify_line_breaks(text).matches('\n').count())
    }

    /// Keeps the parent's prelude current as a child is added at the end of the nodes.
    #[inline]
    fn note_child(&mut self, roles: Roles, start: usize) {
        let starts_line = || {
            let before = self.text[..start].trim_end_matches([' ', '\t']);
            before.is_empty() || before.ends_with(['\n', '\r'])
        };
        let leads =
            roles.contains(Roles::ATTRIBUTE) || roles.contains(Roles::COMMENT) && starts_line();
        let index = self.nodes.len();
        if let Some(parent) = self.open.last_mut() {
            parent.prelude = leads.then(|| parent.prelude.unwrap_or(index));
        }
    }

    fn open_node(&mut self, kind: u16, roles: Roles, parsed: Range<usize>) {
        let index = self.adopt_prelude(roles, parsed.start);
        if roles.contains(Roles::ATTRIBUTE) {
            self.note_child(roles, self.consumed);
        } else if let Some(parent) = self.open.last_mut() {
            parent.prelude = None;
        }
        // A comment above an indented block is a statement of it, and may lead the first one.
        let prelude = (index < self.nodes.len() && roles.contains(Roles::INDENTED_BLOCK))
            .then_some(index + 1);
        let parsed = [parsed.start as u32, parsed.end as u32];
        self.nodes.insert(
            index,
            Node { roles, hash: 0, start: 0, end: 0, parsed, weight: 0, size: 1, kind },
        );
        self.open.push(Open { index, prelude, indent: None });
    }

    /// Where a node must stand to hold the comments and attributes before it that belong to it.
    fn adopt_prelude(&mut self, roles: Roles, start: usize) -> usize {
        let end = self.nodes.len();
        let prelude = self.open.last().and_then(|parent| parent.prelude);
        let Some(first) = prelude.filter(|_| !roles.contains(Roles::ATTRIBUTE)) else { return end };
        if roles.contains(Roles::INDENTED_BLOCK) {
            return first;
        }
        let takes_comments =
            roles.intersects(Roles::DECLARATION.difference(Roles::VARIABLE) | Roles::WRAPPER);
        let siblings: Vec<_> = siblings(&self.nodes, first..end).collect();
        let is_attribute = |&index: &usize| self.nodes[index].roles.contains(Roles::ATTRIBUTE);
        let mut taken = siblings.iter().position(is_attribute).unwrap_or(siblings.len());
        while takes_comments && taken > 0 {
            let next = siblings.get(taken).map_or(start, |&next| self.nodes[next].start as usize);
            if self.line_breaks(self.nodes[siblings[taken - 1]].end as usize..next) > 1 {
                break;
            }
            taken -= 1;
        }
        siblings[taken..].iter().for_each(|&index| self.nodes[index].roles |= Roles::ADOPTED);
        siblings.get(taken).copied().unwrap_or(end)
    }

    fn close_node(&mut self) {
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
        if roles.contains(Roles::WRAPPER) {
            unwrap_declaration(&mut self.nodes, index, self.text);
        }
        if roles.intersects(Roles::COMMA_LIST | Roles::TUPLE) && !roles.contains(Roles::BROKEN) {
            mark_trailing_comma(&mut self.nodes, index, self.text);
        }
        summarise(&mut self.nodes, index);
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

/// The finished subtrees that fill `range`.
fn siblings(nodes: &[Node], range: Range<usize>) -> impl Iterator<Item = usize> + Clone {
    let within = move |index: usize| (index < range.end).then_some(index);
    std::iter::successors(within(range.start), move |&index| {
        within(index + nodes[index].size as usize)
    })
}

/// Merges the last subtree's root into the declaration that it ends in, so that adding a decorator
/// or `export` leaves the declaration where it was.
fn unwrap_declaration(nodes: &mut Vec<Node>, wrapper: usize, text: &str) {
    let mut children: Vec<_> = siblings(nodes, wrapper + 1..nodes.len()).collect();
    children.pop_if(|&mut last| &text[nodes[last].start as usize..nodes[last].end as usize] == ";");
    let Some((&inner, leading)) = children.split_last() else { return };
    if nodes[inner].size > 1 && nodes[inner].roles.intersects(Roles::DECLARATION) {
        leading.iter().for_each(|&child| nodes[child].roles |= Roles::ADOPTED);
        let declaration = nodes.remove(inner);
        let roles = declaration.roles | nodes[wrapper].roles & (Roles::UNIT | Roles::BROKEN);
        nodes[wrapper] = Node { roles, ..declaration };
    }
}

fn mark_trailing_comma(nodes: &mut [Node], list: usize, text: &str) {
    let token = |index: usize| match nodes[index] {
        Node { size: 1, start, end, .. } => &text[start as usize..end as usize],
        _ => "",
    };
    let (mut commas, mut last_three) = (0, [None; 3]);
    for child in siblings(nodes, list + 1..nodes.len()) {
        if !nodes[child].roles.contains(Roles::COMMENT) {
            commas += usize::from(token(child) == ",");
            last_three = [last_three[1], last_three[2], Some(child)];
        }
    }
    let (item, comma) = match last_three {
        [Some(item), Some(comma), Some(last)] if matches!(token(last), ")" | "]" | "}" | ">") => {
            (item, comma)
        }
        [_, Some(item), Some(comma)] => (item, comma),
        _ => return,
    };
    let makes_tuple = nodes[list].roles.contains(Roles::TUPLE) && commas == 1;
    if token(comma) == "," && !matches!(token(item), "," | "[") && !makes_tuple {
        nodes[comma].roles |= Roles::OPTIONAL;
    }
}

/// Fills in what the root of the last subtree knows from its children.
fn summarise(nodes: &mut [Node], parent: usize) {
    let mut node = nodes[parent];
    node.size = (nodes.len() - parent) as u32;
    node.start = nodes.get(parent + 1).map_or(0, |first| first.start);
    (node.hash, node.weight) = (mix(0, node.kind.into()), 0);
    for child in siblings(nodes, parent + 1..nodes.len()).map(|index| &nodes[index]) {
        node.hash = mix(node.hash, child.hash);
        node.weight += child.weight;
        node.end = child.end;
    }
    nodes[parent] = node;
}

#[inline]
fn mix(state: u64, value: u64) -> u64 {
    let product =
        u128::from(state.rotate_left(23) ^ value ^ 0x243F_6A88_85A3_08D3) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

#[inline]
fn hash_text(text: &str) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(unify_line_breaks(text).as_bytes());
    hasher.finish()
}

//! Puts the tree of another language in the place of a leaf: a script in a page, or code in a manual.

use crate::syntax::lower::summarise;
use crate::syntax::tree::{Node, Region};
use crate::syntax::{Language, Roles, SyntaxTree};
use crate::tree::NodeId;

/// Set in the kind of each node of another language, so that it is none of the host's kinds.
const FOREIGN_KIND: u16 = 1 << 14;

/// The roles that code keeps where it is shown as written. It declares nothing there, and none of its
/// quotes, commas and brackets is formatting.
const SHOWN_ROLES: Roles = Roles::COMMENT
    .union(Roles::STRING)
    .union(Roles::LITERAL)
    .union(Roles::IDENTIFIER)
    .union(Roles::MEMBER)
    .union(Roles::TYPE_NAME)
    .union(Roles::CALLEE)
    .union(Roles::BLOCK)
    .union(Roles::INDENTED_BLOCK)
    .union(Roles::NAMED)
    .union(Roles::UNIT);

/// A leaf that may be in another language.
pub(super) struct Guest {
    /// Its index among the host's nodes.
    pub leaf: usize,
    pub language: &'static Language,
    /// It is there to be read and not to be run, so every blank in it counts.
    pub is_shown: bool,
}

/// The host's nodes with each guest's tree in the place of its leaf. The guests are in order.
pub(super) fn graft(host: Vec<Node>, guests: Vec<(Guest, SyntaxTree)>) -> (Vec<Node>, Vec<Region>) {
    if guests.is_empty() {
        return (host, Vec::new());
    }
    let (mut nodes, mut regions) = (Vec::with_capacity(host.len()), Vec::new());
    let mut guests = guests.into_iter().peekable();
    // Each open node's new index, and the old index after its subtree.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (index, node) in host.into_iter().enumerate() {
        if node.size > 1 {
            open.push((nodes.len(), index + node.size as usize));
        }
        match guests.next_if(|(guest, _)| guest.leaf == index) {
            None => nodes.push(node),
            Some((guest, tree)) => {
                let root = nodes.len();
                nodes.extend(tree.nodes.iter().map(|it| adopted(it, node.start, guest.is_shown)));
                nodes[root].roles -= Roles::UNIT;
                nodes[root].parsed = node.parsed;
                if !guest.is_shown {
                    nodes[root].roles |= Roles::FREE_BEFORE | Roles::FREE_AFTER;
                    if let Some(&(element, _)) = open.last() {
                        nodes[element].roles -= Roles::EXACT;
                        nodes[element].roles |= Roles::WRAPS;
                    }
                }
                let (root, offset) = (NodeId(root as u32), node.start as usize);
                regions.push(Region { root, offset, tree });
            }
        }
        while let Some((parent, _)) = open.pop_if(|(_, after)| *after == index + 1) {
            summarise(&mut nodes, parent);
        }
    }
    (nodes, regions)
}

fn adopted(node: &Node, offset: u32, is_shown: bool) -> Node {
    let roles = if is_shown { node.roles & SHOWN_ROLES | Roles::EXACT } else { node.roles };
    Node { roles, kind: node.kind | FOREIGN_KIND, ..node.shifted(offset) }
}

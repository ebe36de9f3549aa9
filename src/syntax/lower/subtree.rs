//! Finishes a subtree whose nodes are all there: its shape, and the hash and weight of its root.

use std::hash::Hasher;
use std::ops::Range;

use rustc_hash::FxHasher;

use crate::syntax::marks::Marks;
use crate::syntax::tree::Node;
use crate::syntax::{Roles, unify_line_breaks};

/// The finished subtrees that fill `range`.
pub(super) fn siblings(nodes: &[Node], range: Range<usize>) -> impl Iterator<Item = usize> + Clone {
    let within = move |index: usize| (index < range.end).then_some(index);
    std::iter::successors(within(range.start), move |&index| {
        within(index + nodes[index].size as usize)
    })
}

/// Merges the last subtree's root into the declaration that it ends in, so that adding a decorator
/// or `export` leaves the declaration where it was.
pub(super) fn unwrap_declaration(nodes: &mut Vec<Node>, wrapper: usize, text: &str, marks: &Marks) {
    let mut children: Vec<_> = siblings(nodes, wrapper + 1..nodes.len()).collect();
    children.pop_if(|&mut last| {
        text[nodes[last].start as usize..nodes[last].end as usize] == marks.terminator
    });
    let Some((&inner, leading)) = children.split_last() else { return };
    if nodes[inner].size > 1 && nodes[inner].roles.intersects(Roles::DECLARATION) {
        leading.iter().for_each(|&child| nodes[child].roles |= Roles::ADOPTED);
        let declaration = nodes.remove(inner);
        let roles = declaration.roles | nodes[wrapper].roles & (Roles::UNIT | Roles::BROKEN);
        nodes[wrapper] = Node { roles, ..declaration };
    }
}

pub(super) fn mark_trailing_comma(nodes: &mut [Node], list: usize, text: &str, marks: &Marks) {
    let token = |index: usize| match nodes[index] {
        Node { size: 1, start, end, .. } => &text[start as usize..end as usize],
        _ => "",
    };
    let is_among = |index, signs: &[String]| signs.iter().any(|sign| sign == token(index));
    let (mut commas, mut last_three) = (0, [None; 3]);
    for child in siblings(nodes, list + 1..nodes.len()) {
        if !nodes[child].roles.contains(Roles::COMMENT) {
            commas += usize::from(token(child) == marks.separator);
            last_three = [last_three[1], last_three[2], Some(child)];
        }
    }
    let (item, comma) = match last_three {
        [Some(item), Some(comma), Some(last)] if is_among(last, &marks.layout.list_closers) => {
            (item, comma)
        }
        [_, Some(item), Some(comma)] => (item, comma),
        _ => return,
    };
    let makes_tuple = nodes[list].roles.contains(Roles::TUPLE) && commas == 1;
    let is_item = token(item) != marks.separator && !is_among(item, &marks.layout.list_openers);
    let item_and_first_child = &nodes[item..item + nodes[item].size.min(2) as usize];
    let must_be_last = item_and_first_child.iter().any(|it| it.roles.contains(Roles::LAST_ITEM));
    if token(comma) == marks.separator && is_item && !must_be_last && !makes_tuple {
        nodes[comma].roles |= Roles::OPTIONAL;
    }
}

/// Fills in what the root of the last subtree knows from its children.
pub(in crate::syntax) fn summarise(nodes: &mut [Node], parent: usize) {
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
pub(in crate::syntax) fn hash_text(text: &str) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(unify_line_breaks(text).as_bytes());
    hasher.finish()
}

//! Forests for tests: parsed, random, and randomly edited.

use fastrand::Rng;

use crate::mhdiff::editor::Editor;
use crate::mhdiff::{Operation, Place};
use crate::tree::{Forest, ForestBuilder, Label, NodeId};

/// Reads `a(bc)d`: each letter is a node, and brackets hold the children of the one before.
pub fn parse(text: &str) -> Forest {
    let mut builder = ForestBuilder::new();
    for (index, letter) in text.bytes().enumerate() {
        match letter {
            b'(' | b' ' => {}
            b')' => builder.close(),
            _ if text[index + 1..].starts_with('(') => _ = builder.open(Label(letter.into())),
            _ => _ = builder.leaf(Label(letter.into())),
        }
    }
    builder.finish()
}

pub fn forest(random: &mut Rng, nodes: usize, labels: u32) -> Forest {
    let mut builder = ForestBuilder::new();
    for _ in 0..nodes {
        builder.open(Label(random.u32(..labels)));
        while random.bool() {
            builder.close();
        }
    }
    builder.finish()
}

/// `forest` after `edits` random operations of all six kinds.
pub fn edited(random: &mut Rng, forest: &Forest, edits: usize, labels: u32) -> Forest {
    let mut forest = forest.clone();
    for _ in 0..edits {
        let mut editor = Editor::new(&forest);
        let operation = loop {
            let kind = if forest.is_empty() { 0 } else { random.u8(..6) };
            let tries = (0..50).map(|_| operation(random, &forest, kind, labels));
            if let Some(found) = { tries }.find(|&it| editor.check(it).is_ok()) {
                break found;
            }
        };
        editor.perform(operation);
        forest = editor.to_forest();
    }
    forest
}

fn operation(random: &mut Rng, forest: &Forest, kind: u8, labels: u32) -> Operation {
    let [node, twin, near] = [(); 3].map(|()| NodeId(random.u32(..forest.len().max(1) as u32)));
    let to = match random.bool() {
        _ if forest.is_empty() => Place { parent: None, after: None },
        true => Place { parent: Some(near), after: None },
        false => Place { parent: forest.parent(near), after: Some(near) },
    };
    let label = Label(random.u32(..labels));
    match kind {
        0 => Operation::Insert { label, at: to, adopts: random.u32(..3) },
        1 => Operation::Delete { node },
        2 => Operation::Update { node, label },
        3 => Operation::Move { node, to },
        4 => Operation::Copy { source: node, to },
        _ => Operation::Glue { node, twin },
    }
}

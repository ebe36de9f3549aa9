//! Finds the lowered subtrees that an edit left alone, so that they are copied and not walked again.

use std::ops::Range;

use crate::syntax::edits::Stretch;
use crate::syntax::tree::Node;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// A smaller node is lowered as fast as it is looked up.
const LEAST_BYTES: u32 = 32;
/// Looking further up from a node's first token would make deep nesting quadratic.
const MOST_LEVELS: usize = 32;

/// An earlier version of the text that is being lowered.
pub(in crate::syntax) struct Reuse<'a> {
    tree: &'a SyntaxTree,
    /// The parts of the new text in which the parser's trees may differ, sorted and disjoint, each
    /// with how far the text after it has moved. The shifts wrap around.
    disturbed: Vec<(Range<usize>, u32)>,
    /// Set if the parser's tree is the earlier one too, standing in for a text that does not parse.
    pub stands_in_for: Option<Stretch>,
}

impl<'a> Reuse<'a> {
    /// `reparsed` is where the parser reads the text differently than before.
    pub(in crate::syntax) fn new(
        tree: &'a SyntaxTree,
        text: &str,
        stretches: &[Stretch],
        reparsed: &[Range<usize>],
    ) -> Self {
        let growth =
            |stretch: &Stretch| (stretch.new_end as u32).wrapping_sub(stretch.old_end as u32);
        let edited = stretches.iter().map(|stretch| (stretch.surroundings(text), growth(stretch)));
        let mut parts: Vec<_> =
            edited.chain(reparsed.iter().map(|range| (range.clone(), 0))).collect();
        parts.sort_unstable_by_key(|(range, _)| range.start);
        let (mut disturbed, mut shift) = (Vec::<(Range<usize>, u32)>::new(), 0_u32);
        for (range, growth) in parts {
            shift = shift.wrapping_add(growth);
            match disturbed.last_mut().filter(|(last, _)| range.start <= last.end) {
                Some(last) => *last = (last.0.start..last.0.end.max(range.end), shift),
                None => disturbed.push((range, shift)),
            }
        }
        Self { tree, disturbed, stands_in_for: None }
    }

    /// The text that the parser's tree is of, if that tree only stands in.
    pub(in crate::syntax) fn text_of_stand_in(&self) -> Option<&'a str> {
        self.stands_in_for.map(|_| self.tree.source())
    }

    /// The descendants that an opened node had, at their new offsets, without those that it adopted.
    /// `None` unless nothing around the node can have had a say in them.
    pub(in crate::syntax) fn children(
        &self,
        node: &Node,
    ) -> Option<impl Iterator<Item = Node> + use<'a>> {
        let [start, end] = node.parsed;
        if end - start < LEAST_BYTES || node.roles.contains(Roles::BROKEN) {
            return None;
        }
        let (before, after) = self
            .disturbed
            .split_at(self.disturbed.partition_point(|(range, _)| range.end < start as usize));
        if after.first().is_some_and(|(range, _)| range.start <= end as usize) {
            return None;
        }
        let shift = before.last().map_or(0, |&(_, shift)| shift);
        let (parsed, nodes) =
            (node.parsed.map(|offset| offset.wrapping_sub(shift)), &self.tree.nodes);
        let first_token =
            NodeId(nodes.partition_point(|it| it.start <= parsed[0]).checked_sub(1)? as u32);
        let is_same = |&old: &NodeId| {
            let old = &nodes[old.index()];
            (old.parsed, old.kind) == (parsed, node.kind)
                && (old.roles ^ node.roles).difference(Roles::ADOPTED | Roles::UNIT).is_empty()
        };
        let mut same = self.tree.ancestors(first_token).take(MOST_LEVELS).filter(is_same);
        let old = same.next().filter(|_| same.next().is_none())?;
        let first = self.tree.children(old).find(|child| nodes[child.index()].end > parsed[0])?;
        let children = &nodes[first.index()..self.tree.after(old).index()];
        let last_token = children.iter().rfind(|it| !it.roles.contains(Roles::COMMENT))?;
        let is_contained = children[0].start >= parsed[0] && nodes[old.index()].end <= parsed[1];
        (is_contained && !last_token.roles.contains(Roles::ENDS_LINE))
            .then(|| children.iter().map(move |node| node.shifted(shift)))
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::{Path, PathBuf};

    use crate::syntax::{Document, LanguageChoice, ParseLimits, SyntaxTree, solid_len};

    fn buffer(path: &Path, text: &str) -> Document {
        Document::from_buffer(path, text.into(), LanguageChoice::Detect, ParseLimits::default())
    }

    fn edit(text: &str, random: &mut fastrand::Rng) -> String {
        const PIECES: [&str; 14] =
            ["", "x", "1", " ", "\n", "  ", "(", "}", "\"", "é", ",", "// c\n", "# c\n", "@d\n"];
        let lines: Vec<_> = text.split_inclusive('\n').collect();
        let line = random.usize(..lines.len());
        let start = text.floor_char_boundary(random.usize(..text.len()));
        let end = text.ceil_char_boundary(start + random.usize(..3));
        match random.u8(..4) {
            0 => [&lines[..line], &lines[line + 1..]].concat().concat(),
            1 => [&lines[..=line], &lines[line..]].concat().concat(),
            _ => [&text[..start], PIECES[random.usize(..PIECES.len())], &text[end..]].concat(),
        }
    }

    fn samples() -> impl Iterator<Item = PathBuf> {
        let folders = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")).unwrap();
        let files =
            folders.flat_map(|folder| fs::read_dir(folder.unwrap().path()).into_iter().flatten());
        files
            .map(|file| file.unwrap().path())
            .filter(|path| path.file_stem().is_some_and(|stem| stem == "new" || stem == "accepted"))
    }

    #[test]
    fn a_file_parsed_from_its_old_version_has_the_tree_of_one_parsed_alone() {
        let mut compared = 0;
        for path in samples() {
            let read = |text: &str| {
                Document::from_bytes(
                    &path,
                    text.into(),
                    LanguageChoice::Detect,
                    ParseLimits::default(),
                )
            };
            let (mut random, old) =
                (fastrand::Rng::with_seed(6), fs::read_to_string(&path).unwrap());
            let mut text = old.clone();
            for _ in 0..60 {
                let edited = edit(&text, &mut random);
                let (new, alone) = (read(&edited), read(&edited));
                if Document::parse_in_turn(&read(&old), &new) {
                    assert!(
                        new.tree().unwrap().unpacked() == alone.tree().unwrap().nodes,
                        "{path:?}:\n{edited}"
                    );
                    if !alone.tree().unwrap().is_broken() {
                        (text, compared) = (edited, compared + 1);
                    }
                }
            }
        }
        assert!(compared > 50);
    }

    #[test]
    fn an_edited_buffer_has_the_tree_of_a_fresh_one_or_at_least_all_its_bytes() {
        let mut compared = 0;
        for path in samples() {
            let mut random = fastrand::Rng::with_seed(5);
            let mut sound = buffer(&path, &fs::read_to_string(&path).unwrap());
            for _ in 0..if sound.tree().is_some() { 120 } else { 0 } {
                let edited = sound.edited(edit(sound.text(), &mut random));
                let (text, tree) = (edited.text(), edited.tree().unwrap());
                let covered: usize =
                    tree.leaves(SyntaxTree::ROOT).map(|leaf| solid_len(tree.text(leaf))).sum();
                assert_eq!(covered, solid_len(text), "{path:?}:\n{text}");
                if !edited.is_provisional() {
                    assert!(
                        tree.nodes == buffer(&path, text).tree().unwrap().nodes,
                        "{path:?}:\n{}\n{text}",
                        sound.text()
                    );
                    (sound, compared) = (edited, compared + 1);
                }
            }
        }
        assert!(compared > 100);
    }
}

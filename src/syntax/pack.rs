//! Packs the trees of one file into a fifth of their memory. Every question gets the answer it had.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::SyntaxTree;
use super::parse::Parsed;
use super::shape::{Form, Packed, Row, Shape};
use super::tree::{Node, Region};

/// Leaves alone a tree that is too large to pack, or that another parse may start from.
pub(super) fn pack<const N: usize>(mut versions: [Option<Parsed>; N]) -> [Option<Parsed>; N] {
    let trees = versions.iter_mut().flatten().filter(|parsed| parsed.history.is_none());
    let trees: Vec<_> = trees.map(|parsed| &mut parsed.tree).collect();
    let packed = packed(&Vec::from_iter(trees.iter().map(|tree| &***tree)));
    for (tree, packed) in trees.into_iter().zip(packed) {
        if let Some(packed) = packed {
            *tree = Arc::new(packed);
        }
    }
    versions
}

/// Packed copies of plain trees, which share their forms.
fn packed(trees: &[&SyntaxTree]) -> Vec<Option<SyntaxTree>> {
    // Most of the nodes are tokens that repeat, or are in both versions.
    let mut forms = Numbering::with_capacity(trees.first().map_or(0, |tree| tree.len() / 2));
    let tables: Vec<_> = trees.iter().map(|tree| tabulate(tree, &mut forms)).collect();
    let forms: Arc<[Form]> = forms.values.into();
    let region = |it: &Region| Some(Region { tree: packed(&[&it.tree]).pop()??, ..*it });
    let pack = |(tree, table): (&&SyntaxTree, Option<(Vec<Row>, _)>)| {
        let (rows, classes) = table?;
        let shape = Shape::Packed(Packed::new(&rows, forms.clone())?);
        let regions = tree.regions.iter().map(region).collect::<Option<_>>()?;
        Some(tree.reshaped(shape, classes, regions))
    };
    trees.iter().zip(tables).map(pack).collect()
}

/// The rows of a plain tree, and its classes.
fn tabulate(tree: &SyntaxTree, forms: &mut Numbering<Form>) -> Option<(Vec<Row>, Vec<Node>)> {
    let (mut rows, mut classes) = (Vec::with_capacity(tree.len()), Numbering::with_capacity(0));
    for (id, node) in tree.nodes().zip(&tree.nodes) {
        let Node { hash, start, end, parsed, weight, size, .. } = *node;
        let form = Form::new(hash, size, end.checked_sub(start)?, weight)?;
        let parsed = [parsed[0].wrapping_sub(start), parsed[1].wrapping_sub(end)];
        let class = Node { hash: 0, start: 0, end: 0, parsed, weight: 0, size: 0, ..*node };
        let back = tree.parent(id).map_or(0, |parent| id.0 - parent.0);
        rows.push([classes.number(class), forms.number(form), start, back]);
    }
    // A copy, since the allocator does not shrink a block by less than half.
    Some((rows, classes.values.to_vec()))
}

/// Numbers distinct values in the order in which they come.
struct Numbering<T> {
    numbers: FxHashMap<T, u32>,
    values: Vec<T>,
}

impl<T: Copy + Eq + Hash> Numbering<T> {
    fn with_capacity(capacity: usize) -> Self {
        let numbers = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
        Self { numbers, values: Vec::with_capacity(capacity) }
    }

    #[inline]
    fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() as u32 - 1
        })
    }
}

#[cfg(test)]
impl SyntaxTree {
    /// The nodes of the plain tree.
    pub(super) fn unpacked(&self) -> Vec<Node> {
        let node = |id| {
            let (class, range) = (self.nodes[self.class(id)], self.range(id));
            Node {
                hash: self.hash(id),
                start: range.start as u32,
                end: range.end as u32,
                parsed: self.offsets(id, class.parsed),
                weight: self.weight(id),
                size: self.size(id) as u32,
                ..class
            }
        };
        self.nodes().map(node).collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::{Document, LanguageChoice, ParseLimits};

    fn document(path: &std::path::Path, text: &[u8]) -> Document {
        Document::from_bytes(path, text.into(), LanguageChoice::Detect, ParseLimits::default())
    }

    #[test]
    fn a_packed_tree_answers_as_the_plain_one_in_every_language() {
        let files = ignore::Walk::new(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")).flatten();
        let mut compared = 0;
        for file in files.filter(|it| it.path().file_stem().is_some_and(|stem| stem == "new")) {
            let whole = std::fs::read(file.path()).unwrap();
            for text in [&whole[..], &whole[..whole.len() / 2], b""] {
                let [plain, packed] = [(); 2].map(|()| document(file.path(), text));
                assert_eq!(packed.parse_packed(), plain.tree().is_some());
                let Some((plain, packed)) = plain.tree().zip(packed.tree()) else { continue };
                assert!(packed.packed().is_some() && packed.unpacked() == plain.nodes, "{file:?}");
                assert!(plain.nodes().all(|it| plain.parent(it) == packed.parent(it)), "{file:?}");
                let is_named_alike = |it| plain.kind_name(it) == packed.kind_name(it);
                assert!(plain.nodes().all(is_named_alike), "{file:?}");
                for (plain, packed) in plain.regions.iter().zip(&packed.regions) {
                    assert_eq!((plain.root, plain.offset), (packed.root, packed.offset));
                    assert!(packed.tree.unpacked() == plain.tree.nodes, "{file:?}");
                }
                assert_eq!(plain.regions.len(), packed.regions.len(), "{file:?}");
                compared += 1;
            }
        }
        assert!(compared >= 6);
    }

    #[test]
    fn a_tree_that_is_too_large_stays_plain() {
        let long =
            document("a.py".as_ref(), format!("#{}\nx = 1\n", "a".repeat(1 << 22)).as_bytes());
        assert!(long.parse_packed() && long.tree().unwrap().packed().is_none());
    }
}

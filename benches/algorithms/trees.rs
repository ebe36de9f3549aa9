//! Generated trees: the six shapes of the RTED paper, two periodic ones, and edited copies.

use fastrand::Rng;
use treelens::tree::{Forest, ForestBuilder, Label};

const LABELS: u32 = 8;

/// A tree as its brackets: a label opens a node and `None` closes one.
pub type Brackets = Vec<Option<Label>>;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    LeftBranch,
    RightBranch,
    FullBinary,
    Zigzag,
    /// A chain of subtrees of the four shapes above.
    Mixed,
    /// At most 15 levels, and 6 children to a node.
    Random,
    /// Equal small trees under one root.
    EqualSiblings,
    /// A path of equal nodes, each with an equal leaf.
    EqualNests,
}

impl Shape {
    pub const OF_THE_PAPER: [Self; 6] = [
        Self::LeftBranch,
        Self::RightBranch,
        Self::FullBinary,
        Self::Zigzag,
        Self::Mixed,
        Self::Random,
    ];

    /// A tree of about so many nodes.
    pub fn generate(self, nodes: usize, rng: &mut Rng) -> Brackets {
        let is_periodic = matches!(self, Self::EqualSiblings | Self::EqualNests);
        let outline = self.outline(nodes, rng);
        let mut label = || Label(if is_periodic { 0 } else { rng.u32(..LABELS) });
        outline.chars().map(|bracket| (bracket == '(').then(&mut label)).collect()
    }

    fn outline(self, nodes: usize, rng: &mut Rng) -> String {
        let nest = |before: &str, after: &str| {
            let levels = 2 * nodes / (before.len() + after.len());
            format!("{}(){}", before.repeat(levels), after.repeat(levels))
        };
        match self {
            Self::LeftBranch => nest("(", "())"),
            Self::RightBranch | Self::EqualNests => nest("(()", ")"),
            Self::Zigzag => nest("(()(", "()))"),
            Self::FullBinary if nodes < 3 => "()".into(),
            Self::FullBinary => format!("({})", self.outline((nodes - 1) / 2, rng).repeat(2)),
            Self::Mixed => {
                let parts = [Self::LeftBranch, Self::Zigzag, Self::FullBinary, Self::RightBranch];
                let [a, b, c, d] = parts.map(|shape| shape.outline(nodes / 4, rng));
                format!("({a}(({b}{c}){d}))")
            }
            Self::Random => random_outline(nodes, 15, rng),
            Self::EqualSiblings => format!("({})", "(()())".repeat(nodes / 3)),
        }
    }
}

fn random_outline(nodes: usize, levels: u32, rng: &mut Rng) -> String {
    if nodes == 1 {
        return "()".into();
    }
    // What the subtree of a child can hold.
    let room = (6_usize.pow(levels - 1) - 1) / 5;
    let (mut left, mut children) = (nodes - 1, String::new());
    for later in (0..rng.usize(left.div_ceil(room)..=left.min(6))).rev() {
        let (least, most) = (left.saturating_sub(later * room).max(1), (left - later).min(room));
        let size = rng.usize(least..=(2 * left / (later + 1)).clamp(least, most));
        children += &random_outline(size, levels - 1, rng);
        left -= size;
    }
    format!("({children})")
}

/// Relabels, deletes and inserts nodes below the root, in turn.
pub fn edited(tree: &Brackets, edits: usize, rng: &mut Rng) -> Brackets {
    let mut tree = tree.clone();
    for edit in 0..edits {
        let (open, label) = (some_node(&tree, rng), Some(Label(rng.u32(..LABELS))));
        let mut depth = 0;
        let close = open
            + tree[open..]
                .iter()
                .take_while(|bracket| {
                    depth += if bracket.is_some() { 1 } else { -1 };
                    depth > 0
                })
                .count();
        match edit % 3 {
            0 => tree[open] = label,
            1 => _ = (tree.remove(close), tree.remove(open)),
            _ => {
                tree.insert(close, None);
                tree.insert(open, label);
            }
        }
    }
    tree
}

/// With one seed, trees of any size get their edits at like places, also within a period.
fn some_node(tree: &Brackets, rng: &mut Rng) -> usize {
    const PERIODS: usize = 12;
    let near = (rng.f64() * 0.99 * (tree.len() / PERIODS) as f64) as usize * PERIODS
        + rng.usize(1..=PERIODS);
    let mut outward = (near..tree.len()).chain((1..near).rev());
    outward.find(|&at| tree[at].is_some()).unwrap()
}

pub fn forest(brackets: &Brackets) -> Forest {
    let mut builder = ForestBuilder::new();
    for bracket in brackets {
        match *bracket {
            Some(label) => _ = builder.open(label),
            None => builder.close(),
        }
    }
    builder.finish()
}

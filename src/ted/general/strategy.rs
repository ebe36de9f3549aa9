//! Which path to take for each pair of subtrees: the optimal strategy (Algorithm 2) and fixed ones.

use super::shapes::{HEAVY, LEFT, RIGHT, Shape, Shapes};
use crate::ted::Algorithm;
use crate::ted::indexed::Indexed;
use crate::ted::lanes::Instructions;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Path {
    Right,
    Left,
    Heavy,
}

impl Path {
    pub(super) fn child(self, tree: &Indexed, node: usize) -> Option<usize> {
        match self {
            Self::Left => tree.children(node).next(),
            Self::Right => tree.children(node).last(),
            Self::Heavy => tree.heavy_child(node),
        }
    }
}

/// A choice is a kind of path times two, plus one if the path is in the new tree. It rides in the
/// low bits of a cost, so that one minimum finds both, and ties go to the faster functions.
const CHOICE_BITS: u32 = 3;

pub(super) struct Strategy {
    old: Shapes,
    new: Shapes,
    choices: Vec<u8>,
    /// The number of relevant subproblems, by the cost formula of Figure 5.
    pub subproblems: u64,
}

/// The cost of a pair of shapes, and what is left of it for each kind of path in one of them: the
/// sum of the costs of the relevant subtrees. These are the paper's arrays L, R and H.
#[derive(Clone, Copy, Default)]
struct Sums {
    cost: u64,
    relevant: [u64; 3],
}

/// [`Sums`] for the paths in one old shape against every new shape.
#[derive(Default)]
struct SumsRow {
    cost: Vec<u64>,
    relevant: [Vec<u64>; 3],
}

impl Strategy {
    pub(super) fn new(
        old: &Indexed,
        new: &Indexed,
        algorithm: Algorithm,
        instructions: Instructions,
    ) -> Self {
        let (old, new) = (Shapes::new(old), Shapes::new(new));
        let choices = vec![0; old.shapes.len() * new.shapes.len()];
        let mut this = Self { old, new, choices, subproblems: 0 };
        match algorithm {
            Algorithm::Rted if this.try_one_path() => {}
            Algorithm::ZhangLeft => this.fill(|_, _, in_old, _| in_old[LEFT]),
            Algorithm::ZhangRight => this.fill(|_, _, in_old, _| in_old[RIGHT]),
            Algorithm::Klein => this.fill(|_, _, in_old, _| in_old[HEAVY]),
            Algorithm::Demaine => {
                this.fill(
                    |old, new, in_old, in_new| {
                        if old.size >= new.size { in_old[HEAVY] } else { in_new[HEAVY] }
                    },
                )
            }
            _ => instructions.run(
                #[inline(always)]
                || this.fill(|_, _, [a, b, c], [d, e, f]| a.min(b).min(c).min(d.min(e).min(f))),
            ),
        }
        this
    }

    /// No strategy beats the product of both trees' [`Shapes::fewest_forests`], by induction on the
    /// cost formula. Where one outer path does that well, as in flat trees, there is no need to search.
    fn try_one_path(&mut self) -> bool {
        let is_best = |path| {
            [&self.old, &self.new]
                .iter()
                .all(|tree| tree.whole().forests[path] == tree.fewest_forests())
        };
        let Some(path) = [RIGHT, LEFT].into_iter().find(|&path| is_best(path)) else {
            return false;
        };
        self.choices.fill(2 * path as u8);
        self.subproblems = self.old.fewest_forests() * self.new.fewest_forests();
        true
    }

    /// The path for a pair of subtrees, and whether it is in the new one.
    pub(super) fn path(&self, old: usize, new: usize) -> (Path, bool) {
        let row = self.old.of_node[old] as usize * self.new.shapes.len();
        let choice = usize::from(self.choices[row + self.new.of_node[new] as usize]);
        ([Path::Right, Path::Left, Path::Heavy][choice / 2], choice % 2 == 1)
    }

    /// `choose` picks one of the six terms of the cost formula.
    #[inline(always)]
    fn fill(&mut self, choose: impl Fn(&Shape, &Shape, [u64; 3], [u64; 3]) -> u64) {
        let (old, new) = (&self.old, &self.new);
        let width = new.shapes.len();
        let mut last_use = vec![0; old.shapes.len()];
        for (parent, shape) in old.shapes.iter().enumerate() {
            old.children(shape).iter().for_each(|&child| last_use[child as usize] = parent);
        }
        let mut rows: Vec<SumsRow> = Vec::with_capacity(old.shapes.len());
        let mut unused: Vec<SumsRow> = Vec::new();
        let mut across = vec![Sums::default(); width];
        for (index, (shape, choices)) in
            old.shapes.iter().zip(self.choices.chunks_exact_mut(width)).enumerate()
        {
            let mut row = unused.pop().unwrap_or_default();
            row.sum_children(shape, old.children(shape), &rows, width);
            let (costs, relevant) =
                (&mut row.cost[..width], row.relevant.each_ref().map(|sums| &sums[..width]));
            for (column, other) in new.shapes.iter().enumerate() {
                let mut in_other = [0; 3];
                if column > 0 {
                    let all: u64 =
                        new.children(other).iter().map(|&child| across[child as usize].cost).sum();
                    for path in 0..3 {
                        let child = &across[other.on_path[path] as usize];
                        in_other[path] = all - child.cost + child.relevant[path];
                    }
                }
                let (mut in_old, mut in_new) = ([0; 3], [0; 3]);
                for path in 0..3 {
                    let choice = 2 * path as u64;
                    in_old[path] = (shape.size * other.forests[path] + relevant[path][column])
                        << CHOICE_BITS
                        | choice;
                    in_new[path] = (other.size * shape.forests[path] + in_other[path])
                        << CHOICE_BITS
                        | (choice + 1);
                }
                let chosen = choose(shape, other, in_old, in_new);
                choices[column] = chosen as u8 & ((1 << CHOICE_BITS) - 1);
                costs[column] = chosen >> CHOICE_BITS;
                across[column] = Sums { cost: chosen >> CHOICE_BITS, relevant: in_other };
            }
            rows.push(row);
            for &child in old.children(shape) {
                if last_use[child as usize] == index && !rows[child as usize].cost.is_empty() {
                    unused.push(std::mem::take(&mut rows[child as usize]));
                }
            }
        }
        self.subproblems = across[width - 1].cost;
    }
}

impl SumsRow {
    /// The relevant subtrees of a path are the children off it, and those of the child on it.
    #[inline(always)]
    fn sum_children(&mut self, shape: &Shape, children: &[u32], rows: &[Self], width: usize) {
        self.cost.clear();
        self.cost.resize(width, 0);
        for &child in children {
            self.cost
                .iter_mut()
                .zip(&rows[child as usize].cost)
                .for_each(|(sum, cost)| *sum += cost);
        }
        for (path, sums) in self.relevant.iter_mut().enumerate() {
            sums.resize(width, 0);
            if !children.is_empty() {
                let child = &rows[shape.on_path[path] as usize];
                let terms = self.cost.iter().zip(&child.cost).zip(&child.relevant[path]);
                for (sum, ((all, own), below)) in sums.iter_mut().zip(terms) {
                    *sum = all - own + below;
                }
            }
        }
    }
}

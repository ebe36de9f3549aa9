//! The neighbourhood search of Section 6: covers near the best so far, judged by their scripts.

use super::annotate::{Half, Mark};
use super::cover::Budget;
use super::problem::Problem;
use super::{Annotation, Costs, Cover, Edge, Script, annotate};
use crate::tree::NodeId;

/// The nodes of all the scripts that are tried.
const BUDGET: u64 = 4_000_000;

type Ends = (NodeId, NodeId);

/// A way to get from one cover to a neighbour.
#[derive(Clone, Copy)]
enum Step {
    /// Pairs two nodes. Their former partners are left alone.
    Pair(Ends),
    /// Pairs two nodes, and their former partners with each other.
    Exchange(Ends),
    /// Pairs two nodes, and keeps a former partner as a duplicate.
    Promote(Ends),
    Copy(Ends),
    Glue(Ends),
    Remove(Ends),
}

/// The cheapest script found by taking one step from `cover` at a time, or two where one is no help.
pub(super) fn search<C: Costs + ?Sized>(problem: &Problem<C>, cover: Cover) -> Script {
    let script = problem.script(&cover);
    let mut search = Search { problem, budget: Budget(BUDGET), cover, script };
    while search.script.cost() > 0 && search.improve() == Some(true) {}
    search.script
}

struct Search<'a, C: ?Sized> {
    problem: &'a Problem<'a, C>,
    budget: Budget,
    cover: Cover,
    script: Script,
}

impl<C: Costs + ?Sized> Search<'_, C> {
    /// Whether a cheaper cover was found; `None` once the budget is spent.
    fn improve(&mut self) -> Option<bool> {
        let before = self.script.cost();
        self.budget.spend(self.problem.edges.len() / 8).then_some(())?;
        let (steps, most_promising) = self.steps();
        let mut near = Vec::new();
        for (index, &step) in steps.iter().enumerate() {
            if index >= most_promising && self.script.cost() < before {
                break;
            }
            if let Some(cover) = step.from(&self.cover) {
                near.push((self.try_cover(cover)?, step));
            }
        }
        if self.script.cost() < before {
            return Some(true);
        }
        near.sort_by_key(|&(cost, _)| cost);
        for (_, first) in near {
            let Some(halfway) = first.from(&self.cover) else { continue };
            for cover in steps.iter().filter_map(|second| second.from(&halfway)) {
                if self.try_cover(cover)? < before {
                    return Some(true);
                }
            }
        }
        Some(false)
    }

    /// The steps to try, and how many at the front join equal nodes that the script both touches.
    /// On large forests the budget reaches little beyond those.
    fn steps(&self) -> (Vec<Step>, usize) {
        const KINDS: [fn(Ends) -> Step; 6] =
            [Step::Remove, Step::Pair, Step::Exchange, Step::Promote, Step::Copy, Step::Glue];
        let Annotation { old, new } =
            annotate(self.problem.old, self.problem.new, &self.cover, |_| 1);
        let calm = |from: &Half, to: &Half, node: NodeId| {
            from.mark[node.index()] == Mark::Stays
                && from.forest.label(node) == to.forest.label(NodeId(from.link[node.index()]))
        };
        let mut ranks: [Vec<&Edge>; 6] = Default::default();
        for edge in &self.problem.edges {
            let calm_ends =
                usize::from(calm(&old, &new, edge.old)) + usize::from(calm(&new, &old, edge.new));
            let in_cover = old.link[edge.old.index()] == edge.new.0
                || new.link[edge.new.index()] == edge.old.0;
            ranks[2 * calm_ends + usize::from(edge.update > 0 && !in_cover)].push(edge);
        }
        let within_budget =
            ranks.iter().flatten().take(self.budget.0 as usize / self.problem.size() + 1);
        let steps = within_budget.flat_map(|edge| KINDS.map(|kind| kind((edge.old, edge.new))));
        (steps.collect(), KINDS.len() * ranks[0].len())
    }

    /// The cost of `cover`, which is kept if it is the cheapest so far.
    fn try_cover(&mut self, cover: Cover) -> Option<u64> {
        self.budget.spend(self.problem.size()).then_some(())?;
        let script = self.problem.script(&cover);
        let cost = script.cost();
        if cost < self.script.cost() {
            (self.cover, self.script) = (cover, script);
        }
        Some(cost)
    }
}

impl Step {
    /// The neighbour of `cover`, if the step makes sense there.
    fn from(self, cover: &Cover) -> Option<Cover> {
        let (Self::Pair(ends)
        | Self::Exchange(ends)
        | Self::Promote(ends)
        | Self::Copy(ends)
        | Self::Glue(ends)
        | Self::Remove(ends)) = self;
        let (m, n) = ends;
        let of_m = cover.pairs.iter().copied().find(|pair| pair.0 == m);
        let of_n = cover.pairs.iter().copied().find(|pair| pair.1 == n);
        let paired = of_m == Some(ends);
        let sensible = match self {
            Self::Pair(_) => !paired,
            Self::Exchange(_) => !paired && of_m.is_some() && of_n.is_some(),
            Self::Promote(_) => of_m.is_some() != of_n.is_some(),
            Self::Copy(_) => !paired && of_m.is_some() && !cover.copies.contains(&ends),
            Self::Glue(_) => !paired && of_n.is_some() && !cover.glues.contains(&ends),
            Self::Remove(_) => {
                paired || cover.copies.contains(&ends) || cover.glues.contains(&ends)
            }
        };
        let mut next = sensible.then(|| cover.clone())?;
        match self {
            Self::Remove(_) => {
                for edges in [&mut next.pairs, &mut next.copies, &mut next.glues] {
                    edges.retain(|&edge| edge != ends);
                }
            }
            Self::Copy(_) => {
                next.uncover(|edge| edge.1 == n);
                next.copies.push(ends);
            }
            Self::Glue(_) => {
                next.uncover(|edge| edge.0 == m);
                next.glues.push(ends);
            }
            Self::Pair(_) | Self::Exchange(_) | Self::Promote(_) => {
                next.pairs.retain(|pair| pair.0 != m && pair.1 != n);
                next.copies.retain(|copy| copy.1 != n);
                next.glues.retain(|glue| glue.0 != m);
                next.pairs.push(ends);
            }
        }
        match self {
            Self::Exchange(_) => next.pairs.push((of_n?.0, of_m?.1)),
            Self::Promote(_) => {
                next.copies.extend(of_m);
                next.glues.extend(of_n);
            }
            _ => {}
        }
        Some(next)
    }
}

impl Cover {
    fn uncover(&mut self, touches: impl Fn(&Ends) -> bool) {
        for edges in [&mut self.pairs, &mut self.copies, &mut self.glues] {
            edges.retain(|edge| !touches(edge));
        }
    }
}

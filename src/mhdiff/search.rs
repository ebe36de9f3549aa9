//! The neighbourhood search of Section 6: covers near the best so far, judged by their scripts.

use super::complete::Problem;
use super::cover::Budget;
use super::{Costs, Cover, Edge, Script};
use crate::tree::NodeId;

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

/// The cheapest script found by changing one edge of `cover` at a time, then two, within `budget`.
pub(super) fn search<C: Costs + ?Sized>(
    problem: &Problem<C>,
    cover: Cover,
    edges: &[Edge],
    budget: &mut Budget,
) -> Script {
    let mut search = Search { problem, edges, budget, script: problem.script(&cover), cover };
    while search.script.cost() > 0 && search.improve() == Some(true) {}
    search.script
}

struct Search<'a, C: ?Sized> {
    problem: &'a Problem<'a, C>,
    edges: &'a [Edge],
    budget: &'a mut Budget,
    cover: Cover,
    script: Script,
}

impl<C: Costs + ?Sized> Search<'_, C> {
    /// Whether a cheaper cover was found; `None` once the budget is spent.
    fn improve(&mut self) -> Option<bool> {
        let before = self.script.cost();
        let mut near = Vec::new();
        for step in steps(self.edges) {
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
            for cover in steps(self.edges).filter_map(|second| second.from(&halfway)) {
                if self.try_cover(cover)? < before {
                    return Some(true);
                }
            }
        }
        Some(false)
    }

    /// The cost of `cover`, which is kept if it is the cheapest so far.
    fn try_cover(&mut self, cover: Cover) -> Option<u64> {
        self.budget.spend(self.problem.old.len() + self.problem.new.len()).then_some(())?;
        let script = self.problem.script(&cover);
        let cost = script.cost();
        if cost < self.script.cost() {
            (self.cover, self.script) = (cover, script);
        }
        Some(cost)
    }
}

fn steps(edges: &[Edge]) -> impl Iterator<Item = Step> {
    let kinds = [Step::Remove, Step::Pair, Step::Exchange, Step::Promote, Step::Copy, Step::Glue];
    edges.iter().flat_map(move |edge| kinds.map(|kind| kind((edge.old, edge.new))))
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

//! The matching and the cover against brute force, and the choices that callers rely on.

use fastrand::Rng;

use super::graph::{NEW, OLD};
use super::matching::{EdgeCosts, cheapest_cover};
use super::*;
use crate::mhdiff::tests::random::{self, parse};
use crate::mhdiff::{NONE, UnitCosts, annotate};
use crate::tree::{Forest, NodeId};

const AMPLE: u64 = u64::MAX;

/// Owns what a [`Graph`] borrows.
struct Case {
    forests: [Forest; 2],
    unpaired: [Vec<u32>; 2],
    settled: [Vec<bool>; 2],
    edges: Vec<Edge>,
    prices: Prices,
}

impl Case {
    /// No edges; a node costs 2 to delete or insert, a move 3, and a copy or glue 5.
    fn new(forests: [Forest; 2]) -> Self {
        Self {
            unpaired: forests.each_ref().map(|forest| vec![2; forest.len()]),
            settled: forests.each_ref().map(|forest| vec![false; forest.len()]),
            edges: Vec::new(),
            prices: Prices { moving: 3, copy: 5, glue: 5 },
            forests,
        }
    }

    /// Equal letters are joined. A capital costs 10, and a digit 1.
    fn parse(old: &str, new: &str) -> Self {
        let mut case = Self::new([parse(old), parse(new)]);
        let [old, new] = &case.forests;
        case.unpaired = [old, new].map(|forest| {
            let cost = |node| match forest.label(node).0 as u8 {
                b'A'..=b'Z' => 10,
                b'0'..=b'9' => 1,
                _ => 2,
            };
            forest.nodes().map(cost).collect()
        });
        case.edges = (old.nodes().flat_map(|m| new.nodes().map(move |n| edge(m.0, n.0, 0))))
            .filter(|edge| old.label(edge.old) == new.label(edge.new))
            .collect();
        case
    }

    fn random(random: &mut Rng, most_nodes: usize, most_edges: usize) -> Self {
        let sizes = [(); 2].map(|()| random.usize(1..=most_nodes));
        let mut case = Self::new(sizes.map(|size| random::forest(random, size, 1)));
        case.unpaired.iter_mut().flatten().for_each(|cost| *cost = random.u32(..12));
        for _ in 0..random.usize(..=most_edges) {
            let [old, new] = sizes.map(|size| random.u32(..size as u32));
            case.edges.push(edge(old, new, random.u32(..9)));
        }
        case
    }

    fn graph(&self) -> Graph<'_> {
        let [old, new] = [OLD, NEW].map(|side| Side {
            forest: &self.forests[side],
            unpaired: &self.unpaired[side],
            settled: &self.settled[side],
        });
        Graph { old, new, edges: &self.edges, prices: self.prices, roots_correspond: false }
    }

    /// Expects pairs as `0=0`, copies as `0+1` and glues as `1-0`.
    #[track_caller]
    fn check(&self, expected: &str) {
        let Cover { pairs, copies, glues } = cover(&self.graph(), AMPLE).cover;
        let words = [(pairs, '='), (copies, '+'), (glues, '-')].map(|(edges, sign)| {
            edges.iter().map(|(m, n)| format!("{}{sign}{}", m.0, n.0)).collect::<Vec<_>>()
        });
        assert_eq!(words.concat().join(" "), expected);
    }
}

fn edge(old: u32, new: u32, update: u32) -> Edge {
    Edge { old: NodeId(old), new: NodeId(new), update, may_duplicate: true }
}

#[test]
fn small_children_pair_only_when_their_parents_do() {
    Case::parse("A(1)B(2)", "A(1)C(2)").check("0=0 1=1");
    Case::parse("A(1)B(1)C(1)", "C(1)A(1)B(1)").check("0=2 1=3 2=4 3=5 4=0 5=1");
    Case::parse("A(1(2(3)))B(1(2(3)))", "B(1(2(3)))").check("4=0 5=1 6=2 7=3");
    Case::parse("A(B)", "C(B)").check("1=1");
}

#[test]
fn small_parents_pair_for_the_sake_of_their_children() {
    Case::parse("1(AB)", "1(C)1(AB)").check("0=2 1=3 2=4");
}

#[test]
fn children_pair_through_wrappers_and_in_order() {
    Case::parse("A(x(1)2)", "A(1y(2))").check("0=0 2=1 3=3");
    Case::parse("A(111)", "A(111)").check("0=0 1=1 2=2 3=3");
    Case::parse("A(1B1)", "A(B11)").check("0=0 2=1 3=3");
}

#[test]
fn a_second_edge_is_a_copy_or_glue_where_that_is_allowed() {
    Case::parse("AA", "AA").check("0=0 1=1");
    Case::parse("B(A(1))", "A(1)B(A(1))").check("0=2 1=3 2=4 1+0 2+1");
    Case::parse("A(1)B(A(1))", "B(A(1))").check("2=0 3=1 4=2 0-1 1-2");
    Case::parse("B(a)", "aB(a)").check("0=1 1=2");
    let mut case = Case::parse("B(A)", "AB(A)");
    case.edges.iter_mut().for_each(|edge| edge.may_duplicate = false);
    case.check("0=1 1=2");
}

#[test]
fn settled_nodes_are_only_sources_and_twins() {
    let mut case = Case::parse("A(1)BC", "A(1)BC");
    case.settled = [vec![true, true, false, true], vec![false, false, true, true]];
    case.check("0+0 1+1 2-2");
    // Code that has left its place is the better origin.
    let mut case = Case::parse("AA", "A");
    case.settled[OLD][0] = true;
    case.check("1=0");
}

#[test]
fn pruning_applies_both_rules_to_a_fixed_point() {
    let left = |case: &Case| pruned(&case.graph(), &mut Budget(AMPLE));
    // Example 5.1, with deletes too dear for Rule 2.
    let mut case = Case::parse("FG", "GF");
    case.prices = Prices { moving: 1, copy: 1, glue: 1 };
    let equal = case.edges.clone();
    case.edges.push(edge(0, 0, 3));
    assert_eq!(left(&case), equal);

    let mut case = Case::parse("a", "b");
    for (update, survivors) in [(3, 1), (4, 0)] {
        case.edges = vec![edge(0, 0, update)];
        assert_eq!(left(&case).len(), survivors);
    }

    // The roots' edge goes only once that of their children has gone, which forces two moves.
    let mut case = Case::parse("a(b)c", "a(c)b");
    case.edges = vec![edge(0, 0, 6), edge(1, 1, 4), edge(1, 2, 0), edge(2, 1, 0)];
    assert_eq!(left(&case), [edge(1, 2, 0), edge(2, 1, 0)]);
    case.edges[1].update = 0;
    assert_eq!(left(&case).len(), 4);
}

#[test]
fn the_matching_gives_the_cheapest_edge_cover() {
    let mut random = Rng::with_seed(7);
    for _ in 0..3000 {
        let case = Case::random(&mut random, 5, 11);
        let graph = Induced::new(&case.graph());
        let nodes = || {
            [OLD, NEW]
                .into_iter()
                .flat_map(|side| graph.forest(side).nodes().map(move |node| (side, node)))
        };
        let least = (0..1 << graph.edges.len()).map(|bits: u32| {
            let chosen = || graph.edges.iter().zip(0..).filter(|it| bits >> it.1 & 1 == 1);
            let bare = nodes().filter(|&(side, node)| chosen().all(|it| it.0.end(side) != node));
            let updates = chosen().map(|it| it.0.update_cost());
            bare.map(|(side, node)| graph.unpaired(side, node)).chain(updates).sum::<i64>()
        });

        let fallback = |side, node| {
            let updates = graph.edges_at(side, node).map(|it| (it.1.update_cost(), it.0 as u32));
            updates.fold((graph.unpaired(side, node), NONE), Ord::min)
        };
        let costs = EdgeCosts {
            pair: graph.edges.iter().map(Edge::update_cost).collect(),
            fallback: [OLD, NEW]
                .map(|side| graph.forest(side).nodes().map(|node| fallback(side, node)).collect()),
        };
        let (pairs, exact) = cheapest_cover(&graph, &costs, &mut Budget(AMPLE));
        let pairs = || pairs.iter().filter(|&&it| it != NONE).map(|&it| graph.edges[it as usize]);
        let rest = nodes().filter(|&(side, node)| pairs().all(|edge| edge.end(side) != node));
        let updates = pairs().map(|edge| edge.update_cost());
        let found = rest.map(|(side, node)| fallback(side, node).0).chain(updates).sum::<i64>();
        assert_eq!((Some(found), exact), (least.min(), true), "{:?}", case.edges);
    }
}

#[test]
fn any_budget_gives_a_minimal_cover_of_allowed_edges() {
    let mut random = Rng::with_seed(8);
    for _ in 0..3000 {
        let mut case = Case::random(&mut random, 12, 40);
        case.edges.iter_mut().for_each(|edge| edge.may_duplicate = random.bool());
        case.settled.iter_mut().flatten().for_each(|settled| *settled = random.u8(..6) == 0);
        let budget = [0, 10, 500, AMPLE][random.usize(..4)];
        let Solution { cover: found, exhausted } = cover(&case.graph(), budget);
        assert!(budget < AMPLE || !exhausted);

        let all = [&found.pairs[..], &found.copies, &found.glues].concat();
        let is_alone = |side: usize, (m, n): (NodeId, NodeId)| {
            let shared = all.iter().filter(|it| [it.0 == m, it.1 == n][side]).count() > 1;
            !shared && !case.settled[side][[m, n][side].index()]
        };
        let offered = |ends, twice: bool| {
            case.edges.iter().any(|it| (it.old, it.new) == ends && (it.may_duplicate || !twice))
        };
        for &(m, n) in &found.pairs {
            assert!(offered((m, n), false) && (is_alone(OLD, (m, n)) || is_alone(NEW, (m, n))));
            assert!(!case.settled[OLD][m.index()] && !case.settled[NEW][n.index()]);
        }
        for (side, duplicates) in [(NEW, &found.copies), (OLD, &found.glues)] {
            for &ends in duplicates {
                assert!(offered(ends, true) && is_alone(side, ends) && !is_alone(1 - side, ends));
            }
        }
        let [old, new] = &case.forests;
        assert_eq!(
            annotate(old, new, &found, |_| 1).script(&UnitCosts).apply(old).as_ref(),
            Ok(new)
        );

        random.shuffle(&mut case.edges);
        assert_eq!(cover(&case.graph(), budget).cover, found);
    }
}

#[test]
fn past_the_budget_it_finishes_greedily_and_says_so() {
    let solution = cover(&Case::parse("ABC", "CAB").graph(), 0);
    assert!(solution.exhausted);
    assert_eq!(solution.cover.pairs.len(), 3);
}

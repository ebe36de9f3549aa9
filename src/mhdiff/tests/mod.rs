//! Scripts are true for any cover, and cheap for known edits.

mod optimal;
pub(super) mod random;

use fastrand::Rng;
use random::parse;

use super::{Costs, Cover, Operation, Script, UnitCosts, annotate, diff};
use crate::tree::{Forest, ForestBuilder, Label, NodeId};

/// One letter for each operation: insert, delete, update, move, copy or glue.
fn kinds(script: &Script) -> String {
    let letter = |operation: &Operation| match operation {
        Operation::Insert { .. } => 'i',
        Operation::Delete { .. } => 'd',
        Operation::Update { .. } => 'u',
        Operation::Move { .. } => 'm',
        Operation::Copy { .. } => 'c',
        Operation::Glue { .. } => 'g',
    };
    script.operations().iter().map(letter).collect()
}

#[track_caller]
fn check(old: &str, new: &str, expected: &str) {
    let (old, new) = (parse(old), parse(new));
    let script = diff(&old, &new, &UnitCosts).unwrap();
    assert_eq!(script.apply(&old).unwrap(), new);
    assert_eq!(kinds(&script), expected);
    assert_eq!(script.cost(), expected.len() as u64);
}

/// The cover that pairs the first node of each label, and makes duplicates of the later ones.
fn cover_by_label(old: &Forest, new: &Forest) -> Cover {
    let first = |forest: &Forest, label| forest.nodes().find(|&node| forest.label(node) == label);
    let copies = new.nodes().filter_map(|n| Some((first(old, new.label(n))?, n)));
    let glues = old.nodes().filter_map(|m| Some((m, first(new, old.label(m))?)));
    Cover { pairs: Vec::new(), copies: copies.collect(), glues: glues.collect() }
}

#[track_caller]
fn check_annotation(old: &str, new: &str, expected: &str) {
    let (old, new) = (parse(old), parse(new));
    let script = annotate(&old, &new, &cover_by_label(&old, &new), |_| 1).script(&UnitCosts);
    assert_eq!(script.apply(&old).unwrap(), new);
    assert_eq!(kinds(&script), expected);
}

#[test]
fn single_edits_are_one_operation() {
    check("", "", "");
    check("a(bc)", "a(bc)", "");
    check("", "a", "i");
    check("a(bcd)", "a(x(bc)d)", "i");
    check("a(x(bc)d)", "a(bcd)", "d");
    check("a(bc)", "x(bc)", "u");
    check("a(b(cd)e)f", "a(e)f(b(cd))", "m");
    check("a(bc)d(ef)g(hi)", "d(ef)g(hi)a(bc)", "m");
    check("a(bc)d", "a(bc)d(a(bc))", "c");
    check("a(bc)d(a(bc))", "a(bc)d", "g");
}

#[test]
fn a_move_into_a_copied_subtree_comes_first() {
    // The shape of the paper's Example 2.1, and its inverse.
    let (old, new) = ("a(b(c)d(e)f(h)jk)", "a(d(e)f(hb(c))g(jk)f(hb(c)))");
    check(old, new, "mci");
    check(new, old, "dgm");
}

#[test]
fn wrapping_and_unwrapping_move_nothing() {
    check_annotation("a(x(bc)d)", "a(by(z(c)d))", "dii");
}

#[test]
fn constraints_order_the_operations() {
    check_annotation("a(b(c))", "c(b(a))", "mmm");
    // A move out of the source goes first, or the copy would bring a spare node.
    check_annotation("a(bc)d", "a(b)d(c)a(b)", "mc");
    // The copy of `a` lands in `d`, so `d` is copied first.
    check_annotation("a(b)d(e)", "a(b)d(ea(b))d(e)", "cc");
    check_annotation("a(b)d(ea(b))d(e)", "a(b)d(e)", "gg");
    // The spare `c` of the copy is moved to where another copy of it is wanted.
    check_annotation("a(bc)d", "a(bc)a(b)d(c)", "cm");
    check_annotation("a(bc)", "a(bc)a(b)", "cd");
    check_annotation("a(bc)a(b)", "a(bc)", "ig");
}

#[test]
fn two_copies_may_land_in_each_others_sources() {
    let (old, new) = (parse("a(x)b(y)"), parse("a(xb(y))b(ya(x))"));
    let edges = |list: [(u32, u32); 4]| list.map(|(m, n)| (NodeId(m), NodeId(n))).to_vec();
    let cover = Cover {
        pairs: edges([(0, 0), (1, 1), (2, 4), (3, 5)]),
        copies: edges([(2, 2), (3, 3), (0, 6), (1, 7)]),
        glues: Vec::new(),
    };
    let script = annotate(&old, &new, &cover, |_| 1).script(&UnitCosts);
    assert_eq!(script.apply(&old).unwrap(), new);
    assert_eq!(kinds(&script), "ccdd");
}

#[test]
fn the_heavier_sibling_stays() {
    let (old, new) = (parse("abc"), parse("bca"));
    let cover = cover_by_label(&old, &new);
    let moved = |weight_of_a| {
        let annotation = annotate(&old, &new, &cover, |m| if m.0 == 0 { weight_of_a } else { 2 });
        annotation.moved().map(|(m, n)| (m.0, n.0)).collect::<Vec<_>>()
    };
    assert_eq!(moved(3), [(0, 2)]);
    assert_eq!(moved(5), [(1, 0), (2, 1)]);
}

#[test]
fn marks_name_the_original_nodes() {
    let (old, new) = (parse("xa(b)c(d)c(d)"), parse("a(b)a(b)c(d)y"));
    let annotation = annotate(&old, &new, &cover_by_label(&old, &new), |_| 1);
    assert!(annotation.deleted().eq([NodeId(0)]));
    assert!(annotation.inserted().eq([NodeId(6)]));
    assert!(annotation.copies().eq([(NodeId(1), NodeId(2))]));
    assert!(annotation.glues().eq([(NodeId(5), NodeId(4))]));
    let script = annotation.script(&UnitCosts);
    let edges = script.edges().iter().map(|(m, n)| (m.0, n.0));
    assert!(edges.eq([(1, 0), (1, 2), (2, 1), (2, 3), (3, 4), (4, 5), (5, 4), (6, 5)]));
    assert_eq!(annotation.moved().count() + annotation.updated().count(), 0);
}

/// Edges between any nodes, or only between equal labels, which keeps more of the structure.
fn random_cover(random: &mut Rng, old: &Forest, new: &Forest) -> Cover {
    let any_labels = random.u8(..4) == 0;
    let mut edges: Vec<_> = (old.nodes().flat_map(|m| new.nodes().map(move |n| (m, n))))
        .filter(|&(m, n)| any_labels || old.label(m) == new.label(n))
        .collect();
    let mut some = |share: f64| {
        random.shuffle(&mut edges);
        edges.iter().copied().filter(|_| random.f64() < share).collect()
    };
    let share = if any_labels { 0.05 } else { 0.9 };
    Cover { pairs: some(share), copies: some(share), glues: some(share) }
}

#[test]
fn the_script_of_any_cover_gives_the_new_forest() {
    let mut random = Rng::with_seed(2);
    let mut marks_seen = [0; 7];
    for _ in 0..30_000 {
        let (size, labels) = (random.usize(..10), random.u32(2..40));
        let base = random::forest(&mut random, size, labels);
        let [old, new] = [(); 2].map(|()| {
            let edits = random.usize(..8);
            random::edited(&mut random, &base, edits, labels)
        });
        // Edits make copies more readily than glues, so go both ways.
        for (old, new) in [(&old, &new), (&new, &old)] {
            let cover = random_cover(&mut random, old, new);
            let annotation = annotate(old, new, &cover, |m| m.0.into());
            annotation.new.mark.iter().for_each(|&mark| marks_seen[mark as usize] += 1);
            let script = annotation.script(&UnitCosts);
            assert_eq!(script.apply(old).as_ref(), Ok(new), "{old:?} {cover:?}");
            assert_eq!(script.cost(), script.operations().len() as u64);
        }
    }
    assert!(marks_seen.iter().all(|&count| count > 300), "{marks_seen:?}");
}

/// Insert, delete, update, move, copy and glue.
struct Table([u32; 6]);

impl Costs for Table {
    fn insert(&self, _: Label) -> u32 {
        self.0[0]
    }
    fn delete(&self, _: Label) -> u32 {
        self.0[1]
    }
    fn update(&self, _: Label, _: Label) -> u32 {
        self.0[2]
    }
    fn move_subtree(&self) -> u32 {
        self.0[3]
    }
    fn copy_subtree(&self) -> u32 {
        self.0[4]
    }
    fn glue_subtree(&self) -> u32 {
        self.0[5]
    }
}

#[test]
fn the_script_is_true_at_any_costs() {
    let mut random = Rng::with_seed(3);
    for _ in 0..150 {
        let costs = Table([(); 6].map(|()| [0, 1, 2, 5, u32::MAX][random.usize(..5)]));
        let [old, new] = [(); 2].map(|()| {
            let size = random.usize(..6);
            random::forest(&mut random, size, 3)
        });
        let script = diff(&old, &new, &costs).unwrap();
        assert_eq!(script.apply(&old).unwrap(), new);
        let price = |kind| u64::from(costs.0["idumcg".find(kind).unwrap()]);
        assert_eq!(script.cost(), kinds(&script).chars().map(price).sum::<u64>());
    }
}

fn chain(depth: u32) -> Forest {
    let mut builder = ForestBuilder::new();
    (0..depth).for_each(|label| _ = builder.open(Label(label)));
    builder.finish()
}

#[test]
fn depth_needs_no_stack() {
    let forest = chain(100_000);
    let upside_down = forest.nodes().zip(forest.nodes().rev()).collect();
    for cover in [Cover::default(), Cover { pairs: upside_down, ..Cover::default() }] {
        let script = annotate(&forest, &forest, &cover, |_| 1).script(&UnitCosts);
        assert_eq!(script.apply(&forest).unwrap(), forest);
    }
}

#[test]
fn too_many_pairs_are_refused() {
    let error = diff(&chain(2001), &chain(2000), &UnitCosts).unwrap_err();
    assert!(error.to_string().contains("2001 by 2000 nodes is over its limit of 4000000 pairs"));
}

#[test]
fn a_script_refuses_a_forest_that_it_does_not_fit() {
    let script = diff(&parse("a(bc)a(bc)"), &parse("a(bc)"), &UnitCosts).unwrap();
    let error = |text| script.apply(&parse(text)).unwrap_err().to_string();
    assert!(error("a(bc)a(bx)").contains("glues subtrees that differ"));
    assert!(error("a").contains("names a node that is not there"));
}

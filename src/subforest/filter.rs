//! Sound lower bounds that spare the search most of a large target, under unit costs.
//!
//! An edit of a forest is an edit of its labels in preorder, and a closed subforest is a substring
//! of those. So no match ends where no substring is near the pattern's.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Match, Options, Shape, search};
use crate::ted::{Error, UniformCosts};
use crate::tree::{Forest, Label, NodeId};

/// The bit vectors of a pattern take up to the square of this, in bits.
const LONGEST_PATTERN: usize = 1 << 15;

/// The matches that [`search`] gives with unit costs.
pub(crate) fn search_filtered(
    pattern: &Forest,
    target: &Forest,
    options: &Options,
) -> Result<Vec<Match>, Error> {
    // Whatever is still free holds a leaf, and no leaf is further away than this.
    let mut most = options.max_distance.min(pattern.len().max(1) as u64);
    if missing_labels(pattern, target) > most {
        return Ok(Vec::new());
    }
    // What is cut away costs nothing, so such a match may be of any length.
    let has_cuts = matches!(options.shape, Shape::Sibling | Shape::Simple);
    if has_cuts || !(1..=LONGEST_PATTERN).contains(&pattern.len()) {
        return search(pattern, target, &UniformCosts::UNIT, options);
    }
    let (longest, mut matches) = (pattern.len() + most as usize, Vec::new());
    let windows = windows(pattern, target, most, longest);
    for part in windows.into_iter().flat_map(|window| sibling_runs(target, window, longest)) {
        if part.len() + (most as usize) < pattern.len() {
            continue;
        }
        let found = search(
            pattern,
            &target.slice(part.clone()),
            &UniformCosts::UNIT,
            &options.max_distance(most),
        )?;
        matches.extend(found.into_iter().map(|found| found.shifted(part.start as u32)));
        if matches.len() >= options.top {
            matches.sort_by_key(|found| found.distance);
            matches.truncate(options.top);
            most = matches.last().map_or(0, |worst| worst.distance);
        }
    }
    matches.sort_by_key(|found| found.distance);
    Ok(matches)
}

/// How many nodes of the pattern are left over when each takes a target node with its label.
fn missing_labels(pattern: &Forest, target: &Forest) -> u64 {
    let mut wanted = FxHashMap::<Label, u64>::default();
    pattern.nodes().for_each(|node| *wanted.entry(pattern.label(node)).or_default() += 1);
    for node in target.nodes() {
        if let Some(count) = wanted.get_mut(&target.label(node)) {
            *count = count.saturating_sub(1);
        }
    }
    wanted.values().sum()
}

/// Disjoint ranges that hold every substring within `most` edits of the pattern, by the
/// bit-vector algorithm of Myers (1999).
fn windows(pattern: &Forest, target: &Forest, most: u64, longest: usize) -> Vec<Range<usize>> {
    let words = pattern.len().div_ceil(64);
    let (nowhere, mut places) = (vec![0_u64; words], FxHashMap::default());
    for node in pattern.nodes() {
        places.entry(pattern.label(node)).or_insert_with(|| nowhere.clone())[node.index() / 64] |=
            1 << (node.0 % 64);
    }
    // Where the current column of the table rises by one, and where it falls.
    let mut column = vec![(u64::MAX, 0_u64); words];
    let (mut distance, mut windows) = (pattern.len() as u64, Vec::<Range<usize>>::new());
    for node in target.nodes() {
        let (mut rose, mut fell) = (0, 0);
        let equal = places.get(&target.label(node)).unwrap_or(&nowhere);
        for (word, ((rises, falls), &equal)) in column.iter_mut().zip(equal).enumerate() {
            let (down, equal) = (equal | *falls, equal | fell);
            let across = ((equal & *rises).wrapping_add(*rises) ^ *rises) | equal;
            let (grows, shrinks) = (*falls | !(across | *rises), *rises & across);
            let (grows_below, shrinks_below) = (grows << 1 | rose, shrinks << 1 | fell);
            (*rises, *falls) = (shrinks_below | !(down | grows_below), grows_below & down);
            let last = (pattern.len() - 1 - 64 * word).min(63);
            (rose, fell) = (grows >> last & 1, shrinks >> last & 1);
        }
        distance = distance + rose - fell;
        if distance <= most {
            let end = node.index() + 1;
            match windows.last_mut() {
                Some(window) if window.end + longest >= end => window.end = end,
                _ => windows.push(end.saturating_sub(longest)..end),
            }
        }
    }
    windows
}

/// The longest runs of siblings in a window whose subtrees have at most `largest` nodes each.
fn sibling_runs(target: &Forest, mut window: Range<usize>, largest: usize) -> Vec<Range<usize>> {
    let mut runs = Vec::<Range<usize>>::new();
    let parent = |node: usize| target.parent(NodeId(node as u32));
    while let Some(node) = window.next() {
        let end = target.after(NodeId(node as u32)).index();
        if end <= window.end && end - node <= largest {
            match runs.last_mut() {
                Some(run) if run.end == node && parent(run.start) == parent(node) => run.end = end,
                _ => runs.push(node..end),
            }
            window.start = end;
        }
    }
    runs
}

impl Match {
    /// The same match in a target that has `by` more nodes before it.
    fn shifted(mut self, by: u32) -> Self {
        let partners = self.mapping.iter_mut().map(|pair| &mut pair.1);
        partners
            .chain(&mut self.cuts)
            .chain([&mut self.first, &mut self.last])
            .for_each(|node| node.0 += by);
        self
    }
}

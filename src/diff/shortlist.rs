//! Picks the pairs that are worth comparing, as indices, without comparing all with all.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::likeness::Bag;
use super::{Cores, Side, Sides};

/// A feature that more bags have says little, and its votes would take quadratic time.
/// Case: a function moves to another file under another name.
const RARE: usize = 8;
/// The bag with most votes need not be the most alike, so this many are compared in full.
/// Case: a function moves to another file under another name.
const BEST: usize = 3;

fn all_pairs<'a>(old: &'a [usize], new: &'a [usize]) -> impl Iterator<Item = (usize, usize)> + 'a {
    old.iter().flat_map(move |&old| new.iter().map(move |&new| (old, new)))
}

/// The pairs that agree on a key. Where those are more than `most`, only the ones at the same rank.
pub(super) fn pairs_by_key<K: Hash + Eq>(
    mut keyed: Sides<impl Iterator<Item = (usize, K)>>,
    most: usize,
) -> Vec<(usize, usize)> {
    let mut groups: FxHashMap<K, Sides<Vec<usize>>> = FxHashMap::default();
    for side in Side::BOTH {
        keyed[side].by_ref().for_each(|(at, key)| groups.entry(key).or_default()[side].push(at));
    }
    let mut pairs = Vec::new();
    for Sides { old, new } in groups.into_values() {
        match old.len() * new.len() <= most {
            true => pairs.extend(all_pairs(&old, &new)),
            false => pairs.extend(old.into_iter().zip(new)),
        }
    }
    pairs
}

/// For each old bag, the few new ones that share most of its rare features. It takes linear time,
/// where comparing all with all would not.
pub(super) fn likely_pairs(old: &[&Bag], new: &[&Bag], cores: Cores) -> Vec<(usize, usize)> {
    let mut index: Vec<(u32, u32)> = new
        .iter()
        .zip(0..)
        .flat_map(|(bag, at)| bag.features().map(move |feature| (feature, at)))
        .collect();
    cores.sort(&mut index);
    let rare = index.chunk_by(|a, b| a.0 == b.0).filter(|holders| holders.len() <= RARE);
    let holders: FxHashMap<_, _> = rare.map(|holders| (holders[0].0, holders)).collect();
    cores.flat_map(&Vec::from_iter(0..old.len()), |&at| {
        let found = old[at].features().filter_map(|feature| holders.get(&feature));
        let mut votes: Vec<u32> =
            found.flat_map(|holders| holders.iter().map(|holder| holder.1)).collect();
        votes.sort_unstable();
        let mut counted: Vec<_> =
            votes.chunk_by(u32::eq).map(|same| (std::cmp::Reverse(same.len()), same[0])).collect();
        counted.sort_unstable();
        counted.into_iter().take(BEST).map(move |(_, holder)| (at, holder as usize))
    })
}

//! Sibling order: which children keep their places, by heaviest increasing subsequence.

/// A node that is under the right parent, and stays if it is in order too.
#[derive(Clone, Copy)]
pub(super) struct Sibling {
    pub node: u32,
    pub parent: u32,
    /// Its position in the other forest.
    pub key: u64,
    pub weight: u64,
}

/// The nodes that must leave so that the heaviest possible rest has rising keys under each parent.
///
/// `siblings` are in preorder, and every parent is below `parents`.
pub(super) fn out_of_order(
    siblings: impl Iterator<Item = Sibling> + Clone,
    parents: usize,
) -> Vec<u32> {
    const DISORDERED: u64 = u64::MAX;
    let mut least_next_key = vec![0; parents];
    let mut any = false;
    for Sibling { parent, key, .. } in siblings.clone() {
        let least = &mut least_next_key[parent as usize];
        any |= key < *least;
        *least = if key < *least { DISORDERED } else { key + 1 };
    }
    if !any {
        return Vec::new();
    }

    let mut disordered: Vec<_> =
        siblings.filter(|sibling| least_next_key[sibling.parent as usize] == DISORDERED).collect();
    disordered.sort_by_key(|sibling| sibling.parent);
    let mut leaving = Vec::new();
    for family in disordered.chunk_by(|a, b| a.parent == b.parent) {
        // A node of no weight should still stay where it can.
        let items: Vec<_> = family.iter().map(|it| (it.key, it.weight.max(1))).collect();
        let mut staying = heaviest_increasing(&items).into_iter().peekable();
        let others = (0..family.len()).filter(|index| staying.next_if_eq(index).is_none());
        leaving.extend(others.map(|index| family[index].node));
    }
    leaving
}

/// The indices, rising, of the heaviest subsequence of `(key, weight)` with strictly rising keys.
pub(crate) fn heaviest_increasing(items: &[(u64, u64)]) -> Vec<usize> {
    let mut keys: Vec<_> = items.iter().map(|&(key, _)| key).collect();
    keys.sort_unstable();
    // A Fenwick tree over the ranks of keys: the weight and last item of the heaviest subsequence.
    let mut heaviest: Vec<(u64, Option<usize>)> = vec![(0, None); keys.len() + 1];
    let below = |heaviest: &[(u64, Option<usize>)], mut rank: usize| {
        let mut best = (0, None);
        while rank > 0 {
            best = best.max(heaviest[rank]);
            rank &= rank - 1;
        }
        best
    };
    let mut previous = Vec::with_capacity(items.len());
    for (index, &(key, weight)) in items.iter().enumerate() {
        let rank = keys.partition_point(|&other| other < key);
        let (total, last) = below(&heaviest, rank);
        previous.push(last);
        let mut slot = rank + 1;
        while slot < heaviest.len() {
            heaviest[slot] = heaviest[slot].max((total.saturating_add(weight), Some(index)));
            slot += slot & slot.wrapping_neg();
        }
    }
    let last = below(&heaviest, keys.len()).1;
    let mut chosen: Vec<_> = std::iter::successors(last, |&index| previous[index]).collect();
    chosen.reverse();
    chosen
}

#[cfg(test)]
mod tests {
    use super::heaviest_increasing;

    #[test]
    fn is_as_heavy_as_the_best_subset() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let items: Vec<_> =
                (0..random.usize(..9)).map(|_| (random.u64(..6), random.u64(1..9))).collect();
            let weigh = |chosen: &[usize]| {
                let rises = chosen.is_sorted_by(|&a, &b| a < b && items[a].0 < items[b].0);
                rises.then(|| chosen.iter().map(|&index| items[index].1).sum::<u64>())
            };
            let subset = |bits: u32| (0..items.len()).filter(move |index| bits >> index & 1 == 1);
            let best = (0..1 << items.len())
                .filter_map(|bits| weigh(&subset(bits).collect::<Vec<_>>()))
                .max();
            assert_eq!(weigh(&heaviest_increasing(&items)), best, "{items:?}");
        }
    }
}

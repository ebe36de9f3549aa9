//! Groups the things that have a cause in common, so that each cause is one finding.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Two items are in one group if they share a cause, or are linked by others that do. The groups,
/// and the items of each, keep their order.
pub(super) fn by_cause<T, Cause: Hash + Eq>(
    items: Vec<T>,
    causes: impl Fn(&T) -> Vec<Cause>,
) -> Vec<Vec<T>> {
    // Each item points at an earlier one of its group, or at itself.
    let mut earlier: Vec<_> = (0..items.len()).collect();
    let mut first_with = FxHashMap::default();
    for (number, item) in items.iter().enumerate() {
        for cause in causes(item) {
            let other = *first_with.entry(cause).or_insert(number);
            let (a, b) = (first_of(&mut earlier, number), first_of(&mut earlier, other));
            earlier[a.max(b)] = a.min(b);
        }
    }
    let mut groups: Vec<Vec<T>> = items.iter().map(|_| Vec::new()).collect();
    for (number, item) in items.into_iter().enumerate() {
        groups[first_of(&mut earlier, number)].push(item);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

fn first_of(earlier: &mut [usize], mut item: usize) -> usize {
    while earlier[item] != item {
        earlier[item] = earlier[earlier[item]];
        item = earlier[item];
    }
    item
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_later_item_joins_two_groups() {
        let groups =
            super::by_cause(vec!["a", "x", "b", "", "ab", "xy"], |it| it.chars().collect());
        assert_eq!(groups, [vec!["a", "b", "ab"], vec!["x", "xy"], vec![""]]);
    }
}

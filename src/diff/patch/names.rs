//! Spells a renamed name one way throughout a patched text.
//!
//! ```text
//! old: total = 0      new: sum = 0         The insert alone, forward: total = 0
//!                          log(sum)                                   log(total)
//! ```

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use crate::diff::{Diff, Place, Side};

/// The mentions that stand in one version only, and have the spelling that is not in force.
pub(super) struct Respellings<'a>(BTreeMap<(Side, usize, usize), (usize, &'a str)>);

impl<'a> Respellings<'a> {
    pub(super) fn find(
        diff: &'a Diff,
        base: Side,
        chosen: &BTreeSet<usize>,
        is_written: impl Fn(usize) -> bool,
    ) -> Self {
        let mut found = BTreeMap::new();
        for (index, change) in diff.changes.iter().enumerate() {
            let Some(rename) = change.rename() else { continue };
            let in_force = if chosen.contains(&index) { base.other() } else { base };
            let side = in_force.other();
            let renamed: BTreeSet<_> = rename.tokens.iter().map(|it| it[side]).collect();
            let mut seen = BTreeSet::new();
            for spot in renamed.iter().filter(|it| is_written(it.file as usize)) {
                let Some(tree) = diff.matching.tree(side, spot.file) else { continue };
                let symbol = tree.scopes().symbol(spot.node);
                let Some(symbol) = symbol.filter(|it| seen.insert((spot.file, it.name))) else {
                    continue;
                };
                for node in tree.scopes().mentions(symbol) {
                    let (range, name) = (tree.range(node), rename.names[in_force].as_str());
                    found.insert((side, spot.file as usize, range.start), (range.end, name));
                }
            }
        }
        Self(found)
    }

    /// `text`, which stands at `place`, with the names that are in force.
    pub(super) fn apply(&self, side: Side, place: &Place, text: &'a str) -> Cow<'a, str> {
        let Place { file, range } = place;
        let mut respelled = Cow::Borrowed(text);
        let mentions = self.0.range((side, *file, range.start)..(side, *file, range.end));
        for (&(.., start), &(end, name)) in mentions.rev() {
            let within = start - range.start..end - range.start;
            if text.get(within.clone()).is_some() {
                respelled.to_mut().replace_range(within, name);
            }
        }
        respelled
    }
}

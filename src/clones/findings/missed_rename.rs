//! Finds the variable that a copy renames in every place but one.
//!
//! ```text
//! original   left = scan(a);  check(left);  store(left)
//! copy       right = scan(b); check(right); store(left)
//! ```

use std::collections::BTreeMap;

use super::model::{Finding, FindingDetail};
use crate::clones::hash::mix;
use crate::clones::index::Shape;
use crate::clones::queries::compare::mapping;
use crate::clones::queries::run::Run;
use crate::diff::renames::copies;
use crate::syntax::Location;

pub(super) fn find(original: Run, copy: Run) -> Vec<Finding> {
    let node = |run: Run<'_>, index: u32| run.outline.nodes[index as usize];
    // For each variable of the original, the nodes that stand in its places.
    let mut uses = BTreeMap::<u32, Vec<(u32, u32)>>::new();
    for (ours, theirs) in mapping(original, copy).unwrap_or_default() {
        if node(original, ours).shape == Shape::VARIABLE {
            uses.entry(node(original, ours).text).or_default().push((ours, theirs));
        }
    }
    let finding = |(&old_name, places): (&u32, &Vec<(u32, u32)>)| {
        let (left, renamed): (Vec<(u32, u32)>, Vec<_>) =
            places.iter().partition(|place| node(copy, place.1).text == old_name);
        let (&[(source, missed)], &[(_, first), ..]) = (&left[..], &renamed[..]) else {
            return None;
        };
        let replacements = renamed.iter().map(|place| node(copy, place.1).text);
        copies::new_name(replacements, |name| is_kept(&uses, copy, name))?;
        let is_beside = |index| copy.outline.segment_of(index) == copy.outline.segment_of(missed);
        // In `let y = x + 1` for `let x = x + 1`, the new variable starts from the old one.
        let is_derived = first < missed
            && renamed.iter().filter(|place| is_beside(place.1)).map(|place| place.1).eq([first]);
        let is_slip = !is_derived
            && copy
                .nodes()
                .iter()
                .filter(|it| it.shape == Shape::VARIABLE && it.text == old_name)
                .count()
                == 1
            && (renamed.len() > 1 || first < missed && !is_known_around(copy, missed));
        let token = |run, index| Location { range: node(run, index).bytes(), ..Location::of(run) };
        is_slip.then(|| {
            let detail = FindingDetail::MissedRename {
                original: Location::of(original),
                new_name: node(copy, first).bytes(),
                renamed: renamed.len(),
            };
            let content_hash = mix(copy.gist(), old_name.into());
            Finding::new(detail, token(copy, missed), vec![token(original, source)], content_hash)
        })
    };
    uses.iter().filter_map(finding).collect()
}

/// Whether both have a variable of this name, which the copy then uses on purpose.
fn is_kept(uses: &BTreeMap<u32, Vec<(u32, u32)>>, copy: Run, name: u32) -> bool {
    uses.get(&name).is_some_and(|places| {
        places.iter().all(|place| copy.outline.nodes[place.1 as usize].text == name)
    })
}

/// Whether a variable of the copy has another use that could explain it: in the statement around it.
fn is_known_around(copy: Run, variable: u32) -> bool {
    let outline = copy.outline;
    let name = outline.nodes[variable as usize].text;
    let around = outline.statement(copy.first).parent.filter(|_| copy.first != copy.last);
    let mut nodes =
        around.map_or(copy.node_range(), |parent| outline.statement(parent).nodes.clone());
    nodes.any(|index| index != variable && outline.nodes[index as usize].text == name)
}

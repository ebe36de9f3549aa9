//! The lines that a view shows with a risk, though they may not have changed.

use std::collections::BTreeMap;

use super::line::{Aside, Line, Mark, Source};
use crate::diff::ChangeKind;
use crate::risks::Risk;

/// More would bury the next risk. The sentence counts them all, and JSON has them.
const MOST_LINES: usize = 5;

/// The lines of its places, and those of the declarations in its file that it speaks of, each
/// with its index and in order.
pub(super) fn lines(risk: &Risk) -> Vec<(usize, Line<'_>)> {
    let mut is_at_risk = BTreeMap::new();
    for line in risk.places().flat_map(|it| it.lines()) {
        if is_at_risk.len() < MOST_LINES {
            is_at_risk.insert(line, true);
        }
    }
    for related in risk.related().into_iter().filter(|it| it.is_in_file_of(&risk.location)) {
        is_at_risk.entry(related.lines().start).or_insert(false);
    }
    let mark = |range| Mark { range, kind: ChangeKind::Rename };
    let marks = risk.places().map(|it| mark(it.range.clone())).collect();
    let source = Source { document: &risk.location.document, tree: None, marks };
    let line = |(number, is_at_risk): (usize, bool)| {
        let aside = is_at_risk.then_some(Aside::Risk);
        (number, Line { aside, is_underlined: false, ..source.line(number) })
    };
    is_at_risk.into_iter().map(line).collect()
}

//! The words for a revert, a stage and an unstage: what is chosen, and what goes along with it.

use super::phrases::{counted, declaration};
use super::{changes, groups, refactorings};
use crate::diff::Side;
use crate::review::Review;
use crate::review::revert::{Grain, Offer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verb {
    Revert,
    Stage,
    Unstage,
}

impl Verb {
    /// As in "nothing was reverted".
    pub(crate) fn done(self) -> &'static str {
        match self {
            Self::Revert => "reverted",
            Self::Stage => "staged",
            Self::Unstage => "unstaged",
        }
    }
}

/// For a menu, such as "Revert: inserted `b`, with 1 dependent change".
pub(crate) fn title(verb: Verb, offer: &Offer) -> String {
    format!("{verb:?}{}{}", object(offer.review, offer), company(offer))
}

/// The same once it is done. `review` is the one in which the offer's grain was named.
pub(crate) fn outcome(verb: Verb, review: &Review, offer: &Offer) -> String {
    let (first, rest) = verb.done().split_at(1);
    format!("{}{rest}{}{}", first.to_uppercase(), object(review, offer), company(offer))
}

fn object(review: &Review, offer: &Offer) -> String {
    let (diff, count) = (&review.diff, offer.wanted.changes.len());
    match offer.grain {
        Grain::Change(index) => format!(": {}", changes::change(diff, &diff.changes[index])),
        Grain::Selection(_) => format!(" {}", counted(count, "selected change")),
        Grain::Refactoring(index) => {
            format!(": {}", refactorings::refactoring(diff, &review.refactorings()[index]))
        }
        Grain::Group(index) => {
            let text = groups::group(review, &review.digest().groups[index]);
            let extent =
                if text.extent.is_empty() { text.extent } else { format!(" ({})", text.extent) };
            format!(" the group: {}{extent}", text.sentence)
        }
        Grain::Declaration { file, index } => {
            let tree = diff.matching.tree(Side::New, file as u32);
            let name = tree.map(|tree| declaration(tree, &tree.declarations()[index]));
            format!(" all of {} ({})", name.unwrap_or_default(), counted(count, "change"))
        }
        Grain::File(_) => " the whole file".into(),
    }
}

/// What the plan does beyond what was asked for.
fn company(offer: &Offer) -> String {
    let (wanted, planned) = (&offer.wanted, &offer.plan.choice);
    let more = planned.changes.len() - wanted.changes.len();
    let company = if planned.files.len() > wanted.files.len() {
        ", with the rest of the file, as no less leaves valid code".into()
    } else if more == 0 {
        String::new()
    } else if let Some(name) = widened_to(offer) {
        format!(", with the rest of {name} ({})", counted(more, "change"))
    } else {
        format!(", with {}", counted(more, "dependent change"))
    };
    match offer.plan.texts.len() {
        files @ 2.. if !matches!(offer.grain, Grain::Group(_)) => {
            format!("{company} (edits {files} files)")
        }
        _ => company,
    }
}

/// The statement or declaration that had to be taken whole.
fn widened_to(offer: &Offer) -> Option<String> {
    let (side, place) = offer.plan.choice.laid_out[offer.wanted.laid_out.len()..].last()?;
    let tree = offer.review.diff.matching.tree(*side, place.file as u32)?;
    let innermost = tree.covering(place.range.clone());
    let mut whole = std::iter::once(innermost)
        .chain(tree.ancestors(innermost))
        .take_while(|&it| tree.range(it) == place.range);
    let declared = whole.find_map(|it| tree.declaration_of(it));
    Some(declared.map_or("its statement".into(), |it| declaration(tree, it)))
}

//! The words for a revert, a stage and an unstage: what is chosen, and what goes along with it.

use std::path::Path;

use super::phrases::{counted, declaration, listed};
use super::{changes, groups, refactorings};
use crate::diff::{ChangeKind, Diff, Side, units};
use crate::review::Review;
use crate::review::revert::{Grain, Offer};

/// A title names so many files or declarations, and counts the rest.
pub(crate) const MOST_NAMES_IN_TITLE: usize = 3;
/// A question has room for more.
const MOST_NAMES_IN_QUESTION: usize = 20;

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
    format!("{verb:?}{}", description(verb, offer.review, offer, MOST_NAMES_IN_TITLE))
}

/// What to ask before a revert, and the answer that allows it.
pub(crate) fn question(offer: &Offer) -> (String, &'static str) {
    const COPY: &str = "A copy is kept, which the restore command brings back.";
    let deleted: Vec<_> = offer.deleted_files().map(|it| path(&offer.review.diff, it)).collect();
    if deleted.len() == offer.plan.texts.len() {
        let noun = if deleted.len() == 1 { "file" } else { "files" };
        let names = some_of(&deleted, MOST_NAMES_IN_QUESTION);
        return (format!("delete the new {noun} {names}? {COPY}"), "Delete");
    }
    let description = description(Verb::Revert, offer.review, offer, MOST_NAMES_IN_QUESTION);
    match deleted.len() {
        0 => (format!("revert{description}?"), "Revert"),
        _ => (format!("revert{description}? {COPY}"), "Revert and delete"),
    }
}

/// Such as "a.py, b.py, c.py and 2 more".
pub(crate) fn named_files(paths: &[impl AsRef<Path>]) -> String {
    let names: Vec<_> = paths.iter().map(|it| it.as_ref().display().to_string()).collect();
    some_of(&names, MOST_NAMES_IN_TITLE)
}

fn some_of(names: &[String], most: usize) -> String {
    let (named, rest) = names.split_at(names.len().min(most));
    listed(named.iter().cloned().chain((!rest.is_empty()).then(|| format!("{} more", rest.len()))))
}

fn path(diff: &Diff, file: usize) -> String {
    let document = diff.document(Side::New, file).or(diff.document(Side::Old, file));
    document.map(|it| it.path().display().to_string()).unwrap_or_default()
}

/// The same once it is done. `review` is the one in which the offer's grain was named.
pub(crate) fn outcome(verb: Verb, review: &Review, offer: &Offer) -> String {
    let (first, rest) = verb.done().split_at(1);
    format!(
        "{}{rest}{}",
        first.to_uppercase(),
        description(verb, review, offer, MOST_NAMES_IN_TITLE)
    )
}

/// All that follows the verb, with at most `most` names in each list.
fn description(verb: Verb, review: &Review, offer: &Offer, most: usize) -> String {
    format!("{}{}{}", object(review, offer), company(offer, most), reach(verb, offer, most))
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
fn company(offer: &Offer, most: usize) -> String {
    let (diff, wanted, planned) = (&offer.review.diff, &offer.wanted, &offer.plan.choice);
    let more: Vec<_> = planned.changes.difference(&wanted.changes).copied().collect();
    if planned.files.len() > wanted.files.len() {
        return ", with the rest of the file, as no less leaves valid code".into();
    } else if more.is_empty() {
        return String::new();
    } else if let Some(name) = widened_to(offer) {
        return format!(", with the rest of {name} ({})", counted(more.len(), "change"));
    }
    let count = counted(more.len(), "dependent change");
    let declared: Vec<_> = more.iter().filter_map(|&it| whole_declaration(diff, it)).collect();
    match declared.len() {
        0 => format!(", with {count}"),
        all if all == more.len() => format!(", with {count}: {}", some_of(&declared, most)),
        _ => format!(", with {count}, such as {}", some_of(&declared, most)),
    }
}

/// The name of the declaration that a change inserts or deletes.
fn whole_declaration(diff: &Diff, index: usize) -> Option<String> {
    let change = &diff.changes[index];
    let side = match change.kind {
        ChangeKind::Insert | ChangeKind::Copy => Side::New,
        ChangeKind::Delete | ChangeKind::Glue => Side::Old,
        _ => return None,
    };
    let code = diff.excerpt(side, change.place(side)?)?;
    let tree = code.tree()?;
    let declared = units::tops(tree, code.range()).find_map(|it| tree.declaration_of(it))?;
    Some(declaration(tree, declared))
}

/// The files that the plan deletes from the working tree, and those that it edits if it has several.
fn reach(verb: Verb, offer: &Offer, most: usize) -> String {
    let deleted: Vec<_> = offer.deleted_files().filter(|_| verb == Verb::Revert).collect();
    if deleted.is_empty() && offer.plan.texts.len() < 2 {
        return String::new();
    }
    let edited = offer.plan.texts.keys().copied().filter(|it| deleted.binary_search(it).is_err());
    let mut parts = Vec::new();
    for (action, files) in [("edits", edited.collect()), ("deletes", deleted.clone())] {
        let paths: Vec<_> = files.into_iter().map(|it| path(&offer.review.diff, it)).collect();
        if !paths.is_empty() {
            parts.push(format!("{action} {}", some_of(&paths, most)));
        }
    }
    format!(" ({})", parts.join("; "))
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

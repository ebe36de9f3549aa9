//! The code actions at a cursor or in a selection.

use tower_lsp_server::ls_types::{CodeAction, Location, Range};

use super::edit::workspace_edit;
use super::params::{Params, Part, VERBS, fingerprint};
use crate::diff::{Place, Side};
use crate::lsp::abilities::Abilities;
use crate::lsp::event::Reviewed;
use crate::lsp::inert;
use crate::lsp::protocol::{FIND_SIMILAR, SIMILAR_ACTION};
use crate::lsp::views::action;
use crate::report::wording::offers::{Verb, title};
use crate::review::revert::{Offer, Offers};
use crate::review::stage::{Direction, Index};

/// Only the kinds that are wanted are worked out. `None` for a file that is in no review.
pub(in crate::lsp) fn actions(
    reviewed: &Reviewed,
    at: &Location,
    abilities: Abilities,
    is_wanted: impl Fn(&str) -> bool,
) -> Option<Vec<CodeAction>> {
    let place = place(reviewed, at.range)?;
    let (analysis, live) = (&reviewed.analysis, reviewed.analysis.review());
    let wants =
        |verb| !analysis.is_read_only() && VERBS.iter().any(|it| it.0 == verb && is_wanted(it.2));
    let mut actions = Vec::new();
    let directions = [(Verb::Stage, Direction::Stage), (Verb::Unstage, Direction::Unstage)];
    let directions: Vec<_> = directions.into_iter().filter(|it| wants(it.0)).collect();
    let is_conflicted = live.facts[place.file].is_conflicted;
    // A menu has no place for an error. The commands say why the index cannot be read.
    if let Some(git) = reviewed.git.as_ref().filter(|_| !directions.is_empty() && !is_conflicted)
        && let Ok(index) = Index::read(git, live)
    {
        for (verb, direction) in directions {
            let Ok(review) = index.review(direction) else { continue };
            let Some(place) = review.place(&place) else { continue };
            let cut = review.review().cut_at(&place);
            let offers =
                Offers::new(cut.as_ref().unwrap_or(review.review()), review.base()).at(&place);
            actions.extend(offers.iter().filter_map(|offer| offered(verb, at, offer)));
        }
    }
    let mut reverts = Vec::new();
    if wants(Verb::Revert) {
        let cut = live.cut_at(&place);
        for offer in Offers::new(cut.as_ref().unwrap_or(live), Side::New).at(&place) {
            let Ok(edit) = workspace_edit(analysis, &offer.plan, abilities) else { continue };
            let Some(action) = offered(Verb::Revert, at, &offer) else { continue };
            if abilities.applies_edits {
                reverts.push(action);
            } else if offer.deleted_files().next().is_none() {
                // The client makes this edit alone, so the server could not keep a deleted file.
                reverts.push(CodeAction { command: None, edit: Some(edit), ..action });
            }
        }
    }
    // A plugin's menu acts on its first entry at a key press, so that must take no text away.
    let first_revert = if abilities.is_plugin { actions.len() } else { 0 };
    actions.splice(first_revert..first_revert, reverts);
    let has_tree =
        || live.diff.document(Side::New, place.file).is_some_and(|it| it.tree().is_some());
    if reviewed.can_search && !place.range.is_empty() && is_wanted(SIMILAR_ACTION) && has_tree() {
        let title = "Find code like the selection".into();
        actions.push(action(title, SIMILAR_ACTION, FIND_SIMILAR, at));
    }
    Some(actions)
}

/// A range of the file that a request is about, in today's text.
pub(super) fn place(Reviewed { analysis, path, .. }: &Reviewed, range: Range) -> Option<Place> {
    let file = analysis.file(path)?;
    Some(Place { file, range: analysis.bytes(analysis.diff().document(Side::New, file)?, range) })
}

fn offered(verb: Verb, at: &Location, offer: &Offer) -> Option<CodeAction> {
    let (_, command, kind) = VERBS.into_iter().find(|it| it.0 == verb)?;
    let range = Some(at.range).filter(|it| it.start != it.end);
    let part = Part::Offered { fingerprint: fingerprint(offer), range };
    let params = Params { uri: at.uri.clone(), part };
    Some(action(inert::plain(&title(verb, offer)), kind, command, params))
}

//! Carries out a revert, a stage or an unstage, or says why not.

use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::request::ApplyWorkspaceEdit;
use tower_lsp_server::ls_types::{ApplyWorkspaceEditParams, WorkspaceEdit};

use super::edit::workspace_edit;
use super::menu::place;
use super::params::{Params, Part, fingerprint, grain_of};
use crate::diff::Side;
use crate::lsp::abilities::Abilities;
use crate::lsp::commands::failure;
use crate::lsp::connection::{Connection, in_background};
use crate::lsp::event::{Question, Reviewed, Update};
use crate::lsp::inert;
use crate::lsp::views::stamp;
use crate::report::wording::offers::{Verb, outcome};
use crate::review::revert::{Grain, Offer, Offers};
use crate::review::stage::{Direction, Index};

/// Why nothing was done. It follows "nothing was reverted: ".
type Reason = Box<dyn std::error::Error + Send + Sync>;
type Outcome<T> = std::result::Result<T, Reason>;

const STALE_TEXT: &str = "the text has changed since; ask again";
const STALE_INDEX: &str = "the text or the index has changed since; ask again";
const NO_CHANGE: &str = "there is no change there";

pub(in crate::lsp) async fn execute(
    connection: &Connection,
    verb: Verb,
    params: Params,
) -> Result<Value> {
    let (Params { uri, part }, abilities) = (params, connection.editor.abilities);
    let refusal =
        |reason: Reason| failure(inert::notice(&format!("nothing was {}: {reason}", verb.done())));
    if verb == Verb::Revert && !abilities.applies_edits {
        return Err(refusal(
            "this editor takes no edits from a server; use the code action".into(),
        ));
    }
    // A closed file that it touches may have been written since.
    connection.update(Update::Files(vec![uri.clone()]));
    let reviewed = connection.ask(|reply| Question::Reviewed(uri.clone(), reply)).await?;
    let reviewed = reviewed.ok_or_else(|| refusal(NO_CHANGE.into()))?;
    if reviewed.analysis.is_read_only() {
        return Err(refusal("a range of commits is read-only; check it out first".into()));
    }
    let work = move || match verb {
        Verb::Revert => revert(&reviewed, &part, abilities).map(|(said, edit)| (said, Some(edit))),
        _ => stage(&reviewed, verb, &part).map(|said| (said, None)),
    };
    let (message, edit) = in_background(work).await?.map_err(refusal)?;
    match edit {
        Some(edit) => {
            let params = ApplyWorkspaceEditParams { label: Some("Revert".into()), edit };
            let answer =
                connection.editor.client.send_request::<ApplyWorkspaceEdit>(params).await?;
            if !answer.applied {
                let reason = answer.failure_reason;
                return Err(refusal(
                    reason.unwrap_or("the editor did not apply the edit".into()).into(),
                ));
            }
        }
        // The next answer must not depend on how soon the watcher sees the index.
        None => connection.update(Update::Files(vec![uri])),
    }
    Ok(json!({"message": inert::notice(&message)}))
}

fn revert(
    reviewed: &Reviewed,
    part: &Part,
    abilities: Abilities,
) -> Outcome<(String, WorkspaceEdit)> {
    let live = reviewed.analysis.review();
    let mut offers = Offers::new(live, Side::New);
    let offer = match part {
        Part::Offered { fingerprint } => {
            offered_again(&mut offers, fingerprint).ok_or(STALE_TEXT)?
        }
        Part::Range { range } => {
            let grain = place(reviewed, *range).and_then(|place| offers.grain_at(&place));
            grain.and_then(|grain| offers.of(grain)).ok_or(NO_CHANGE)?
        }
        _ => offers.of(listed(reviewed, part)?).ok_or(NO_CHANGE)?,
    };
    let edit = workspace_edit(&reviewed.analysis, &offer.plan, abilities)?;
    Ok((outcome(Verb::Revert, live, &offer), edit))
}

fn stage(reviewed: &Reviewed, verb: Verb, part: &Part) -> Outcome<String> {
    let (direction, nothing) = match verb {
        Verb::Stage => (Direction::Stage, "there is no unstaged change there"),
        _ => (Direction::Unstage, "there is no staged change there"),
    };
    let live = reviewed.analysis.review();
    let index =
        Index::read(reviewed.git.as_ref().ok_or("the file is not in a git repository")?, live)?;
    let review = index.review(direction)?;
    let mut offers = Offers::new(review.review(), review.base());
    let (offer, named_in) = match part {
        Part::Offered { fingerprint } => {
            (offered_again(&mut offers, fingerprint).ok_or(STALE_INDEX)?, review.review())
        }
        Part::Range { range } => {
            let place = place(reviewed, *range).and_then(|it| review.place(&it));
            let grain = place.and_then(|place| offers.grain_at(&place));
            (grain.and_then(|grain| offers.of(grain)).ok_or(nothing)?, review.review())
        }
        _ => {
            let grain = listed(reviewed, part)?;
            let wanted = Offers::new(live, Side::New).choice(&grain).ok_or(NO_CHANGE)?;
            let wanted = review.choice(&wanted, offers.footprints());
            (offers.of_choice(grain, wanted).ok_or(nothing)?, live)
        }
    };
    review.write(&offer.plan)?;
    Ok(outcome(verb, named_in, &offer))
}

/// The offer of a code action, if it would still do just the same.
fn offered_again<'a>(offers: &mut Offers<'a>, expected: &str) -> Option<Offer<'a>> {
    offers.of(grain_of(expected)?).filter(|offer| fingerprint(offer) == expected)
}

/// The grain of the live review that an entry of a plugin's list stands for.
fn listed(Reviewed { analysis, path, .. }: &Reviewed, part: &Part) -> Outcome<Grain> {
    let (expected, grain) = match part {
        Part::File { file: true } => return Ok(Grain::File(analysis.file(path).ok_or(NO_CHANGE)?)),
        Part::Changes { stamp, changes } => match Vec::from_iter(changes)[..] {
            [&only] => (stamp, Grain::Change(only)),
            _ => (stamp, Grain::Selection(changes.clone())),
        },
        Part::Group { stamp, group } => (stamp, Grain::Group(*group)),
        Part::Refactoring { stamp, refactoring } => (stamp, Grain::Refactoring(*refactoring)),
        _ => return Err(NO_CHANGE.into()),
    };
    if *expected == stamp(analysis) { Ok(grain) } else { Err(STALE_TEXT.into()) }
}

//! Carries out a revert, a stage or an unstage, or says why not.

use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::Result;

use super::menu::place;
use super::params::{Params, Part};
use super::request::{NO_CHANGE, NoChange, Outcome, listed, offered_again, refusal, reviewed};
use super::revert::revert;
use crate::diff::Side;
use crate::lsp::connection::{Connection, in_background};
use crate::lsp::event::{Reviewed, Update};
use crate::lsp::inert;
use crate::report::wording::offers::{Verb, outcome};
use crate::review::revert::{Grain, Offers};
use crate::review::stage::{Direction, Index};

const STALE_INDEX: &str = "the text or the index has changed since; ask again";

pub(in crate::lsp) async fn execute(
    connection: &Connection,
    verb: Verb,
    params: Params,
) -> Result<Value> {
    let message = match verb {
        Verb::Revert => revert(connection, params).await,
        _ => edit_index(connection, verb, params).await,
    };
    Ok(json!({"message": inert::notice(&message.map_err(|it| refusal(verb.done(), it))?)}))
}

async fn edit_index(connection: &Connection, verb: Verb, params: Params) -> Outcome<String> {
    let Params { uri, part } = params;
    let reviewed = reviewed(connection, &uri).await?;
    let message = in_background(move || stage(&reviewed, verb, &part)).await??;
    // The next answer must not depend on how soon the watcher sees the index.
    connection.update(Update::Files(vec![uri]));
    Ok(message)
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
    let place = part.range().and_then(|range| review.place(&place(reviewed, range)?));
    let cut = place.as_ref().and_then(|it| review.review().cut_at(it));
    let edited = cut.as_ref().unwrap_or(review.review());
    let mut offers = Offers::new(edited, review.base());
    let (offer, named_in) = match part {
        Part::Offered { fingerprint, .. } => {
            (offered_again(&mut offers, fingerprint).ok_or(STALE_INDEX)?, edited)
        }
        Part::Range { .. } => {
            (place.and_then(|it| offers.first_at(&it)).ok_or(NoChange(nothing))?, edited)
        }
        _ => {
            let offer = match listed(reviewed, part)? {
                Grain::File(file) => review.file(file).and_then(|it| offers.of(Grain::File(it))),
                grain => {
                    let wanted = Offers::new(live, Side::New).choice(&grain).ok_or(NO_CHANGE)?;
                    let wanted = review.choice(&wanted, offers.footprints());
                    offers.of_choice(grain, wanted)
                }
            };
            (offer.ok_or(NoChange(nothing))?, live)
        }
    };
    review.write(&offer.plan)?;
    Ok(outcome(verb, named_in, &offer))
}

//! Carries out a revert: asks before it does more than the user saw, and keeps what it deletes.

use tower_lsp_server::ls_types::WorkspaceEdit;

use super::edit::workspace_edit;
use super::menu::place;
use super::params::{Params, Part};
use super::request::{NO_CHANGE, Outcome, STALE_TEXT, apply, listed, offered_again, reviewed};
use super::trash::{self, Doomed};
use crate::diff::{Place, Side};
use crate::lsp::abilities::Abilities;
use crate::lsp::connection::{Connection, in_background};
use crate::lsp::event::{Reviewed, Update};
use crate::report::wording::offers::{MOST_NAMES_IN_TITLE, Verb, outcome, question};
use crate::review::revert::{Offer, Offers};
use crate::workspace::git::Repository;

/// A revert that is ready to be made.
struct Revert {
    edit: WorkspaceEdit,
    fingerprint: u64,
    /// What to ask first, and the answer that allows it.
    question: Option<(String, &'static str)>,
    doomed: Vec<Doomed>,
    git: Option<Repository>,
    message: String,
}

pub(super) async fn revert(connection: &Connection, params: Params) -> Outcome<String> {
    if !connection.editor.abilities.applies_edits {
        return Err("this editor takes no edits from a server; use the code action".into());
    }
    let mut revert = prepare(connection, params.clone()).await?;
    if let Some((question, consent)) = &revert.question {
        match connection.editor.confirm(question, consent).await {
            Ok(true) => {}
            Ok(false) => return Ok("Nothing was reverted".into()),
            // The title of the code action that the user picked has said the same.
            Err(_) if matches!(params.part, Part::Offered { .. }) => {}
            Err(_) => return Err("this editor cannot ask you first; use the code action".into()),
        }
        // The question may have been open for long.
        let allowed = revert.fingerprint;
        revert = prepare(connection, params).await?;
        if revert.fingerprint != allowed {
            return Err(STALE_TEXT.into());
        }
    }
    let Revert { edit, doomed, git, message, .. } = revert;
    if doomed.is_empty() {
        return apply(connection, "Revert", edit).await.map(|()| message);
    }
    let git = git.ok_or("outside git, no copy of a deleted file can be kept")?;
    let kept = in_background(move || trash::keep(&git, &doomed)).await?;
    kept.map_err(|error| format!("cannot keep a copy in git's folder: {error}"))?;
    // The copy stays also if the edit fails, as the editor may have made a part of it.
    let applied = apply(connection, "Revert", edit).await;
    connection.update(Update::Files(Vec::new()));
    applied.map(|()| message)
}

async fn prepare(connection: &Connection, Params { uri, part }: Params) -> Outcome<Revert> {
    let (reviewed, abilities) = (reviewed(connection, &uri).await?, connection.editor.abilities);
    in_background(move || plan(&reviewed, &part, abilities)).await?
}

fn plan(reviewed: &Reviewed, part: &Part, abilities: Abilities) -> Outcome<Revert> {
    let (live, place) =
        (reviewed.analysis.review(), part.range().and_then(|it| place(reviewed, it)));
    let cut = place.as_ref().and_then(|it| live.cut_at(it));
    let mut offers = Offers::new(cut.as_ref().unwrap_or(live), Side::New);
    let offer = match part {
        Part::Offered { fingerprint, .. } => {
            offered_again(&mut offers, fingerprint).ok_or(STALE_TEXT)?
        }
        Part::Range { .. } => place.as_ref().and_then(|it| offers.first_at(it)).ok_or(NO_CHANGE)?,
        _ => offers.of(listed(reviewed, part)?).ok_or(NO_CHANGE)?,
    };
    Ok(Revert {
        edit: workspace_edit(&reviewed.analysis, &offer.plan, abilities)?,
        fingerprint: offer.fingerprint(),
        question: needs_consent(reviewed, part, place, &offer).then(|| question(&offer)),
        doomed: offer.deleted_files().map(|it| doomed(reviewed, it)).collect::<Outcome<_>>()?,
        git: reviewed.git.clone(),
        message: outcome(Verb::Revert, offer.review, &offer),
    })
}

/// Whether it deletes a file, or touches something that the user has neither pointed at nor read of.
fn needs_consent(
    Reviewed { analysis, path, .. }: &Reviewed,
    part: &Part,
    place: Option<Place>,
    offer: &Offer,
) -> bool {
    let files = &offer.plan.texts;
    let is_elsewhere = analysis.file(path).is_some_and(|here| !files.contains_key(&here));
    if is_elsewhere || offer.deleted_files().next().is_some() {
        return true;
    }
    match part {
        Part::Offered { .. } => files.len() > MOST_NAMES_IN_TITLE,
        _ => files.len() > 1 || offer.takes_more() || place.is_some_and(|it| offer.exceeds(&it)),
    }
}

fn doomed(Reviewed { analysis, .. }: &Reviewed, file: usize) -> Outcome<Doomed> {
    let (path, is_open) = (analysis.path(file), analysis.version(file).is_some());
    if is_open && !analysis.review().facts[file].is_compared() {
        return Err(
            format!("the buffer of {} cannot be kept; close it first", path.display()).into()
        );
    }
    let buffer = analysis.diff().document(Side::New, file).filter(|_| is_open).map(|it| it.text());
    let unsaved = buffer.filter(|text| !trash::has_text(&analysis.location(path), text));
    Ok(Doomed { path: path.into(), unsaved: unsaved.map(str::to_owned) })
}

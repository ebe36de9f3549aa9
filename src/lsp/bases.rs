//! Suggests what to compare with, and what to review.

use super::inert;
use super::protocol::{Bases, Reviewable, ReviewableKind};
use crate::workspace::Result;
use crate::workspace::git::Repository;

const USUAL_BASES: [&str; 3] = ["HEAD", "index", "HEAD~1"];
/// A picker takes any revision that is typed, so it need only list the recent ones.
const MAX_BRANCHES: usize = 50;
const MAX_COMMITS: usize = 30;

pub(super) fn usual() -> Bases {
    Bases { bases: USUAL_BASES.map(String::from).into(), reviews: Vec::new() }
}

pub(super) fn suggest(git: &Repository) -> Result<Bases> {
    let (mut suggested, branches) = (usual(), git.branches()?);
    let recent = branches.iter().take(MAX_BRANCHES);
    suggested.bases.extend(recent.flat_map(|branch| [format!("{branch}..."), branch.clone()]));

    // Every branch is among these, as a plugin tells by them whether a typed name is one.
    let trunk = git.trunk(&branches);
    let branch = |name: &String| Reviewable {
        kind: ReviewableKind::Branch,
        name: name.clone(),
        base: format!("{}...{name}", trunk.as_deref().unwrap_or("HEAD")),
        subject: None,
    };
    let commit = |(name, subject): (String, String)| Reviewable {
        kind: ReviewableKind::Commit,
        base: format!("{name}^!"),
        name,
        subject: Some(inert::notice(&subject)),
    };
    let is_trunk = |name: &str| {
        trunk.as_deref().is_some_and(|it| it == name || it.strip_prefix("origin/") == Some(name))
    };
    suggested.reviews.extend(branches.iter().filter(|name| !is_trunk(name)).map(branch));
    suggested.reviews.extend(git.recent_commits(MAX_COMMITS)?.into_iter().map(commit));
    Ok(suggested)
}

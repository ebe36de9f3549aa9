//! Puts a review together.

use super::files::Files;
use super::findings::index_unchanged;
use super::isolate::isolated;
use super::model::Review;
use super::options::{Cancelled, Options, Stage};
use super::source::Source;
use crate::{diff, workspace};

/// Why there is no review.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Input(#[from] workspace::Error),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// The whole review of a source. Only git knows the unchanged files, which findings need.
pub(crate) fn run(source: Source, options: &Options) -> Result<Review, Error> {
    let surroundings = match source {
        Source::Git { repository, comparison, .. } => Some((repository, &comparison.target)),
        _ => None,
    };
    // Worked out here and not while they are printed, so that the wait is shown as progress.
    let mut review = analyse(source.read(options)?, options, |review| {
        _ = (review.refactorings(), review.digest())
    })?;
    if let Some((repository, target)) = surroundings.filter(|_| options.wants_findings) {
        let _stage = tracing::debug_span!("findings").entered();
        if let Some(unchanged) = index_unchanged(&review.diff, repository, target, options)? {
            review.findings = review.search(&unchanged.index, &repository.root, options)?;
            review.unsearched = unchanged.unread;
        }
    }
    options.go_on()?;
    Ok(review)
}

/// The review of files that have been read, without findings.
pub(crate) fn compare(files: Files, options: &Options) -> Result<Review, Cancelled> {
    analyse(files, options, |_| {})
}

/// Compares the files, and lets `finish` work out more. A file at which either fails becomes text.
fn analyse(files: Files, options: &Options, finish: fn(&Review)) -> Result<Review, Cancelled> {
    let Files { files, follows_paths, ignored } = files;
    let (pairs, facts): (Vec<_>, Vec<_>) =
        files.into_iter().map(|it| (it.documents, it.facts)).unzip();
    isolated(pairs.len(), |failed| {
        options.progress.begin(Stage::Comparing, pairs.len());
        let diff_options = diff::Options {
            work: options.settings.limits.match_work,
            cancel: Some(options.cancel),
            failed,
            progress: Some(&|| options.progress.file_done()),
        };
        let diff = diff::diff(&pairs, &diff_options);
        options.go_on()?;
        let mut review = Review::new(diff, facts.clone());
        (review.follows_paths, review.ignored) = (follows_paths, ignored);
        finish(&review);
        Ok(review)
    })
}

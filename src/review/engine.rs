//! Puts a review together.

use std::panic::resume_unwind;

use super::files::Files;
use super::findings::Search;
use super::isolate::isolated;
use super::model::Review;
use super::options::{Cancelled, Error, Options, Stage};
use super::source::Source;
use super::unchanged::Listing;
use super::users::Query;
use crate::diff::{self, Cores, Verdict};
use crate::workspace;
use crate::workspace::git::{Repository, Target};

/// The whole review of a source.
pub(crate) fn run(source: Source, options: &Options) -> Result<Review, Error> {
    let (mut review, search) = start(source, options)?;
    if let Some(search) = search {
        let found = search.finish(&review, options)?;
        (review.findings, review.unsearched) = (found.findings, found.unsearched);
    }
    Ok(review)
}

/// The review without its findings, and the search for them if there may be any. Only git knows the
/// unchanged files, which findings need.
pub(crate) fn start(source: Source, options: &Options) -> Result<(Review, Option<Search>), Error> {
    let listing = match source {
        Source::Git { repository, comparison, .. } if options.wants_findings => {
            Some(Listing::start(repository, &comparison.target, options))
        }
        _ => None,
    };
    let git = match source {
        Source::Git { repository, comparison, .. } if options.wants_distant_risks => {
            Some((repository, &comparison.target))
        }
        _ => None,
    };
    let files = source.read(options)?;
    // Worked out here and not while they are printed, so that the wait is shown as progress.
    let whole = |files| analyse(files, options, &|review| work_out(review, git, options));
    let Some(listing) = listing.filter(|_| files.languages().next().is_some()) else {
        return Ok((whole(files)?, None));
    };
    let changed = files.clone();
    let (review, search) = std::thread::scope(|threads| {
        let search = threads.spawn(move || Search::prepare(listing, &changed, options));
        (whole(files), search.join().unwrap_or_else(|panic| resume_unwind(panic)))
    });
    let review = review?;
    let has_new_code = review.diff.files.iter().any(|file| {
        file.verdict == Verdict::Changed
            && file.documents.new.is_some()
            && file.language.is_some_and(|language| language.is_code())
    });
    Ok((review, has_new_code.then_some(search).transpose()?))
}

/// Works out the risks, the refactorings and the groups. Meanwhile git looks for the old names.
fn work_out(review: &mut Review, git: Option<(&Repository, &Target)>, options: &Options) {
    let shared = &*review;
    let search = |(query, (repository, target)): (Query, (&Repository, &Target))| {
        Ok(shared.risks_in(&query.read(shared, repository, target, options.settings)?))
    };
    let found: Option<Result<_, workspace::Error>> = std::thread::scope(|threads| {
        let searching = Query::of(shared).zip(git).map(|it| threads.spawn(move || search(it)));
        match shared.diff.matching.cores() {
            Cores::One => _ = (shared.refactorings(), shared.digest()),
            Cores::All => _ = rayon::join(|| shared.refactorings(), || shared.digest()),
        }
        searching.map(|it| it.join().unwrap_or_else(|panic| resume_unwind(panic)))
    });
    match found {
        Some(Ok(risks)) => review.distant_risks = risks,
        Some(Err(error)) => review.search_error = Some(error.to_string()),
        None => {}
    }
}

/// The review of files that have been read, without findings.
pub(crate) fn compare(files: Files, options: &Options) -> Result<Review, Cancelled> {
    analyse(files, options, &|_| {})
}

/// Compares the files, and lets `finish` work out more. A file at which either fails becomes text.
fn analyse(
    files: Files,
    options: &Options,
    finish: &dyn Fn(&mut Review),
) -> Result<Review, Cancelled> {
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
        finish(&mut review);
        Ok(review)
    })
}

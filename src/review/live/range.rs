//! The review of two revisions, which no buffer and no file on disk has a part in.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use crate::clones::Finding;
use crate::review::engine::run;
use crate::review::model::Review;
use crate::review::options::Error;
use crate::review::options::Options;
use crate::review::source::Source;
use crate::workspace::Settings;
use crate::workspace::git::{Comparison, Repository, Scope};

/// What `treelens review A..B` shows. The findings take longest, and so come later.
pub(crate) struct RangeReview {
    pub review: Arc<Review>,
    git: Repository,
    comparison: Comparison,
    settings: Settings,
    settings_text: Vec<u8>,
    findings: OnceLock<Vec<Finding>>,
}

impl RangeReview {
    /// Takes the `earlier` review if neither end has moved.
    pub(super) fn read(
        git: &Repository,
        comparison: &Comparison,
        settings: &Settings,
        earlier: Option<&Arc<Self>>,
        cancel: &AtomicBool,
    ) -> Result<Arc<Self>, Error> {
        let settings_text = std::fs::read(git.root.join(Settings::FILE_NAME)).unwrap_or_default();
        let is_current =
            |it: &&Arc<Self>| it.comparison == *comparison && it.settings_text == settings_text;
        if let Some(earlier) = earlier.filter(is_current) {
            return Ok(earlier.clone());
        }
        let options = Options { wants_findings: false, cancel, ..Options::new(settings) };
        Ok(Arc::new(Self {
            review: Arc::new(run(source(git, comparison), &options)?),
            git: git.clone(),
            comparison: comparison.clone(),
            settings: settings.clone(),
            settings_text,
            findings: OnceLock::new(),
        }))
    }

    /// `None` until [`Self::search`] has ended.
    pub(crate) fn findings(&self) -> Option<&[Finding]> {
        self.findings.get().map(Vec::as_slice)
    }

    /// Searches the tip for findings. After a failure there are none.
    pub(crate) fn search(&self, cancel: &AtomicBool) -> Result<(), Error> {
        let options =
            Options { wants_distant_risks: false, cancel, ..Options::new(&self.settings) };
        let (findings, outcome) = match run(source(&self.git, &self.comparison), &options) {
            Ok(review) => (review.findings, Ok(())),
            Err(Error::Cancelled(_)) => return Ok(()),
            Err(error) => (Vec::new(), Err(error)),
        };
        self.findings.get_or_init(|| findings);
        outcome
    }
}

fn source<'a>(repository: &'a Repository, comparison: &'a Comparison) -> Source<'a> {
    Source::Git { repository, comparison, scope: Scope::whole() }
}

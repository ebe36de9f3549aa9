//! Looks for a review's risks in the background, and holds new ones back while the user types.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::analysis::Analysis;
use super::editor::Editor;
use super::event::{Outcome, Reporter};
use super::panics::survive;
use crate::diff::Side;
use crate::review::Query;
use crate::risks::{Risk, RiskKind};
use crate::syntax::{Counting, Document, Position, WordFinder};
use crate::workspace::git::{Repository, Target};

/// Longer than the gap between two words, in which code is often wrong for a moment.
const AFTER_TYPING: Duration = Duration::from_secs(1);
/// Time to go on from one place of a rename to the next.
const AFTER_HALF_A_RENAME: Duration = Duration::from_secs(4);

/// Where and when the user last typed.
#[derive(Clone)]
pub(super) struct Keystroke {
    pub path: PathBuf,
    /// `None` if the whole text was replaced.
    pub position: Option<(Position, Counting)>,
    pub time: Instant,
}

/// The files that git named for the last query. They hold until the disk is read again.
pub(super) type Users = Arc<Mutex<Option<(Query, Vec<Arc<Document>>)>>>;

/// What one search needs.
pub(super) struct RiskSearch {
    pub analysis: Arc<Analysis>,
    /// `None` outside git, and for a range, whose review has been through all files.
    pub git: Option<Repository>,
    pub users: Users,
    /// The fingerprints of the risks that the editor shows.
    pub shown: Vec<u64>,
    pub keystroke: Option<Keystroke>,
}

/// Dropping it ends the search.
pub(super) struct Running {
    _alive: mpsc::Sender<()>,
}

impl RiskSearch {
    /// Whether it is known to find nothing, without a look at other files.
    pub(super) fn is_idle(&self) -> bool {
        let review = self.analysis.review();
        review.risks().next().is_none() && (self.git.is_none() || Query::of(review).is_none())
    }

    /// It ends with an [`Outcome::RisksFound`] that is final. What is shown and no longer holds is
    /// withdrawn by an earlier one.
    pub(super) fn start(self, editor: Editor, reporter: Reporter) -> Running {
        let (alive, stopped) = mpsc::channel();
        std::thread::spawn(move || {
            let risks = survive(|| self.find(&editor)).unwrap_or_default();
            let report = |risks, is_final| {
                let analysis = self.analysis.clone();
                reporter.report(Outcome::RisksFound { analysis, risks, is_final });
            };
            let (known, new): (Vec<_>, Vec<_>) =
                risks.iter().cloned().partition(|it| self.shown.contains(&it.fingerprint()));
            let wait = self.keystroke.as_ref().filter(|_| !new.is_empty()).map(|key| {
                let is_half_typed = new.iter().any(|risk| self.is_half_typed(risk, key));
                let quiet = if is_half_typed { AFTER_HALF_A_RENAME } else { AFTER_TYPING };
                quiet.saturating_sub(key.time.elapsed())
            });
            if let Some(wait) = wait.filter(|it| !it.is_zero()) {
                if known.len() < self.shown.len() {
                    report(known, false);
                }
                if stopped.recv_timeout(wait) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
            }
            report(risks, true);
        });
        Running { _alive: alive }
    }

    fn find(&self, editor: &Editor) -> Vec<Risk> {
        let review = self.analysis.review();
        let mut risks: Vec<_> = review.risks().cloned().collect();
        let Some((git, query)) = self.git.as_ref().zip(Query::of(review)) else { return risks };
        let mut users = self.users.lock().unwrap_or_else(PoisonError::into_inner);
        if users.as_ref().is_none_or(|(asked, _)| *asked != query) {
            let settings = &self.analysis.snapshot().settings;
            let found = query.read(review, git, &Target::WorkingTree, settings);
            let found = found.inspect_err(|it| {
                editor.log(format!("closed files are not searched for risks: {it}"))
            });
            *users = Some((query, found.unwrap_or_default()));
        }
        risks.extend(users.iter().flat_map(|(_, documents)| review.risks_in(documents)));
        risks
    }

    /// Whether the key went into a name that the risk's rename has yet to finish: the declaration,
    /// while no use follows it, or the start of the old name or of the new one.
    fn is_half_typed(&self, risk: &Risk, key: &Keystroke) -> bool {
        let file = self.analysis.file(&key.path);
        let document = file.and_then(|file| self.analysis.diff().document(Side::New, file));
        let (Some(renamed), Some(document), Some((position, counting))) =
            (risk.renamed(), document, key.position)
        else {
            return false;
        };
        let (text, at) = (document.text(), document.offset(position, counting));
        let is_in_name = |it: char| it.is_alphanumeric() || it == '_';
        let start = text[..at].trim_end_matches(is_in_name).len();
        let word = &text[start..text.len() - text[at..].trim_start_matches(is_in_name).len()];
        let names = [renamed.text(), risk.location.text()];
        let names = names.map(|it| it.trim_start_matches(|it| !is_in_name(it)));
        let is_alone = || WordFinder::new([word]).find(text).count() == 1;
        names.iter().any(|&name| name != word && name.starts_with(word))
            || risk.kind == RiskKind::StaleName && word == names[0] && is_alone()
    }
}

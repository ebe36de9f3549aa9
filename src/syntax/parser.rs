//! Runs tree-sitter once, under a budget of work.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::time::Duration;

use tree_sitter::{ParseOptions, ParseState, Tree};

use super::Language;
use super::guard::Pulse;
use super::overflow::Padded;
use super::scanner::{Hazards, has_overflowed};

/// The parser gets the text in portions, so that reading it again and again counts as work.
const PORTION_BYTES: usize = 1024;
/// tree-sitter reports progress once in this many steps.
const STEPS_PER_REPORT: u64 = 100;
/// After this many reports of an error, a report no longer shows that the parser is getting on.
const HEALTHY_ERROR_REPORTS: u32 = 200;
/// The last resort against a parser that stops reporting. Counted work ends a parse long before.
const BASE_DEADLINE: Duration = Duration::from_secs(4);

#[derive(Clone, Copy)]
pub(super) struct Parser<'a> {
    pub language: &'static Language,
    pub pulse: &'a Pulse,
    pub steps: u64,
    pub stops_at_error: bool,
}

/// How long a parse with this many steps may show no health.
pub(super) fn deadline(steps: u64) -> Duration {
    BASE_DEADLINE.saturating_add(Duration::from_nanos(steps.saturating_mul(100)))
}

pub(super) fn has_only_returns(text: &str) -> bool {
    !text.contains('\n') && text.contains('\r')
}

impl Parser<'_> {
    /// `None` when the budget ran out, the text is too much for the scanner, or it stopped at an error.
    pub(super) fn run(self, text: &str, earlier: Option<&Tree>) -> Option<Tree> {
        match Padded::of(text, self.language) {
            Some(padded) => Some(padded.strip(self.run_as_is(&padded.text, None)?)),
            None => self.run_as_is(text, earlier),
        }
    }

    fn run_as_is(self, text: &str, earlier: Option<&Tree>) -> Option<Tree> {
        let hazards = Hazards::of(self.language.name());
        if hazards.rule_out(text) {
            self.pulse.exceed_scanner();
            return None;
        }
        let mut parser = self.language.watched_grammar()?.parser(hazards.most_state_bytes)?;
        // The grammars know only LF and CRLF, and the replacement keeps every offset.
        let with_line_feeds = has_only_returns(text).then(|| text.replace('\r', "\n"));
        let text = &*hazards.defused(with_line_feeds.as_deref().unwrap_or(text));

        let left = Cell::new(Some(self.steps));
        let spend = |steps| {
            left.set(left.get().and_then(|left| left.checked_sub(steps)));
            left.get().is_some()
        };
        let mut read = |offset: usize, _| match spend(PORTION_BYTES as u64 / 32) {
            true => text
                .as_bytes()
                .get(offset..text.ceil_char_boundary(offset + PORTION_BYTES))
                .unwrap_or(&[]),
            false => &[],
        };
        let mut error_reports = 0;
        let mut progress = |state: &ParseState| {
            error_reports += u32::from(state.has_error());
            if error_reports < HEALTHY_ERROR_REPORTS {
                self.pulse.beat();
            }
            let is_useless = self.stops_at_error && error_reports > 0
                || self.pulse.is_abandoned()
                || has_overflowed();
            match spend(STEPS_PER_REPORT) && !is_useless {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        };
        let options = ParseOptions::new().progress_callback(&mut progress);
        let tree =
            self.pulse.at_risk(|| parser.parse_with_options(&mut read, earlier, Some(options)));
        if has_overflowed() {
            self.pulse.exceed_scanner();
            return None;
        }
        tree.filter(|_| left.get().is_some())
    }

    /// A tree without any error, for which no time goes into recovery.
    pub(super) fn run_strictly(self, text: &str, earlier: Option<&Tree>) -> Option<Tree> {
        let tree = Self { stops_at_error: true, ..self }.run(text, earlier);
        tree.filter(|tree| !tree.root_node().has_error())
    }
}

//! The loop that owns the session. It takes in every waiting event and then diffs once, so a burst
//! of edits costs one diff and a single edit waits for nothing.

use std::time::{Duration, Instant};

use super::answers;
use super::event::{Event, EventReceiver, Outcome, Question};
use super::panics::survive;
use super::scanner::Ticket;
use super::session::Session;

/// Longer than the time between the keys of a fast typist, and too short to be seen as a delay.
const PAUSE: Duration = Duration::from_millis(150);

struct MainLoop {
    session: Session,
    /// Each with the last scan that was asked for before it came.
    questions: Vec<(Ticket, Question)>,
    pause_at: Option<Instant>,
}

pub(super) fn run(session: Session, events: &EventReceiver) {
    let mut state = MainLoop { session, questions: Vec::new(), pause_at: None };
    loop {
        let first = match state.session.is_stale() {
            true => None,
            false => match events.wait(state.pause_at) {
                None => return,
                event => event,
            },
        };
        let mut has_changed = false;
        for event in first.into_iter().chain(events.drain()) {
            has_changed |= match &event {
                // A build that writes all the time must not put off the pause.
                Event::Background(_, Outcome::Written(_)) => false,
                event => matches!(event, Event::Update(_) | Event::Background(..)),
            };
            survive(|| state.handle(event));
        }
        has_changed |= state.session.is_stale();
        survive(|| state.session.refresh(events.has_edit()));
        if has_changed {
            state.pause_at = Some(Instant::now() + PAUSE);
        }
        if !state.session.is_stale() {
            state.answer();
        }
    }
}

impl MainLoop {
    fn handle(&mut self, event: Event) {
        match event {
            Event::Update(update) => self.session.update(update),
            Event::Question(question) => {
                self.questions.push((self.session.last_ticket(), question));
            }
            Event::Background(project, outcome) => self.session.take_outcome(project, outcome),
            Event::Pause => {
                self.pause_at = None;
                self.session.pause();
            }
        }
    }

    fn answer(&mut self) {
        for (ticket, question) in std::mem::take(&mut self.questions) {
            if self.session.has_scanned(ticket) && answers::is_ready(&self.session, &question) {
                survive(|| answers::answer(&mut self.session, question));
            } else {
                self.questions.push((ticket, question));
            }
        }
    }
}

//! Runs tree-sitter under a budget of work, from scratch or from another version of the text.

use std::cell::Cell;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::time::Duration;

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

use super::edits::{History, Stretch, Version, damage};
use super::guard::{self, Pulse};
use super::lower::lower;
use super::reuse::Reuse;
use super::{Language, SyntaxTree};

/// The parser gets the text in pieces, so that reading it again and again counts as work.
const PIECE_BYTES: usize = 1024;
/// tree-sitter reports progress once in this many steps.
const STEPS_PER_REPORT: u64 = 100;
/// After this many reports of an error, a report no longer shows that the parser is getting on.
const HEALTHY_ERROR_REPORTS: u32 = 200;
/// The last resort against a parser that stops reporting. Counted work ends a parse long before.
const BASE_DEADLINE: Duration = Duration::from_secs(4);

/// What a parse starts from.
pub(super) enum Start {
    Scratch,
    /// The buffer's earlier versions.
    Edit(History),
    /// From scratch, but the history still mends half-typed code.
    Review(History),
    /// The other side of a diff. The tree is always that of a parse from scratch.
    Twin(Version),
}

pub(super) struct Request {
    pub language: &'static Language,
    pub text: Arc<String>,
    pub start: Start,
    pub keep_history: bool,
    pub steps_per_byte: u64,
    pub pulse: Arc<Pulse>,
}

#[derive(Debug)]
pub(super) struct Parsed {
    pub tree: Arc<SyntaxTree>,
    pub history: Option<History>,
}

/// `None` when the budget ran out.
pub(super) fn parse(request: Request) -> Option<Parsed> {
    let steps = request.steps_per_byte.saturating_mul(request.text.len() as u64 + 20_000);
    let deadline = BASE_DEADLINE.saturating_add(Duration::from_nanos(steps.saturating_mul(100)));
    let pulse = request.pulse.clone();
    let answer = guard::run(deadline, &pulse, move |answer| {
        let is_usable = |earlier: &Version| {
            !has_only_returns(&request.text) && !has_only_returns(earlier.lowered.source())
        };
        let (tree, reuse) = match &request.start {
            Start::Edit(history) | Start::Review(history) if is_usable(&history.last) => {
                return answer(parse_again(&request, history, steps));
            }
            Start::Twin(twin) if is_usable(twin) => parse_twin(&request, twin, steps).unzip(),
            _ => (None, None),
        };
        // The parser's trees are freed after the answer has gone.
        let tree = tree.or_else(|| run_parser(&request, None, steps, false));
        let tree = tree.map(|tree| with_last_line_break(&request, &tree, steps).unwrap_or(tree));
        answer(tree.as_ref().map(|tree| finish(&request, tree, reuse, None)));
    });
    answer.flatten()
}

fn reparsed(edited: &Tree, tree: &Tree) -> Vec<Range<usize>> {
    edited.changed_ranges(tree).map(|range| range.start_byte..range.end_byte).collect()
}

/// `None` if there is an error on either side, since recovery depends on what is reused.
fn parse_twin<'a>(request: &Request, twin: &'a Version, steps: u64) -> Option<(Tree, Reuse<'a>)> {
    let (edited, stretches) =
        (!twin.lowered.is_broken()).then(|| twin.edited_by_lines(&request.text))??;
    let tree = run_parser(request, Some(&edited), steps, true)
        .filter(|tree| !tree.root_node().has_error())?;
    let reuse = Reuse::new(&twin.lowered, &request.text, &stretches, &reparsed(&edited, &tree));
    Some((tree, reuse))
}

/// Parses an edited buffer. An unclosed bracket or quote can change the reading of all that follows
/// it, so where typing breaks more than its own lines, the last sound tree stays and holds the
/// typed text as loose words.
fn parse_again(request: &Request, history: &History, steps: u64) -> Option<Parsed> {
    let (text, (sound, sound_damage)) = (request.text.as_str(), &history.sound);
    let typed = Some(Stretch::between(sound.lowered.source(), text)).filter(|it| it.is_typing());
    let earlier = if typed.is_some() { sound } else { &history.last };
    let stretch = typed.unwrap_or_else(|| Stretch::between(earlier.lowered.source(), text));
    let (edited, lines) = (earlier.edited(stretch, text), stretch.surroundings(text));

    let is_edit = matches!(request.start, Start::Edit(_));
    // Recovery can take longer than parsing the whole file, so it waits for a pause in the typing.
    let stop_at_error = is_edit && typed.is_some() && *sound_damage == 0;
    let tree = run_parser(request, is_edit.then_some(&edited), steps, stop_at_error);
    let reparsed = tree.as_ref().map(|tree| reparsed(&edited, tree)).unwrap_or_default();
    let spreads = reparsed.iter().any(|range| range.start < lines.start || lines.end < range.end);
    if typed.is_some() && tree.as_ref().is_none_or(|tree| spreads && damage(tree) > *sound_damage) {
        let mut reuse = Reuse::new(&sound.lowered, text, &[stretch], &[]);
        reuse.stands_in_for = typed;
        let history = Some(History { last: sound.clone(), ..history.clone() });
        return Some(Parsed { tree: lowered(request, &sound.parsed, Some(reuse)), history });
    }
    let reuse = is_edit.then(|| Reuse::new(&earlier.lowered, text, &[stretch], &reparsed));
    Some(finish(request, &tree?, reuse, Some(history)))
}

fn lowered(request: &Request, tree: &Tree, reuse: Option<Reuse>) -> Arc<SyntaxTree> {
    let _stage = tracing::trace_span!("lower").entered();
    let nodes = lower(tree, &request.text, request.language.rules(), reuse);
    Arc::new(SyntaxTree::new(request.language, request.text.clone(), nodes))
}

fn finish(
    request: &Request,
    parsed: &Tree,
    reuse: Option<Reuse>,
    history: Option<&History>,
) -> Parsed {
    let tree = lowered(request, parsed, reuse);
    let history = request.keep_history.then(|| {
        let (last, damage) =
            (Version { parsed: parsed.clone(), lowered: tree.clone() }, damage(parsed));
        let sounder =
            history.map(|history| &history.sound).filter(|(_, earlier)| *earlier < damage);
        History { sound: sounder.cloned().unwrap_or_else(|| (last.clone(), damage)), last }
    });
    Parsed { tree, history }
}

/// Some grammars need a line break after the last statement, and then its lack is no error. A tree
/// that later edits will start from must be that of the very text.
fn with_last_line_break(request: &Request, tree: &Tree, steps: u64) -> Option<Tree> {
    let root = tree.root_node();
    let is_at_end = || {
        root.children(&mut root.walk()).skip_while(|child| !child.has_error()).count() <= 1
            && !root.is_error()
    };
    if !root.has_error()
        || request.text.ends_with(['\n', '\r'])
        || request.keep_history
        || !is_at_end()
    {
        return None;
    }
    let text = Arc::new(format!("{}\n", request.text));
    let tree = run_parser(
        &Request { text, start: Start::Scratch, pulse: request.pulse.clone(), ..*request },
        None,
        steps,
        false,
    );
    tree.filter(|tree| !tree.root_node().has_error())
}

fn has_only_returns(text: &str) -> bool {
    !text.contains('\n') && text.contains('\r')
}

fn run_parser(
    request: &Request,
    earlier: Option<&Tree>,
    steps: u64,
    stop_at_error: bool,
) -> Option<Tree> {
    let mut parser = Parser::new();
    parser.set_language(&request.language.grammar()).ok()?;
    let text = request.text.as_str();
    // The grammars know only LF and CRLF, and the replacement keeps every offset.
    let with_line_feeds = has_only_returns(text).then(|| text.replace('\r', "\n"));
    let text = with_line_feeds.as_deref().unwrap_or(text);

    let left = Cell::new(Some(steps));
    let spend = |steps| {
        left.set(left.get().and_then(|left| left.checked_sub(steps)));
        left.get().is_some()
    };
    let mut read = |offset: usize, _| match spend(PIECE_BYTES as u64 / 32) {
        true => text
            .as_bytes()
            .get(offset..text.ceil_char_boundary(offset + PIECE_BYTES))
            .unwrap_or(&[]),
        false => &[],
    };
    let mut error_reports = 0;
    let mut progress = |state: &ParseState| {
        error_reports += u32::from(state.has_error());
        if error_reports < HEALTHY_ERROR_REPORTS {
            request.pulse.beat();
        }
        let is_useless = stop_at_error && error_reports > 0 || request.pulse.is_abandoned();
        match spend(STEPS_PER_REPORT) && !is_useless {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let tree =
        request.pulse.at_risk(|| parser.parse_with_options(&mut read, earlier, Some(options)));
    tree.filter(|_| left.get().is_some())
}

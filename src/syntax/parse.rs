//! Runs tree-sitter under a budget of work.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

use super::edits::{History, Stretch, Version, damage};
use super::lower::lower;
use super::reuse::Reuse;
use super::{Language, SyntaxTree, guard};

/// The parser gets the text in pieces, so that reading it again and again counts as work.
const PIECE_BYTES: usize = 1024;
/// tree-sitter reports progress once in this many steps.
const STEPS_PER_REPORT: u64 = 100;
/// The last resort against a parser that stops reporting. Counted work ends a parse long before.
const BASE_DEADLINE: Duration = Duration::from_secs(4);

pub(super) struct Request {
    pub language: &'static Language,
    pub text: Arc<String>,
    pub history: Option<History>,
    /// Whether to ignore the history but for mending half-typed code.
    pub from_scratch: bool,
    pub keep_history: bool,
    pub steps_per_byte: u64,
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
    let answer = guard::run(deadline, move |answer| match &request.history {
        Some(history)
            if !has_only_returns(&request.text)
                && !has_only_returns(history.last.lowered.source()) =>
        {
            answer(parse_again(&request, history, steps));
        }
        _ => {
            // The parser's tree is freed after the answer has gone.
            let tree = run_parser(&request, None, steps);
            let tree =
                tree.map(|tree| with_last_line_break(&request, &tree, steps).unwrap_or(tree));
            answer(tree.as_ref().map(|tree| finish(&request, tree, None, None)));
        }
    });
    answer.flatten()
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

    let tree = run_parser(request, (!request.from_scratch).then_some(&edited), steps);
    let changed = tree.iter().flat_map(|tree| edited.changed_ranges(tree));
    let disturbed = changed.fold(lines.clone(), |all, range| {
        all.start.min(range.start_byte)..all.end.max(range.end_byte)
    });
    let is_worse =
        tree.as_ref().is_none_or(|tree| disturbed != lines && damage(tree) > *sound_damage);
    if typed.is_some() && is_worse {
        let reuse = Reuse { tree: &sound.lowered, stretch, disturbed: lines, is_stand_in: true };
        let tree = lowered(request, &sound.parsed, Some(reuse));
        return Some(Parsed {
            tree,
            history: Some(History { last: sound.clone(), ..history.clone() }),
        });
    }
    let reuse = Reuse { tree: &earlier.lowered, stretch, disturbed, is_stand_in: false };
    Some(finish(request, &tree?, (!request.from_scratch).then_some(reuse), Some(history)))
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
    let tree = run_parser(&Request { text, history: None, ..*request }, None, steps);
    tree.filter(|tree| !tree.root_node().has_error())
}

fn has_only_returns(text: &str) -> bool {
    !text.contains('\n') && text.contains('\r')
}

fn run_parser(request: &Request, earlier: Option<&Tree>, steps: u64) -> Option<Tree> {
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
    let mut progress = |_: &ParseState| match spend(STEPS_PER_REPORT) {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let tree = parser.parse_with_options(&mut read, earlier, Some(options));
    tree.filter(|_| left.get().is_some())
}

//! Runs tree-sitter under a budget of work.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use tree_sitter::{InputEdit, ParseOptions, ParseState, Parser, Point, Tree};

use super::{Language, SyntaxTree, guard, lower::lower};

/// The parser gets the text in pieces, so that reading it again and again counts as work.
const PIECE_BYTES: usize = 1024;
/// tree-sitter reports progress once in this many steps.
const STEPS_PER_REPORT: u64 = 100;
/// The last resort against a parser that stops reporting. Counted work ends a parse long before.
const BASE_DEADLINE: Duration = Duration::from_secs(4);

/// What the parser keeps of one version of a text to parse the next one faster.
#[derive(Clone, Debug)]
pub(super) struct Earlier {
    pub tree: Tree,
    pub text: Arc<String>,
}

pub(super) struct Request {
    pub language: &'static Language,
    pub text: Arc<String>,
    pub earlier: Option<Earlier>,
    pub keep_parser_tree: bool,
    pub steps_per_byte: u64,
}

/// The tree, and tree-sitter's own if it was asked for; `None` when the budget ran out.
pub(super) fn parse(request: Request) -> Option<(SyntaxTree, Option<Tree>)> {
    let steps = request.steps_per_byte.saturating_mul(request.text.len() as u64 + 20_000);
    let deadline = BASE_DEADLINE.saturating_add(Duration::from_nanos(steps.saturating_mul(100)));
    let answer = guard::run(deadline, move |answer| {
        let Some(tree) = run_parser(&request, steps) else { return answer(None) };
        let nodes = lower(&tree, &request.text, request.language.rules());
        let lowered = SyntaxTree::new(request.language, request.text, nodes);
        answer(Some((lowered, request.keep_parser_tree.then(|| tree.clone()))));
    });
    answer.flatten()
}

fn run_parser(request: &Request, steps: u64) -> Option<Tree> {
    let mut parser = Parser::new();
    parser.set_language(&request.language.grammar()).ok()?;
    let text = request.text.as_str();
    // The grammars know only LF and CRLF, and the replacement keeps every offset.
    let with_line_feeds =
        (!text.contains('\n') && text.contains('\r')).then(|| text.replace('\r', "\n"));
    let earlier = request
        .earlier
        .as_ref()
        .filter(|earlier| with_line_feeds.is_none() && earlier.text.contains('\n'));
    let earlier = earlier.map(|earlier| edited(earlier, text));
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
    let tree = parser.parse_with_options(&mut read, earlier.as_ref(), Some(options));
    tree.filter(|_| left.get().is_some())
}

/// The earlier tree, told of the one stretch in which its text differs from `text`.
fn edited(earlier: &Earlier, text: &str) -> Tree {
    let (old, new) = (earlier.text.as_bytes(), text.as_bytes());
    let start = text.floor_char_boundary(old.iter().zip(new).take_while(|(a, b)| a == b).count());
    let tails = old[start..].iter().rev().zip(new[start..].iter().rev());
    let new_end = text.ceil_char_boundary(new.len() - tails.take_while(|(a, b)| a == b).count());
    let old_end = old.len() - (new.len() - new_end);
    let point = |text: &[u8]| Point {
        row: memchr::memchr_iter(b'\n', text).count(),
        column: text.len() - memchr::memrchr(b'\n', text).map_or(0, |at| at + 1),
    };
    let mut tree = earlier.tree.clone();
    tree.edit(&InputEdit {
        start_byte: start,
        old_end_byte: old_end,
        new_end_byte: new_end,
        start_position: point(&new[..start]),
        old_end_position: point(&old[..old_end]),
        new_end_position: point(&new[..new_end]),
    });
    tree
}

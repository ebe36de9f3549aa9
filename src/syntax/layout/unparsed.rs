//! Finds the text in a program that is data, whatever the grammar has made of it.
//!
//! ```text
//! cat <<END          rm -r build/\        A here-document, and the place where a backslash joins
//!   a  b             tmp                  two lines with no blank between them.
//! END
//! ```

use super::zones::{Counts, LINE_BREAKS, Zones};
use crate::syntax::{MARKS, Roles, SyntaxTree, is_blank};

/// Whether `offset` is in no comment and no string.
fn is_code(tree: &SyntaxTree, offset: usize) -> bool {
    !tree.leaves_in(offset..offset + 1).any(|it| tree.is(it, Roles::COMMENT | Roles::STRING))
}

pub(super) fn add_data(tree: &SyntaxTree, zones: &mut Zones) {
    let (text, traits) = (tree.source(), &tree.language().rules().traits);
    for mark in &traits.data_marks {
        let start = text.match_indices(mark).map(|(at, _)| at).find(|&at| is_code(tree, at));
        if let Some(start) = start {
            zones.add(Counts::Everything, start..text.len());
        }
    }
    let Some(rules) = tree.language().here_documents() else { return };
    let groups = rules.find(text, |_, at| is_code(tree, at));
    for document in groups.into_iter().flat_map(|it| it.documents) {
        let body = document.body;
        // An opener that nothing ends is a shift, unless the grammar has found an end or an error.
        let has_body = || {
            let first = tree.leaves_in(body.clone()).next();
            let mut around = first.into_iter().chain(first.and_then(|it| tree.parent(it)));
            around.any(|it| tree.is(it, Roles::VERBATIM))
        };
        if document.is_closed || has_body() || tree.is_broken() {
            zones.add(Counts::Everything, body.start..body.end.saturating_sub(1).max(body.start));
        }
    }
}

/// The offsets of the text that a backslash joins to the text before with no blank between them, or
/// over an empty line, at which some languages stop and others do not.
pub(super) fn splices(tree: &SyntaxTree) -> Vec<usize> {
    let (text, mut found) = (tree.source(), Vec::<usize>::new());
    if !tree.language().rules().traits.splices_lines {
        return found;
    }
    let joiner = &MARKS.layout.line_joiner;
    let after_joiner = |at: &usize| {
        // Docker and GCC allow blanks after the backslash.
        let rest = text[*at..].strip_prefix(joiner)?.trim_start_matches([' ', '\t']);
        let rest = ["\r\n", "\n", "\r"].into_iter().find_map(|it| rest.strip_prefix(it))?;
        Some(text.len() - rest.len())
    };
    let is_solid = |at: usize| text.as_bytes().get(at).is_some_and(|&it| !is_blank(it));
    let mut passed = 0;
    for (at, _) in text.match_indices(joiner) {
        if at < passed {
            continue;
        }
        let Some(next) = std::iter::successors(after_joiner(&at), after_joiner).last() else {
            continue;
        };
        passed = next;
        let is_tight = at > 0 && is_solid(at - 1) && is_solid(next);
        if is_tight || text[next..].trim_start_matches([' ', '\t']).starts_with(LINE_BREAKS) {
            found.push(text.len() - text[next..].trim_ascii_start().len());
        }
    }
    found
}

//! Finds the parts of a format's file that another program reads first.
//!
//! ```text
//! ---                {% highlight py %}        front matter, and a block of a template
//! title: Owls        feed(1)
//! ---                {% endhighlight %}
//! ```

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::zones::{Counts, LINE_BREAKS, Zones};
use crate::syntax::formats::{Blocks, Format};
use crate::syntax::meaning::has_fields;
use crate::syntax::{Roles, SyntaxTree};

pub(super) fn add_foreign_parts(tree: &SyntaxTree, zones: &mut Zones) {
    let Some(format) = tree.language().format() else { return };
    if let Some(end) = end_of_front_matter(tree.source(), format) {
        zones.add(Counts::Everything, 0..end - 1);
        zones.add(Counts::LineBreak, end..end);
    }
    let between_marks = format.foreign.iter().flat_map(|marks| enclosed(tree, marks));
    let in_blocks = format.blocks.iter().flat_map(|blocks| unknown_blocks(tree, blocks));
    for Range { start, end } in between_marks.chain(in_blocks) {
        zones.add(Counts::Everything, start + 1..end - 1);
    }
}

/// Front matter reaches to the next line that starts with its fence. Fields need no fence.
fn end_of_front_matter(text: &str, format: &Format) -> Option<usize> {
    let body = text.trim_ascii_start();
    let mut end = text.len() - body.len();
    let lines = body.split_inclusive('\n').map(|line| {
        end += line.len();
        (line.trim_ascii(), end - line.len() + line.trim_ascii_end().len())
    });
    if let Some(fence) = format.front_matter.iter().find(|it| body.starts_with(*it)) {
        let last = lines.skip(1).find(|(line, _)| line.starts_with(fence));
        return Some(last.map_or(text.len(), |(_, end)| end));
    }
    let (_, end) = lines.take_while(|(line, _)| !line.is_empty()).last()?;
    (!format.front_matter.is_empty() && has_fields(text[..end].lines())).then_some(end)
}

/// A mark in a script or in fenced code is a part of that code.
fn is_prose(tree: &SyntaxTree, offset: usize) -> bool {
    tree.leaves_in(offset..offset + 1).any(|it| tree.is(it, Roles::PROSE))
}

/// Each stretch from an opener to its closer.
fn enclosed(tree: &SyntaxTree, [opener, closer]: &[String; 2]) -> Vec<Range<usize>> {
    let text = tree.source();
    let mut marks: Vec<_> = text.match_indices(opener).chain(text.match_indices(closer)).collect();
    marks.sort_unstable();
    marks.dedup();
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for (at, mark) in marks {
        match open.pop_if(|_| mark == closer) {
            Some(start) => found.push(start..at + mark.len()),
            None if mark == opener && (opener != closer || is_prose(tree, at)) => open.push(at),
            None => {}
        }
    }
    found.retain(|it| is_prose(tree, it.start));
    found
}

/// The blocks that may do anything with their text, from the opening tag to the closing one.
fn unknown_blocks(tree: &SyntaxTree, rules: &Blocks) -> Vec<Range<usize>> {
    let text = tree.source();
    let (mut open, mut found) = (FxHashMap::<&str, Vec<(usize, &str)>>::default(), Vec::new());
    for (at, opener) in text.match_indices(&rules.opener).filter(|it| is_prose(tree, it.0)) {
        let tag = text[at + opener.len()..].trim_start_matches(|it| rules.skipped.contains(it));
        let closed = rules.closer.as_ref().and_then(|closer| tag.strip_prefix(closer));
        let mut words = closed.unwrap_or(tag).split(|it: char| !it.is_alphanumeric() && it != '_');
        let name = words.next().unwrap_or_default();
        let (key, closes) = match rules.closer {
            Some(_) => (name, closed.is_some()),
            None => ("", tag.chars().next().is_none_or(|it| LINE_BREAKS.contains(&it))),
        };
        let open = open.entry(key).or_default();
        if !closes {
            open.push((at, name));
        } else if let Some((start, name)) = open.pop()
            && !rules.plain.iter().any(|it| it == name)
        {
            found.push(start..at + opener.len());
        }
    }
    found
}

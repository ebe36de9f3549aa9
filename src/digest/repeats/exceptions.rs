//! Finds the places in the changed files that a repeated edit passed over.
//!
//! ```text
//! old: f(a); f(b); f(c); f(d)      `f($a)` to `g($a)` in 3 places,
//! new: g(a); g(b); f(c); g(d)      and not in the third call
//! ```

use std::ops::Range;

use aho_corasick::AhoCorasick;
use rustc_hash::FxHashMap;

use crate::diff::{ChangeKind, Diff, Place, Side, Sides};
use crate::digest::thresholds::{FEWEST_PLACES_IF_VAGUE, MOST_TOKENS};
use crate::digest::{Digest, Grain, Group, Instance, Part, Repeat, Summary};
use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

#[derive(Clone, Copy, PartialEq)]
enum Symbol<'a> {
    Token(&'a str),
    /// Whether it may hold several items of a list.
    Hole {
        is_list: bool,
    },
}

/// A pattern, and the index of its group.
struct Query<'a> {
    group: usize,
    sides: Sides<Vec<Symbol<'a>>>,
}

pub(in crate::digest) fn find_exceptions(diff: &Diff, digest: &mut Digest) {
    let repeats =
        digest.groups.iter().enumerate().filter_map(|(index, group)| match &group.summary {
            Summary::Repeat(repeat) => Some((index, repeat)),
            _ => None,
        });
    let repeats: Vec<_> = repeats.collect();
    let of = |grain| repeats.iter().copied().filter(move |it| it.1.grain == grain);
    let queries: Vec<_> =
        of(Grain::Tokens).flat_map(|(group, it)| queries(diff, group, it)).collect();
    let mut found = in_code(diff, &queries);
    found.extend(in_names(diff, &of(Grain::NameParts).collect::<Vec<_>>()));
    found.extend(in_words(diff, &of(Grain::Words).collect::<Vec<_>>()));
    found.retain(|(group, place)| {
        let Summary::Repeat(repeat) = &digest.groups[*group].summary else { return false };
        is_left_alone(diff, place) && !is_instance(&repeat.instances, place)
    });
    found.sort_by_key(|(_, place)| (place.file, place.range.start));
    found.into_iter().for_each(|(group, place)| digest.groups[group].exceptions.push(place));
}

/// A few edits among more places that were passed over were chosen one by one, and are no sweep.
pub(in crate::digest) fn is_selective(group: &Group) -> bool {
    let Summary::Repeat(Repeat { instances, .. }) = &group.summary else { return false };
    instances.len() < FEWEST_PLACES_IF_VAGUE && instances.len() < group.exceptions.len()
}

fn is_left_alone(diff: &Diff, place: &Place) -> bool {
    let mut spans = diff.files[place.file].spans_in(Side::New, place.range.clone()).iter();
    spans.all(|span| matches!(diff.kind_of(span), None | Some(ChangeKind::Move)))
}

fn is_instance(instances: &[Instance], place: &Place) -> bool {
    let start = |it: &Instance| (it.places.new.file, it.places.new.range.start);
    let before =
        &instances[..instances.partition_point(|it| start(it) < (place.file, place.range.end))];
    before.last().is_some_and(|it| {
        it.places.new.file == place.file && place.range.start < it.places.new.range.end
    })
}

/// The pattern of a repeat, or one for each name if only the names tell its places.
fn queries<'a>(diff: &'a Diff, group: usize, repeat: &'a Repeat) -> Vec<Query<'a>> {
    let query = |name: Option<&'a str>| {
        let sides = Sides::from_fn(|side| symbols(diff, repeat, side, name)).transposed()?;
        Some(Query { group, sides })
    };
    match repeat.names.is_empty() {
        true => Vec::from_iter(query(None).filter(|_| repeat.has_word(Side::Old))),
        false => repeat.names.iter().filter_map(|name| query(Some(name))).collect(),
    }
}

fn symbols<'a>(
    diff: &'a Diff,
    repeat: &Repeat,
    side: Side,
    name: Option<&'a str>,
) -> Option<Vec<Symbol<'a>>> {
    let example = repeat.instances.get(repeat.example)?;
    let tree_of = |it: &Instance| diff.matching.tree(side, it.places[side].file as u32);
    let is_list = |hole: usize| {
        repeat.instances.iter().any(|it| {
            let range = &it.holes[hole][side];
            tree_of(it).is_some_and(|tree| tree.range(tree.covering(range.clone())) != *range)
        })
    };
    let (tree, mut symbols) = (tree_of(example)?, Vec::new());
    for token in tree.leaves_in(example.places[side].range.clone()) {
        let start = tree.range(token).start;
        match example.holes.iter().position(|hole| hole[side].contains(&start)) {
            None if !example.places[side].range.is_empty() => {
                symbols.push(Symbol::Token(tree.text(token)))
            }
            Some(hole) if example.holes[hole][side].start == start => symbols.push(match name {
                Some(name) if hole == 0 => Symbol::Token(name),
                _ => Symbol::Hole { is_list: is_list(hole) },
            }),
            _ => {}
        }
    }
    Some(symbols)
}

/// Each query is tried only where its longest token stands.
fn in_code(diff: &Diff, queries: &[Query]) -> Vec<(usize, Place)> {
    let mut by_anchor: FxHashMap<&str, Vec<&Query>> = FxHashMap::default();
    for query in queries {
        let tokens = query.sides.old.iter().filter_map(|symbol| match symbol {
            Symbol::Token(text) => Some(*text),
            Symbol::Hole { .. } => None,
        });
        if let Some(anchor) = tokens.rev().max_by_key(|text| text.len()) {
            by_anchor.entry(anchor).or_default().push(query);
        }
    }
    let mut found = Vec::new();
    for (file, tree) in diff.matching.trees(Side::New).filter(|_| !by_anchor.is_empty()) {
        let tokens: Vec<_> = tree.leaves(SyntaxTree::ROOT).collect();
        for (at, &token) in tokens.iter().enumerate() {
            for query in by_anchor.get(tree.text(token)).into_iter().flatten() {
                let Sides { old, new } =
                    Sides::from_fn(|side| match_at(tree, &tokens, at, &query.sides[side]));
                // Where the new side fits as well, the place was like that before.
                let range = old.filter(|old| new.is_none_or(|new| new.len() < old.len()));
                found
                    .extend(range.map(|range| (query.group, Place { file: file as usize, range })));
            }
        }
    }
    found
}

/// The bytes that `symbols` match, if one of them is the token at `at`.
fn match_at(
    tree: &SyntaxTree,
    tokens: &[NodeId],
    at: usize,
    symbols: &[Symbol],
) -> Option<Range<usize>> {
    let anchor = symbols.iter().position(|&it| it == Symbol::Token(tree.text(tokens[at])))?;
    let first = follow(tree, symbols[..=anchor].iter().rev(), tokens[..=at].iter().rev(), -1)?;
    let last = follow(tree, symbols[anchor..].iter(), tokens[at..].iter(), 1)?;
    Some(tree.range(first).start..tree.range(last).end)
}

/// Matches in one direction, and returns the token of the last symbol that is no hole.
fn follow<'a>(
    tree: &SyntaxTree,
    symbols: impl Iterator<Item = &'a Symbol<'a>>,
    tokens: impl Iterator<Item = &'a NodeId>,
    direction: isize,
) -> Option<NodeId> {
    let mut tokens = tokens.copied().take(MOST_TOKENS);
    let (mut last, mut hole) = (None, None);
    for &symbol in symbols {
        let wanted = match symbol {
            Symbol::Token(text) => text,
            Symbol::Hole { is_list } => {
                hole = Some(is_list);
                continue;
            }
        };
        let mut token = tokens.next()?;
        if let Some(is_list) = hole.take() {
            let mut depth = 0;
            loop {
                let text = tree.text(token);
                depth += direction * MARKS.depth_change(text);
                let ends_item = text == MARKS.terminator || !is_list && text == MARKS.separator;
                (depth > 0 || depth == 0 && !ends_item).then_some(())?;
                token = tokens.next()?;
                if depth == 0 && tree.text(token) == wanted {
                    break;
                }
            }
        }
        last = Some((tree.text(token) == wanted).then_some(token)?);
    }
    last
}

fn in_names(diff: &Diff, families: &[(usize, &Repeat)]) -> Vec<(usize, Place)> {
    let fits = |pattern: &[Part], name: &str| match pattern {
        [Part::Text(head), Part::Hole(_)] => {
            name.strip_prefix(head).is_some_and(|rest| head.ends_with('_') || is_part_start(rest))
        }
        [Part::Hole(_), Part::Text(tail)] => {
            name.len() > tail.len() && name.ends_with(tail) && {
                is_part_start(tail) || name[..name.len() - tail.len()].ends_with('_')
            }
        }
        _ => false,
    };
    let mut found = Vec::new();
    for (file, tree) in diff.matching.trees(Side::New).filter(|_| !families.is_empty()) {
        for token in tree.leaves(SyntaxTree::ROOT).filter(|&it| tree.is(it, Roles::IDENTIFIER)) {
            let name = tree.text(token);
            let passed_over = families.iter().filter(|(_, it)| {
                let is_listed = it.names.iter().any(|old| old == name);
                is_listed || fits(&it.pattern.old, name) && !fits(&it.pattern.new, name)
            });
            let place = || Place { file: file as usize, range: tree.range(token) };
            found.extend(passed_over.map(|&(group, _)| (group, place())));
        }
    }
    found
}

fn is_part_start(rest: &str) -> bool {
    rest.starts_with(|first: char| !first.is_lowercase())
}

fn in_words(diff: &Diff, repeats: &[(usize, &Repeat)]) -> Vec<(usize, Place)> {
    let text = |pattern: &'_ [Part]| match pattern {
        [Part::Text(text)] => text.clone(),
        _ => String::new(),
    };
    let texts =
        repeats.iter().map(|(group, it)| (*group, Sides::from_fn(|side| text(&it.pattern[side]))));
    let texts: Vec<_> = texts.filter(|(_, it)| it.old.contains(char::is_alphanumeric)).collect();
    let Some(searcher) = (!texts.is_empty())
        .then(|| AhoCorasick::new(texts.iter().map(|it| &it.1.old)).ok())
        .flatten()
    else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for file in 0..diff.files.len() {
        let source = diff.document(Side::New, file).map_or("", |it| it.text());
        let tree = diff.matching.tree(Side::New, file as u32);
        for hit in searcher.find_overlapping_iter(source) {
            let ((group, texts), range) = (&texts[hit.pattern()], hit.range());
            let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
            let is_whole = !source[..range.start].ends_with(is_in_word)
                && !source[range.end..].starts_with(is_in_word);
            let is_prose = tree.is_none_or(|tree| {
                tree.leaves_in(range.clone()).all(|it| tree.is(it, Roles::STRING | Roles::COMMENT))
            });
            let is_new = texts
                .new
                .find(&texts.old)
                .and_then(|at| source.get(range.start.checked_sub(at)?..));
            if is_whole && is_prose && !is_new.is_some_and(|it| it.starts_with(&texts.new)) {
                found.push((*group, Place { file, range }));
            }
        }
    }
    found
}

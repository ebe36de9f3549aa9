//! Finds the places in the changed files that a repeated edit passed over.
//!
//! ```text
//! old: f(a); f(b); f(c); f(d)      `f($a)` to `g($a)` in 3 places,
//! new: g(a); g(b); f(c); g(d)      and not in the third call
//! ```

use aho_corasick::AhoCorasick;
use rustc_hash::FxHashMap;

use crate::diff::{ChangeKind, Diff, Place, Side, Sides};
use crate::digest::thresholds::{FEWEST_PLACES_IF_VAGUE, MOST_TOKENS};
use crate::digest::{Digest, Grain, Group, Instance, Part, Repeat, Summary};
use crate::syntax::{MARKS, Roles, SyntaxTree};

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
    let mut queries: Vec<_> =
        of(Grain::Tokens).flat_map(|(group, it)| queries(diff, group, it)).collect();
    if !queries.is_empty() {
        let new_names = new_names(diff, digest);
        queries.extend(Vec::from_iter(queries.iter().filter_map(|it| it.renamed(&new_names))));
    }
    let mut found = in_code(diff, &queries);
    found.extend(in_names(diff, &of(Grain::NameParts).collect::<Vec<_>>()));
    found.extend(in_words(diff, &of(Grain::Words).collect::<Vec<_>>()));
    found.retain(|(group, place)| is_left_alone(diff, digest, *group, place));
    for (group, place) in found {
        digest.groups[group].exceptions.push(place);
    }
    diff.matching.cores().for_each(&mut digest.groups, |Group { summary, exceptions, .. }| {
        let Summary::Repeat(repeat) = summary else { return };
        exceptions.retain(|it| !is_instance(&repeat.instances, it));
        exceptions.sort_by_key(|place| (place.file, place.range.start));
        exceptions.dedup();
    });
}

/// A few edits among more places that were passed over were chosen one by one, and are no sweep.
pub(in crate::digest) fn is_selective(group: &Group) -> bool {
    let Summary::Repeat(Repeat { instances, .. }) = &group.summary else { return false };
    instances.len() < FEWEST_PLACES_IF_VAGUE && instances.len() < group.exceptions.len()
}

/// Whether nothing but a move, a rename or another group's edit touches a place.
fn is_left_alone(diff: &Diff, digest: &Digest, group: usize, place: &Place) -> bool {
    diff.changes_at(Side::New, place.clone()).all(|change| {
        let is_update = diff.changes[change].kind == ChangeKind::Update;
        match digest.group_of(change) {
            Some(other) if is_update => other != group,
            _ => matches!(diff.changes[change].kind, ChangeKind::Move | ChangeKind::Rename),
        }
    })
}

/// What each name became that was renamed, or that a group edits.
fn new_names<'a>(diff: &'a Diff, digest: &Digest) -> FxHashMap<&'a str, &'a str> {
    let names = diff.changes.iter().enumerate().filter_map(|(index, change)| {
        if let Some(rename) = change.rename() {
            return Some((rename.names.old.as_str(), rename.names.new.as_str()));
        }
        let name = |side: Side| {
            let code =
                diff.excerpt(side, change.place(side).filter(|_| digest.is_folded(index))?)?;
            let tree = code.tree()?;
            let token = tree.leaves_in(code.range()).next()?;
            (tree.is(token, Roles::IDENTIFIER) && tree.range(token) == code.range())
                .then(|| code.text())
        };
        name(Side::Old).zip(name(Side::New))
    });
    names.collect()
}

impl<'a> Query<'a> {
    /// The same with today's names, if it has any that changed.
    fn renamed(&self, new_names: &FxHashMap<&'a str, &'a str>) -> Option<Self> {
        let rename = |&symbol: &Symbol<'a>| match symbol {
            // The pattern's own edit of a name is no rename beside it.
            Symbol::Token(name) => {
                let today = new_names.get(name).map(|&it| Symbol::Token(it));
                today
                    .filter(|it| self.sides.old.len() > 1 || !self.sides.new.contains(it))
                    .unwrap_or(symbol)
            }
            hole => hole,
        };
        let old: Vec<_> = self.sides.old.iter().map(rename).collect();
        let sides = Sides { old, new: self.sides.new.clone() };
        (sides.old != self.sides.old && sides.old != sides.new)
            .then_some(Self { group: self.group, sides })
    }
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
    let lists = Sides::from_fn(|side| list_holes(diff, repeat, side));
    let query = |name: Option<&'a str>| {
        let sides =
            Sides::from_fn(|side| symbols(diff, repeat, side, name, &lists[side])).transposed()?;
        Some(Query { group, sides })
    };
    match repeat.names.is_empty() {
        true => Vec::from_iter(query(None).filter(|_| repeat.has_word(Side::Old))),
        false => repeat.names.iter().filter_map(|name| query(Some(name))).collect(),
    }
}

/// For each hole, whether it holds several items of a list in some instance.
fn list_holes(diff: &Diff, repeat: &Repeat, side: Side) -> Vec<bool> {
    let is_list = |hole: usize| {
        repeat.instances.iter().any(|it| {
            let tree = diff.matching.tree(side, it.places[side].file as u32);
            let range = &it.holes[hole][side];
            tree.is_some_and(|tree| tree.range(tree.covering(range.clone())) != *range)
        })
    };
    (0..repeat.instances.get(repeat.example).map_or(0, |it| it.holes.len())).map(is_list).collect()
}

fn symbols<'a>(
    diff: &'a Diff,
    repeat: &Repeat,
    side: Side,
    name: Option<&'a str>,
    lists: &[bool],
) -> Option<Vec<Symbol<'a>>> {
    let example = repeat.instances.get(repeat.example)?;
    let tree = diff.matching.tree(side, example.places[side].file as u32)?;
    let mut symbols = Vec::new();
    for token in tree.leaves_in(example.places[side].range.clone()) {
        let start = tree.range(token).start;
        match example.holes.iter().position(|hole| hole[side].contains(&start)) {
            None if !example.places[side].range.is_empty() => {
                symbols.push(Symbol::Token(tree.text(token)))
            }
            Some(hole) if example.holes[hole][side].start == start => symbols.push(match name {
                Some(name) if hole == 0 => Symbol::Token(name),
                _ => Symbol::Hole { is_list: lists[hole] },
            }),
            _ => {}
        }
    }
    Some(symbols)
}

/// Each query is tried only where its longest token stands.
fn in_code(diff: &Diff, queries: &[Query]) -> Vec<(usize, Place)> {
    let mut by_anchor: FxHashMap<&str, Vec<_>> = FxHashMap::default();
    for query in queries {
        let tokens = query.sides.old.iter().filter_map(|symbol| match symbol {
            Symbol::Token(text) => Some(*text),
            Symbol::Hole { .. } => None,
        });
        if let Some(anchor) = tokens.rev().max_by_key(|text| text.len()) {
            let index =
                |side: Side| query.sides[side].iter().position(|&it| it == Symbol::Token(anchor));
            by_anchor.entry(anchor).or_default().push((query, Sides::from_fn(index)));
        }
    }
    let trees: Vec<_> = diff.matching.trees(Side::New).filter(|_| !by_anchor.is_empty()).collect();
    diff.matching.cores().flat_map(&trees, |&(file, tree)| {
        let leaves: Vec<_> = tree.leaves(SyntaxTree::ROOT).collect();
        let tokens: Vec<_> = leaves.iter().map(|&it| tree.text(it)).collect();
        let mut found = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            for &(query, anchors) in by_anchor.get(token).into_iter().flatten() {
                let matched = |side: Side| {
                    let [first, last] = match_at(&tokens, at, &query.sides[side], anchors[side]?)?;
                    Some(tree.range(leaves[first]).start..tree.range(leaves[last]).end)
                };
                // Where the new side fits as well, the place was like that before.
                let range = matched(Side::Old)
                    .filter(|old| matched(Side::New).is_none_or(|new| new.len() < old.len()));
                found
                    .extend(range.map(|range| (query.group, Place { file: file as usize, range })));
            }
        }
        found
    })
}

/// The first and the last token that `symbols` match, if the one at `anchor` is the token at `at`.
fn match_at(tokens: &[&str], at: usize, symbols: &[Symbol], anchor: usize) -> Option<[usize; 2]> {
    let after = follow(symbols[anchor..].iter(), tokens[at..].iter(), 1)?;
    let before = follow(symbols[..=anchor].iter().rev(), tokens[..=at].iter().rev(), -1)?;
    Some([at - before, at + after])
}

/// Matches in one direction, and says how far away the last symbol is that is no hole.
fn follow<'a>(
    symbols: impl Iterator<Item = &'a Symbol<'a>>,
    tokens: impl Iterator<Item = &'a &'a str>,
    direction: isize,
) -> Option<usize> {
    let mut tokens = tokens.copied().enumerate().take(MOST_TOKENS);
    let (mut last, mut hole) = (None, None);
    for &symbol in symbols {
        let wanted = match symbol {
            Symbol::Token(text) => text,
            Symbol::Hole { is_list } => {
                hole = Some(is_list);
                continue;
            }
        };
        let (mut distance, mut text) = tokens.next()?;
        if let Some(is_list) = hole.take() {
            let mut depth = 0;
            loop {
                depth += direction * MARKS.depth_change(text);
                let ends_item = text == MARKS.terminator || !is_list && text == MARKS.separator;
                (depth > 0 || depth == 0 && !ends_item).then_some(())?;
                (distance, text) = tokens.next()?;
                if depth == 0 && text == wanted {
                    break;
                }
            }
        }
        last = Some((text == wanted).then_some(distance)?);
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
    let trees: Vec<_> = diff.matching.trees(Side::New).filter(|_| !families.is_empty()).collect();
    diff.matching.cores().flat_map(&trees, |&(file, tree)| {
        let (mut found, mut known) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for token in tree.leaves(SyntaxTree::ROOT).filter(|&it| tree.is(it, Roles::IDENTIFIER)) {
            let groups = known.entry(tree.text(token)).or_insert_with_key(|&name| {
                let passed_over = families.iter().filter(|(_, it)| {
                    let is_listed = it.names.iter().any(|old| old == name);
                    is_listed || fits(&it.pattern.old, name) && !fits(&it.pattern.new, name)
                });
                passed_over.map(|&(group, _)| group).collect()
            });
            let place = || Place { file: file as usize, range: tree.range(token) };
            found.extend(groups.iter().map(|&group| (group, place())));
        }
        found
    })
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

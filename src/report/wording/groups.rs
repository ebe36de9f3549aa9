//! The sentence for each group of the short review. It is all that a reader gets of what is hidden,
//! so no code in it is ever cut short.

use std::collections::BTreeSet;

use super::group_text::GroupText;
use super::phrases::{counted, listed, quoted, verbatim};
use super::places::{MOST_ADDRESSES, addresses, declarations, file_name, passed_over, spread};
use super::routes;
use crate::diff::{Detail, Diff, Place, Side, Sides, Spot, Subject};
use crate::digest::{Grain, Group, Imports, Part, Position, Repeat, Summary};
use crate::review::Review;
use crate::syntax::{Declaration, DeclarationKind, Roles, SyntaxTree};

/// A longer pattern is easier to read as the lines of its example.
const LONGEST_PATTERN: usize = 120;

pub(crate) fn group(review: &Review, group: &Group) -> GroupText {
    let diff = &review.diff;
    match &group.summary {
        Summary::Rename(names) => of_rename(diff, group, names),
        Summary::Move => of_moves(diff, group).unwrap_or_default(),
        Summary::Repeat(repeat) => of_repeat(diff, group, repeat),
        Summary::Imports(imports) => of_imports(diff, group, imports),
        Summary::Dependencies(found) => super::dependencies::of_dependencies(diff, found),
        Summary::Files(files) => super::files::of_files(diff, group, files),
        Summary::Outputs { file, alerts } => GroupText {
            sentence: "outputs of cells changed".to_owned(),
            extent: spread(diff, group.changes.iter().map(|_| *file)),
            details: super::files::output_alerts(alerts),
            ..GroupText::default()
        },
    }
}

fn of_rename(diff: &Diff, group: &Group, names: &Sides<String>) -> GroupText {
    let changes = group.changes.iter().map(|&index| &diff.changes[index]);
    let renames: Vec<_> = changes.clone().filter_map(|it| it.rename()).collect();
    let tokens = renames.iter().flat_map(|it| &it.tokens).map(|it| it.new.file as usize);
    let others =
        changes.filter(|it| it.rename().is_none()).filter_map(|it| Some(it.new.as_ref()?.file));
    let subjects: BTreeSet<_> = renames.iter().map(|it| it.subject.name()).collect();
    let old = match &renames[..] {
        [only] => super::changes::owned_name(diff, only),
        _ => names.old.clone(),
    };
    let count = tokens.clone().chain(others.clone()).count();
    // A variable or parameter is known by its function.
    let is_local =
        renames.iter().all(|it| matches!(it.subject, Subject::Variable | Subject::Parameter));
    let functions = renames.iter().filter_map(|it| {
        let Spot { file, node } = it.tokens[0].new;
        let tree = diff.matching.tree(Side::New, file)?;
        let range = tree.range(node);
        let mut around = tree.declarations_at(range.start);
        around
            .any(|it| it.kind == DeclarationKind::Function)
            .then_some(Place { file: file as usize, range })
    });
    let functions: Vec<_> = functions.collect();
    let extent = match is_local && count <= MOST_ADDRESSES && functions.len() == renames.len() {
        true => format!(
            "{} in {}",
            counted(count, "place"),
            declarations(diff, Side::New, functions.iter())
        ),
        false => spread(diff, tokens.chain(others)),
    };
    let subjects = listed(subjects.into_iter().map(str::to_owned));
    GroupText {
        sentence: format!("renamed {subjects} `{old}` to `{}`", names.new),
        extent: extent + &passed_over(diff, group, count),
        ..GroupText::default()
    }
}

fn position(position: &Position) -> String {
    match position {
        Position::First => "first in its block".to_owned(),
        Position::Last => "last in its block".to_owned(),
        Position::BeforeReturn => "before a return".to_owned(),
        Position::Before(line) => format!("before {}", quoted(line)),
        Position::After(line) => format!("after {}", quoted(line)),
    }
}

fn of_repeat(diff: &Diff, group: &Group, repeat: &Repeat) -> GroupText {
    let Sides { old, new } = without_outer_holes(&repeat.pattern).map(pattern);
    let is_long = old.len() + new.len() > LONGEST_PATTERN;
    let [old, new] = [old, new].map(|it| (!it.is_empty()).then(|| verbatim(&it)));
    let mut sentence = match (old, new, is_long) {
        (Some(old), Some(new), false) => format!("{old} → {new}"),
        (None, Some(new), false) => format!("inserted {new}"),
        (Some(old), None, false) => format!("deleted {old}"),
        (old, new, _) => {
            let example = repeat.instances.get(repeat.example);
            let (side, verb) = match (old, new) {
                (None, _) => (Side::New, "insertion"),
                (_, None) => (Side::Old, "deletion"),
                _ => (Side::New, "edit"),
            };
            format!(
                "the same {verb} as at {}",
                addresses(diff, side, example.into_iter().map(|it| &it.places[side]))
            )
        }
    };
    if let Some(found) = &repeat.position {
        sentence += &format!(", {}", position(found));
    }
    let side = if repeat.pattern.new.is_empty() { Side::Old } else { Side::New };
    let (places, count) =
        (repeat.instances.iter().map(|it| &it.places[side]), repeat.instances.len());
    let extent = match count <= MOST_ADDRESSES {
        true => format!("{}: {}", counted(count, "place"), declarations(diff, side, places)),
        false => spread(diff, places.map(|it| it.file)),
    };
    let is_named = |key: &String| extent.contains(&verbatim(key));
    let mut names: Vec<_> = repeat.names.iter().map(|name| verbatim(name)).collect();
    if !repeat.keys.names.iter().all(is_named) {
        names.extend(repeat.keys.names.iter().map(|key| verbatim(key)));
        if repeat.keys.has_unkeyed_places {
            names.push("and elsewhere".to_owned());
        }
    }
    let names = names.join(", ");
    let has_holes = repeat.pattern.old.iter().any(|part| matches!(part, Part::Hole(_)));
    let needs_example = is_long || has_holes && repeat.grain != Grain::NameParts;
    let example = repeat.instances.get(repeat.example).filter(|_| needs_example);
    GroupText {
        sentence,
        extent: extent + &passed_over(diff, group, count),
        details: Vec::from_iter((!names.is_empty()).then(|| format!("for {names}"))),
        example: example.map(|it| it.places.clone()),
    }
}

/// `$a final $b` to `$a $b` says no more than that `final` was deleted.
fn without_outer_holes(whole: &Sides<Vec<Part>>) -> Sides<&[Part]> {
    let is_blank = |it: &Part| matches!(it, Part::Text(text) if text.trim().is_empty());
    match (&whole.old[..], &whole.new[..]) {
        ([first @ Part::Hole(_), old @ .., last @ Part::Hole(_)], [before, new @ .., after])
            if first == before && last == after && old.len() == 1 && new.iter().all(is_blank) =>
        {
            Sides { old, new }
        }
        (old, new) => Sides { old, new },
    }
}

/// On one line, with `$a`, `$b` and so on for the holes.
fn pattern(parts: &[Part]) -> String {
    let touches_word = |at: usize| {
        let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
        matches!(parts.get(at + 1), Some(Part::Text(text)) if text.starts_with(is_in_word))
    };
    let show = |(at, part): (usize, &Part)| match part {
        Part::Text(text) if !text.contains('\n') => text.clone(),
        Part::Text(text) => {
            let lines: Vec<_> = text.split('\n').collect();
            let trim = |(at, line): (usize, &&str)| match at {
                0 => line.trim_end().to_owned(),
                _ if at + 1 == lines.len() => line.trim_start().to_owned(),
                _ => line.trim().to_owned(),
            };
            lines.iter().enumerate().map(trim).collect::<Vec<_>>().join(" ")
        }
        Part::Hole(number) => match u8::try_from(*number).ok().filter(|&it| it < 26) {
            Some(letter) if touches_word(at) => format!("${{{}}}", char::from(b'a' + letter)),
            Some(letter) => format!("${}", char::from(b'a' + letter)),
            None => format!("${number}"),
        },
    };
    parts.iter().enumerate().map(show).collect::<String>().trim().to_owned()
}

fn of_imports(diff: &Diff, group: &Group, imports: &Imports) -> GroupText {
    let places = group.changes.iter().map(|&index| &diff.changes[index]);
    let files: BTreeSet<_> =
        places.filter_map(|it| Some(it.new.as_ref().or(it.old.as_ref())?.file)).collect();
    let extent = match files.first() {
        Some(&only) if files.len() == 1 => file_name(diff, Side::New, only),
        _ => counted(files.len(), "file"),
    };
    let differences =
        [(Side::New, "added"), (Side::Old, "removed")].into_iter().flat_map(|(side, verb)| {
            imports.differences[side]
                .iter()
                .map(move |(text, count)| (format!("{verb} {}", verbatim(text)), *count))
        });
    let mut differences: Vec<_> = differences.collect();
    let sentence = match differences.len() {
        0 => "sorted or regrouped imports".to_owned(),
        1 => differences.remove(0).0,
        _ => "changed imports".to_owned(),
    };
    let detail = |(text, count): (String, usize)| format!("{text} in {}", counted(count, "file"));
    GroupText {
        sentence,
        extent,
        details: differences.into_iter().map(detail).collect(),
        example: None,
    }
}

fn of_moves(diff: &Diff, group: &Group) -> Option<GroupText> {
    let changes = group.changes.iter().map(|&index| &diff.changes[index]);
    let roots = changes.clone().flat_map(|change| match &change.detail {
        Detail::Siblings(roots) => &roots[..],
        _ => &[],
    });
    let first = *roots.clone().next()?;
    let tree = diff.matching.tree(Side::New, first.new.file)?;
    let code = roots.map(|it: &Sides<Spot>| it.new.node).filter(|&it| tree.is(it, Roles::NAMED));
    let declared: Vec<_> = code.clone().filter_map(|node| tree.declaration_of(node)).collect();
    let is_only_declared =
        code.clone().all(|it| tree.declaration_of(it).is_some() || tree.is(it, Roles::COMMENT));
    let lines = changes.clone().filter_map(|it| diff.excerpt(Side::New, it.new.as_ref()?));
    let lines = counted(lines.map(|it| it.text().lines().count()).sum(), "line");
    let names = declared.iter().map(|it| name(tree, it)).collect::<Vec<_>>().join(", ");
    let (what, details) = match &declared[..] {
        [only] if is_only_declared && only.kind == DeclarationKind::Container => (names, None),
        [only] if is_only_declared => (format!("{} {names}", only.kind.noun()), None),
        [first, ..] if is_only_declared && declared.iter().all(|it| it.kind == first.kind) => {
            (counted(declared.len(), first.kind.noun()), Some(names))
        }
        [_, ..] if is_only_declared => (counted(declared.len(), "declaration"), Some(names)),
        _ => (lines.clone(), (!names.is_empty()).then(|| format!("with {names}"))),
    };
    let ends = |side: Side| changes.clone().filter_map(|it| it.place(side)).collect::<Vec<_>>();
    let mut extent = match is_only_declared && !declared.is_empty() {
        true if first.old.file == first.new.file && diff.files.len() > 1 => {
            format!("{lines} in {}", file_name(diff, Side::New, first.new.file as usize))
        }
        true => lines,
        false => format!(
            "{} → {}",
            addresses(diff, Side::Old, ends(Side::Old).into_iter()),
            addresses(diff, Side::New, ends(Side::New).into_iter())
        ),
    };
    let is_inside = |it: &&crate::diff::Change| {
        it.within.is_some_and(|it| group.changes.binary_search(&it).is_ok())
    };
    if let edits @ 1.. = diff.changes.iter().filter(is_inside).count() {
        extent += &format!(", with {}", counted(edits, "edit"));
    }
    let sentence = format!("moved {what} {}", routes::route(diff, first, file_name)?);
    Some(GroupText { sentence, extent, details: Vec::from_iter(details), example: None })
}

fn name(tree: &SyntaxTree, declared: &Declaration) -> String {
    match declared.kind {
        DeclarationKind::Container => super::phrases::declaration(tree, declared),
        _ => verbatim(&tree.qualified_name(declared)),
    }
}

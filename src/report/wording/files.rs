//! The sentences for whole files that are folded. Every file is named.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::group_text::GroupText;
use super::phrases::{counted, quoted, verbatim};
use super::rows::packed;
use crate::diff::{Diff, Side, Sides};
use crate::digest::{Files, Group, Marker, OutputAlert, OutputConcern};
use crate::syntax::{Declaration, Document};
use crate::workspace::Withheld;
use crate::workspace::with_slashes;

pub(super) fn of_files(diff: &Diff, group: &Group, files: &Files) -> GroupText {
    match files {
        Files::Deleted(losses) => of_deleted(diff, losses),
        Files::Generated(markers) => of_generated(diff, markers),
        Files::Renamed => of_renamed(diff, &group.files),
        Files::Formatted => GroupText {
            sentence: format!("only formatting changed in {}", counted(group.files.len(), "file")),
            details: by_folder(group.files.iter().map(|&file| path(diff, Side::New, file))),
            ..GroupText::default()
        },
    }
}

fn path(diff: &Diff, side: Side, file: usize) -> &Path {
    diff.document(side, file).map_or(Path::new(""), Document::path)
}

/// Its path, or both if they differ.
pub(super) fn title(diff: &Diff, file: usize) -> String {
    let documents = Side::BOTH.into_iter().filter_map(|side| diff.document(side, file));
    let mut paths: Vec<_> = documents.map(|it| it.path().display().to_string()).collect();
    paths.dedup();
    paths.join(" → ")
}

fn folder(path: &Path) -> String {
    match path.as_os_str().is_empty() {
        true => "./".to_owned(),
        false => with_slashes(&path.join("")).display().to_string(),
    }
}

/// Rows that spell a folder once where it has several of the files.
fn by_folder<'a>(paths: impl Iterator<Item = &'a Path>) -> Vec<String> {
    let mut folders: BTreeMap<&Path, Vec<&Path>> = BTreeMap::new();
    paths.for_each(|it| folders.entry(it.parent().unwrap_or(it)).or_default().push(it));
    let (mut rows, mut whole) = (Vec::new(), Vec::new());
    for (parent, paths) in folders {
        if paths.len() == 1 || parent.as_os_str().is_empty() {
            whole.extend(paths.iter().map(|it| it.display().to_string()));
        } else {
            let names = paths.iter().filter_map(|it| Some(it.file_name()?.display().to_string()));
            rows.extend(packed(&format!("in {}: ", folder(parent)), names));
        }
    }
    [packed("", whole), rows].concat()
}

fn of_deleted(diff: &Diff, losses: &[(usize, Vec<Declaration>)]) -> GroupText {
    let names = |file: usize, declarations: &[Declaration]| {
        let Some(tree) = diff.matching.tree(Side::Old, file as u32) else { return Vec::new() };
        let mut names: Vec<_> =
            declarations.iter().map(|it| verbatim(&tree.qualified_name(it))).collect();
        names.dedup();
        names
    };
    let (what, details) = match losses {
        [(file, declarations)] => {
            let head = if declarations.is_empty() { "" } else { "with " };
            (title(diff, *file), packed(head, names(*file, declarations)))
        }
        _ => {
            let bare = losses.iter().filter(|it| it.1.is_empty());
            let mut rows = by_folder(bare.map(|it| path(diff, Side::Old, it.0)));
            for (file, declarations) in losses.iter().filter(|it| !it.1.is_empty()) {
                let head = format!("{}, with ", title(diff, *file));
                rows.extend(packed(&head, names(*file, declarations)));
            }
            (counted(losses.len(), "file"), rows)
        }
    };
    let documents = losses.iter().filter_map(|it| diff.document(Side::Old, it.0));
    let extent = match documents.map(|it| it.text().lines().count()).sum() {
        0 => String::new(),
        lines => format!("{}, text not shown", counted(lines, "line")),
    };
    GroupText { sentence: format!("deleted {what}"), extent, details, example: None }
}

fn of_generated(diff: &Diff, markers: &[(usize, Marker)]) -> GroupText {
    let mut by_marker: BTreeMap<&Marker, Vec<String>> = BTreeMap::new();
    for (file, marker) in markers {
        let fate = if diff.document(Side::Old, *file).is_none() { " (added)" } else { "" };
        by_marker.entry(marker).or_default().push(title(diff, *file) + fate);
    }
    let rows = |(marker, titles): (&Marker, Vec<String>)| {
        let head = match marker {
            Marker::Attribute => format!("by the attribute {}: ", Withheld::Generated.attribute()),
            Marker::Header(line) => format!("by the header {}: ", verbatim(line)),
        };
        packed(&head, titles)
    };
    GroupText {
        sentence: format!("changed {}", counted(markers.len(), "generated file")),
        extent: "text not shown".to_owned(),
        details: by_marker.into_iter().flat_map(rows).collect(),
        example: None,
    }
}

/// A row for each new error in a notebook, and one for all new scripts.
pub(super) fn output_alerts(alerts: &[OutputAlert]) -> Vec<String> {
    let (mut rows, mut with_scripts) = (Vec::new(), Vec::new());
    for OutputAlert { cell, concern } in alerts {
        match concern {
            OutputConcern::Error(error) => {
                rows.push(format!("! cell {cell} ends in an error: {}", quoted(error)));
            }
            OutputConcern::Script(_) => with_scripts.push(cell.to_string()),
        }
    }
    with_scripts.dedup();
    let cells = if with_scripts.len() == 1 { "cell" } else { "cells" };
    if !with_scripts.is_empty() {
        let head = format!("! a new or edited script is in the output of {cells} ");
        rows.extend(packed(&head, with_scripts));
    }
    rows
}

fn of_renamed(diff: &Diff, files: &[usize]) -> GroupText {
    let mut routes: BTreeMap<Sides<PathBuf>, Vec<String>> = BTreeMap::new();
    for &file in files {
        let (folders, rest) = route(Sides::from_fn(|side| path(diff, side, file)));
        routes.entry(folders).or_default().push(rest);
    }
    let rows = |(Sides { old, new }, names): (Sides<PathBuf>, Vec<String>)| match old == new {
        true => packed(&format!("in {}: ", folder(&old)), names),
        false => packed(&format!("from {} to {}: ", folder(&old), folder(&new)), names),
    };
    GroupText {
        sentence: format!("renamed {} with no edit", counted(files.len(), "file")),
        details: routes.into_iter().flat_map(rows).collect(),
        ..GroupText::default()
    }
}

/// The folders that a file left and entered, and the rest of its path, or both of its names.
fn route(paths: Sides<&Path>) -> (Sides<PathBuf>, String) {
    let pairs = paths.old.iter().rev().zip(paths.new.iter().rev());
    let shared = pairs.take_while(|(old, new)| old == new).count();
    let folders =
        Sides::from_fn(|side| paths[side].ancestors().nth(shared.max(1)).unwrap_or(Path::new("")));
    let Sides { old, new } = Sides::from_fn(|side| {
        paths[side].strip_prefix(folders[side]).unwrap_or(paths[side]).display().to_string()
    });
    let rest = if shared > 0 { new } else { format!("{old} → {new}") };
    (Sides::from_fn(|side| folders[side].to_owned()), rest)
}

//! The oracle for the whole diff, and for all that is made from one.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::clones::{self, Index};
use crate::diff::{self, Diff, FilePair, Options, Side, Sides, promises};
use crate::report::terminal::{self, Palette, Screen, View};
use crate::report::{html, json, markdown, sarif};
use crate::review::Review;
use crate::syntax::{Document, LanguageChoice, ParseLimits};
use crate::workspace::{EntryFacts, Mode, Theme};

/// What parts the sections of an input of [`diff`].
pub(super) const SEPARATOR: &str = "\n>>>>\n";
pub(super) const MAX_FILES: usize = 3;
/// Small enough that small files reach the cheaper methods.
const TIGHT_WORK: u64 = 200;

/// Diffs the files in `data`, and holds the result to the promises.
///
/// The first section is an extension, perhaps with a mode after a space: `tight` for a small budget,
/// or `typed` to parse the new text as an edit in an editor. Several extensions, with commas between
/// them, go to the files in turn. The old and the new text of each file follow. An empty section is a
/// file that does not exist.
pub fn diff(data: &[u8]) {
    checked_review(data);
}

pub(super) fn checked_review(data: &[u8]) -> Review {
    let text = String::from_utf8_lossy(data);
    let mut sections = text.split(SEPARATOR);
    let head = sections.next().unwrap_or_default();
    let (extensions, mode) = head.split_once(' ').unwrap_or((head, ""));
    let files =
        (0..MAX_FILES).zip(extensions.split(',').cycle()).map_while(|(index, extension)| {
            let texts = Sides { old: sections.next()?, new: sections.next()? };
            Some(open(&format!("{index}.{extension}"), texts, mode == "typed"))
        });
    let files: Vec<_> = files.filter(|file| file.old.is_some() || file.new.is_some()).collect();
    let work = if mode == "tight" { TIGHT_WORK } else { Options::default().work };

    let diff = diff::diff(&files, &Options { work, ..Options::default() });
    assert_eq!(promises::check(&diff), Ok(()));
    check_reverts(&diff);
    let facts = files.iter().map(|file| EntryFacts {
        modes: Sides::from_fn(|side| file[side].as_ref().map(|_| Mode::File)),
        ..EntryFacts::default()
    });
    let index = Index::new(clones::Options { min_size: 10, ..clones::Options::default() });
    let mut review = Review::new(diff, facts.collect());
    assert_eq!(crate::digest::promises::check(&review.diff, review.digest()), Ok(()));
    review.findings = index.findings(&review.diff, &|_| false, &AtomicBool::new(false));
    check_output(&review);
    review
}

fn open(path: &str, texts: Sides<&str>, is_typed: bool) -> FilePair {
    let (language, limits) = (LanguageChoice::Detect, ParseLimits::default());
    Sides::from_fn(|side| {
        let text = Some(texts[side]).filter(|text| !text.is_empty())?;
        Some(Arc::new(if is_typed && side == Side::New {
            let buffer = Document::from_buffer(path, texts.old.into(), language, limits);
            buffer.tree();
            buffer.edited(text.into())
        } else {
            Document::from_bytes(path, text.into(), language, limits)
        }))
    })
}

/// An editor must be able to apply the edits that take back any change.
fn check_reverts(diff: &Diff) {
    for change in 0..diff.changes.len() {
        let mut done = (0, 0);
        for (place, _) in diff.edits(Side::New, &[change].into()) {
            let text = diff.document(Side::New, place.file).map_or("", Document::text);
            assert!(text.get(place.range.clone()).is_some(), "a revert lies outside the text");
            assert!(done <= (place.file, place.range.start), "the edits of a revert overlap");
            done = (place.file, place.range.end);
        }
    }
}

/// Every format can be written, and no control character of the input reaches a terminal.
fn check_output(report: &Review) {
    let written = |write: &dyn Fn(&mut Vec<u8>) -> std::io::Result<()>| {
        let mut out = Vec::new();
        write(&mut out).expect("memory to write to");
        String::from_utf8(out).expect("UTF-8")
    };
    let colors = Some(Palette { theme: Theme::Dark, is_true_color: true });
    let screens = [
        (View::Inline, None, None),
        (View::Summary, None, Some(1)),
        (View::SideBySide, colors, Some(41)),
    ];
    let options = crate::report::ViewOptions { context: 1, fold: true, show_formatting: false };
    for (view, palette, width) in screens {
        let screen = Screen { palette, width, tab_width: 4 };
        let text = written(&|out| terminal::write(out, report, screen, view, options));
        let is_ours = |it: char| matches!(it, '\n' | '\t') || it == '\x1b' && palette.is_some();
        assert!(text.chars().all(|it| !it.is_control() || is_ours(it)), "a control character");
    }
    written(&|out| json::write_report(out, report, true));
    written(&|out| html::write(out, report, options));
    written(&|out| markdown::write(out, report, options));
    written(&|out| sarif::write_review(out, report));
}

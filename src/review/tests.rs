//! The engine's steps: buffers, shared documents and cancellation.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::*;
use crate::diff::{self, ChangeKind, Verdict};
use crate::sides::Sides;
use crate::syntax::{Document, LanguageChoice};
use crate::workspace::{Entry, Mode, Settings, Version, Withheld};

fn entry(old: &str, new: &str) -> Entry {
    let version =
        |text: &str| Version { path: "a.py".into(), mode: Mode::File, bytes: Some(text.into()) };
    Entry::new(Some(version(old)), Some(version(new)))
}

fn buffer(text: &str) -> Arc<Document> {
    Arc::new(Document::from_buffer("a.py", text.into(), LanguageChoice::Detect, Default::default()))
}

#[test]
fn a_buffer_gives_the_review_that_saving_it_would() {
    let settings = Settings::default();
    let options = Options::new(&settings);
    let folder = tempfile::tempdir().unwrap();
    let roots = Sides { old: folder.path().join("old"), new: folder.path().join("new") };
    let write = |root: &Path, text: &str| {
        std::fs::create_dir_all(root)
            .and_then(|()| std::fs::write(root.join("a.py"), text))
            .unwrap()
    };
    let source = || Source::Folders(Sides::from_fn(|side| roots[side].as_path()));
    write(&roots.old, "def tally(a):\n    return tally(a - 1)\n");
    write(&roots.new, "saved = 1\n");
    let read = source().read(&options).unwrap();

    let typed = "def count(a):\n    return count(a - 1)\n";
    let files = read.files.iter().map(|file| file.with_buffer(buffer(typed)));
    let unsaved = compare(files.collect(), &options).unwrap();
    write(&roots.new, typed);
    let saved = run(source(), &options).unwrap();
    assert_eq!(unsaved.diff.changes, saved.diff.changes);
    assert_eq!(unsaved.diff.changes[0].kind, ChangeKind::Rename);
    assert_eq!((unsaved.refactorings().len(), saved.refactorings().len()), (1, 1));
    let bases = [&read.files[0].documents, &unsaved.diff.files[0].documents].map(|it| &it.old);
    assert!(Arc::ptr_eq(bases[0].as_ref().unwrap(), bases[1].as_ref().unwrap()));
}

#[test]
fn a_buffer_is_not_compared_with_a_base_that_was_withheld() {
    let settings = Settings::default();
    let options = Options::new(&settings);
    let entry = Entry { withheld: Some(Withheld::NoDiff), ..entry("a = 1\n", "a = 2\n") };
    let file = File::open(entry, &options).with_buffer(buffer("a = 3\n"));
    let review = compare(Files::from_iter([file]), &options).unwrap();
    assert!(review.diff.changes.is_empty() && !review.facts[0].is_compared());
}

#[test]
fn a_review_that_is_stopped_midway_is_cancelled_and_not_empty() {
    struct StopAtFirstFile(AtomicBool);
    impl Progress for StopAtFirstFile {
        fn begin(&self, _: Stage, _: usize) {}
        fn file_done(&self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }
    let (settings, stop) = (Settings::default(), StopAtFirstFile(AtomicBool::new(false)));
    let source = || Source::TwoFiles(entry("a = 1\n", "a = 2\n"));
    let options = Options { cancel: &stop.0, ..Options::new(&settings) };
    assert_eq!(run(source(), &options).unwrap().diff.files[0].verdict, Verdict::Changed);
    let stopped = run(source(), &Options { progress: &stop, ..options });
    assert!(matches!(stopped, Err(Error::Cancelled(Cancelled))));
}

#[test]
fn a_script_without_an_extension_may_hold_clones() {
    let may = |path| {
        may_hold_clones(
            Path::new("/"),
            Path::new(path),
            LanguageChoice::Detect,
            &Settings::default(),
        )
    };
    assert!(may("bin/deploy") && may("a.py") && !may("a.png"));
}

#[test]
fn the_default_settings_are_the_defaults_of_the_diff() {
    assert_eq!(Settings::default().limits.match_work, diff::Options::default().work);
    assert_eq!(Settings::default().clone_options(), crate::clones::Options::default());
}

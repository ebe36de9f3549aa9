//! Holds every language to the same tests, on the samples in its folder of `grammars/`.

pub(crate) mod answers;
mod fixtures;
#[cfg(feature = "formats")]
mod formats;
mod layout;
mod macros;
mod mutations;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diff::{self, Diff, Options, Side, Sides};
use crate::syntax::{Document, Language, LanguageChoice, ParseLimits, is_blank};

fn folder(language: &Language) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars").join(language.name())
}

/// The text of `old.*` or `new.*` in the language's folder.
fn sample(language: &'static Language, side: Side) -> String {
    let stem = if side == Side::Old { "old" } else { "new" };
    let mut paths = fs::read_dir(folder(language)).unwrap().map(|entry| entry.unwrap().path());
    let path = paths.find(|path| path.file_stem().is_some_and(|found| found == stem));
    let path = path.unwrap_or_else(|| panic!("grammars/{language:?} needs a sample named {stem}"));
    let text = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert_eq!(Language::detect(&path, &text), Some(language));
    text
}

fn read(language: &'static Language, bytes: impl Into<Vec<u8>>) -> Arc<Document> {
    let language = LanguageChoice::Given(language);
    Arc::new(Document::from_bytes("sample", bytes.into(), language, ParseLimits::default()))
}

/// Diffs two documents, and checks that what is left unpainted is the same in both.
fn compare(old: &Arc<Document>, new: &Arc<Document>) -> Diff {
    let diff = diff::diff(
        &[Sides { old: Some(old.clone()), new: Some(new.clone()) }],
        &Options::default(),
    );
    let texts = Sides { old: old.text(), new: new.text() };
    let unpainted = Sides::from_fn(|side| {
        let mut bytes = texts[side].as_bytes().to_vec();
        diff.files[0].spans[side].iter().for_each(|span| bytes[span.range.clone()].fill(b' '));
        bytes.retain(|&byte| !is_blank(byte));
        bytes
    });
    assert!(unpainted.old == unpainted.new, "a change is hidden in {texts:#?}");
    diff
}

//! Finds the encoding in which an editor has read a file, which LSP does not tell.
//!
//! ```text
//! on disk: 35 20 A4      we read: "5 ¤"      the editor shows: "5 €"      so it reads ISO-8859-15
//! ```

use encoding_rs::*;
use rustc_hash::FxHashSet;

use super::decode::{Charset, Form, sample};

/// Of those that explain a buffer equally well, the first is taken.
static ENCODINGS: [&Encoding; 32] = [
    WINDOWS_1252,
    ISO_8859_15,
    WINDOWS_1250,
    WINDOWS_1251,
    WINDOWS_1253,
    WINDOWS_1254,
    WINDOWS_1255,
    WINDOWS_1256,
    WINDOWS_1257,
    WINDOWS_1258,
    WINDOWS_874,
    SHIFT_JIS,
    EUC_JP,
    EUC_KR,
    GBK,
    GB18030,
    BIG5,
    KOI8_R,
    KOI8_U,
    IBM866,
    ISO_8859_2,
    ISO_8859_3,
    ISO_8859_4,
    ISO_8859_5,
    ISO_8859_6,
    ISO_8859_7,
    ISO_8859_8,
    ISO_8859_10,
    ISO_8859_13,
    ISO_8859_14,
    ISO_8859_16,
    MACINTOSH,
];

/// The form in which `shown` was read from the file that we read as `text` in `form`. The editor's
/// text may have edits, so the form is the one that gives the most of its words that are not in ASCII.
pub(super) fn form_shown(text: &str, form: Form, shown: &str) -> Form {
    let is_certain = form != Form::Plain && !form.is_legacy();
    if is_certain || text == shown || text.is_ascii() || shown.is_ascii() {
        return form;
    }
    let Some(bytes) = form.encode(text) else { return form };
    let (lines, known) = (sample(&bytes), foreign_words(shown));
    // How many words of this reading the editor shows, and how many it does not.
    let agreement = |charset: Charset| {
        let text = charset.decode(&lines).unwrap_or_default();
        let words = foreign_words(&text);
        let found = words.iter().filter(|word| known.contains(*word)).count();
        (found, words.len() - found)
    };
    let (mut best, mut score) = (form, agreement(form.charset()));
    let is_utf8 = form == Form::Plain;
    for charset in ENCODINGS.into_iter().map(Charset::Standard).chain([Charset::Latin1]) {
        if score.0 > 0 && score.1 == 0 {
            break;
        }
        let (found, missing) = agreement(charset);
        if found > score.0 && found >= missing {
            (best, score) = (Form::Shown { charset, is_utf8 }, (found, missing));
        }
    }
    // With one character for each byte, the editor has read a code page that is not known here.
    let foreign_bytes = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    let is_bytewise = shown.chars().filter(|it| !it.is_ascii()).count() == foreign_bytes;
    if score.0 < score.1 && is_bytewise && !is_utf8 {
        return Form::Shown { charset: Charset::Unknown, is_utf8 };
    }
    best
}

fn foreign_words(text: &str) -> FxHashSet<&str> {
    text.split(|it: char| it.is_ascii()).filter(|word| !word.is_empty()).collect()
}

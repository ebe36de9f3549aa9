//! Reads `grammars/scanners.toml`, and finds in a text what a scanner must not be given.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

static BY_LANGUAGE: LazyLock<BTreeMap<String, Hazards>> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../grammars/scanners.toml")).expect("scanners.toml is valid")
});

/// The weak spots of one scanner. `grammars/scanners.toml` explains the fields.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Hazards {
    pub most_state_bytes: Option<usize>,
    longest_runs: BTreeMap<String, usize>,
    most_occurrences: BTreeMap<String, usize>,
    only_ascii: Option<OnlyAscii>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OnlyAscii {
    after: char,
    past: String,
    filler: char,
}

impl Hazards {
    pub(in crate::syntax) fn of(language: &str) -> &'static Self {
        static NONE: LazyLock<Hazards> = LazyLock::new(Hazards::default);
        BY_LANGUAGE.get(language).unwrap_or(&NONE)
    }

    /// Whether the text has more of something than the scanner can count or recurse on.
    pub(in crate::syntax) fn rule_out(&self, text: &str) -> bool {
        let is_too_long = |(signs, &most): (&String, _)| has_longer_run(text, signs, most);
        let is_too_frequent = |(opener, &most): (&String, &usize)| {
            text.len() > most && text.matches(opener).nth(most).is_some()
        };
        self.longest_runs.iter().any(is_too_long)
            || self.most_occurrences.iter().any(is_too_frequent)
    }

    /// The text with a filler for each character that the scanner cannot look up. Offsets are kept.
    pub(in crate::syntax) fn defused<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let Some(OnlyAscii { after, past, filler }) = &self.only_ascii else { return text.into() };
        let mut shown = String::new();
        for (at, opener) in text.match_indices(*after) {
            let rest = text[at + opener.len()..].trim_start_matches(|it| past.contains(it));
            if let Some(wide) = rest.chars().next().filter(|it| !it.is_ascii()) {
                shown.push_str(&text[shown.len()..text.len() - rest.len()]);
                shown.extend(std::iter::repeat_n(filler, wide.len_utf8()));
            }
        }
        if shown.is_empty() {
            return text.into();
        }
        shown.push_str(&text[shown.len()..]);
        shown.into()
    }
}

/// Whether more than `most` of `signs` stand in a row. Such a run covers one of every `most` bytes,
/// so only those are looked at.
fn has_longer_run(text: &str, signs: &str, most: usize) -> bool {
    let bytes = text.as_bytes();
    let is_sign = |byte: &&u8| signs.as_bytes().contains(byte);
    (most..bytes.len()).step_by(most).any(|at| {
        let (before, after) = bytes.split_at(at);
        before.iter().rev().take_while(is_sign).count() + after.iter().take_while(is_sign).count()
            > most
    })
}

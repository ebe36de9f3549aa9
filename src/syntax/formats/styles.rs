//! Finds the elements whose blanks a page's own style sheet keeps.
//!
//! ```text
//! .log p { white-space: pre }      every blank counts in each tag that has the word `p`
//! ```

use rustc_hash::FxHashSet;

use super::rules::Elements;
use crate::syntax::MARKS;

#[derive(Default)]
pub(super) struct KeptBlanks<'a> {
    /// The names of the elements, classes and ids that such rules select.
    names: FxHashSet<&'a str>,
    /// A selector names none, so it may select any element.
    is_everywhere: bool,
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    let is_in_name = |it: char| it.is_alphanumeric() || it == '-' || it == '_';
    text.split(move |it| !is_in_name(it)).filter(|it| !it.is_empty())
}

impl<'a> KeptBlanks<'a> {
    pub(super) fn add_sheet(&mut self, sheet: &'a str, rules: &Elements) {
        if !rules.blank_properties.iter().any(|it| sheet.contains(it)) {
            return;
        }
        let (layout, mut heads) = (&MARKS.layout, Vec::new());
        let enders = [&layout.block_opener, &layout.block_closer, &MARKS.terminator];
        for part in sheet.split_inclusive(|sign| enders.iter().any(|it| it.contains(sign))) {
            if let Some(head) = part.strip_suffix(&layout.block_opener) {
                heads.push(head);
                continue;
            }
            let keeps_blanks = rules.blank_properties.iter().any(|it| part.contains(it))
                && !names(part).last().is_some_and(|it| rules.collapsing_values.contains(it));
            if keeps_blanks {
                self.add_selectors(heads.last().unwrap_or(&""), rules);
            }
            if part.ends_with(&layout.block_closer) {
                heads.pop();
            }
        }
    }

    fn add_selectors(&mut self, head: &'a str, rules: &Elements) {
        for selector in head.split(&MARKS.separator) {
            let last = selector.split_ascii_whitespace().next_back().unwrap_or_default();
            let starts_name = |it: char| it.is_alphabetic() || rules.name_signs.contains(it);
            self.is_everywhere |= !last.starts_with(starts_name)
                || !selector.trim_ascii_start().starts_with(starts_name);
            self.names.extend(names(last));
        }
    }

    pub(super) fn holds_for(&self, start_tag: &str) -> bool {
        self.is_everywhere
            || !self.names.is_empty() && names(start_tag).any(|it| self.names.contains(it))
    }
}

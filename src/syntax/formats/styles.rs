//! Finds the elements whose blanks a page's own style sheet keeps.
//!
//! ```text
//! .log p { white-space: pre }      every blank counts in each tag that has the word `p`
//! ```

use rustc_hash::FxHashSet;

use super::rules::Elements;
use crate::syntax::MARKS;

#[derive(Default)]
pub(super) struct KeptBlanks {
    /// The names of the elements, classes and ids that such rules select, in lower case.
    names: FxHashSet<String>,
    /// A selector is not understood, so it may select any element.
    is_everywhere: bool,
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    let is_in_name = |it: char| it.is_alphanumeric() || it == '-' || it == '_';
    text.split(move |it| !is_in_name(it)).filter(|it| !it.is_empty())
}

impl KeptBlanks {
    pub(super) fn add_sheet(&mut self, sheet: &str, rules: &Elements) {
        let (sheet, layout, mut heads) = (sheet.to_ascii_lowercase(), &MARKS.layout, Vec::new());
        let keeps_blanks = |line: &str| {
            rules.blank_properties.iter().any(|it| line.contains(it))
                && !names(line).any(|it| rules.collapsing_values.contains(it))
        };
        if !rules.blank_properties.iter().any(|it| sheet.contains(it)) {
            return;
        }
        let enders = [&layout.block_opener, &layout.block_closer, &MARKS.terminator];
        for part in sheet.split_inclusive(|sign| enders.iter().any(|it| it.contains(sign))) {
            if let Some(head) = part.strip_suffix(&layout.block_opener) {
                heads.push(Some(head));
                continue;
            }
            if part.lines().any(keeps_blanks) {
                match heads.last_mut() {
                    Some(head) => head.take().into_iter().for_each(|it| self.add_head(it, rules)),
                    None => self.is_everywhere = true,
                }
            }
            if part.ends_with(&layout.block_closer) {
                heads.pop();
            }
        }
    }

    fn add_head(&mut self, head: &str, rules: &Elements) {
        // A comment before the rule is no part of its selectors.
        let head = head.rsplit(&MARKS.comments.block_closer).next().unwrap_or_default();
        let starts_name = |it: char| it.is_alphabetic() || rules.name_signs.contains(it);
        for selector in head.split(&MARKS.separator) {
            let last = selector.split_ascii_whitespace().next_back().unwrap_or_default();
            self.is_everywhere |= !last.starts_with(starts_name)
                || !selector.trim_ascii_start().starts_with(starts_name)
                || selector.contains(&MARKS.group_opener) && !last.contains(&MARKS.group_opener)
                || rules.implied.contains(last);
            self.names.extend(names(last).map(str::to_owned));
        }
    }

    pub(super) fn holds_for(&self, start_tag: &str) -> bool {
        self.is_everywhere
            || !self.names.is_empty()
                && names(&start_tag.to_ascii_lowercase()).any(|it| self.names.contains(it))
    }
}

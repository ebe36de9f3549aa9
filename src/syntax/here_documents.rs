//! Finds here-documents by the rules of their language, without its grammar.
//!
//! ```text
//! sort <<END | head      The grammars end a here-document too early, or reject what follows its
//!   END                  opener. Here only the last line ends it.
//! END
//! ```

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::MARKS;

/// Bash allows 16 on a line. The limit keeps a long line of shifts from taking quadratic time.
const MOST_ON_A_LINE: usize = 32;

/// The table `[traits.here_documents]` of a language's `rules.toml`.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct HereDocuments {
    opener: String,
    /// After the opener, one of these allows `indentation` before the end word.
    indenters: Vec<char>,
    indentation: Vec<char>,
    /// With one of these in the opener's word, the text has no escapes and no code.
    raw_quotes: Vec<char>,
    comment: char,
    /// In a shell, the word is any text up to a blank or one of these, and the here-document starts
    /// after the lines that backslashes join. Elsewhere the word is a name or a string.
    word_enders: Option<String>,
    /// What the grammar is shown for an opener that it would misread. The last sign is repeated.
    #[serde(default)]
    stand_in: String,
    /// The grammar reads the rest of an opener's line only if it starts with a key, and has none of the
    /// signs of its value. Without the table, it reads any.
    tails: Option<BTreeMap<String, String>>,
}

/// The here-documents that one line opens.
pub(super) struct Group<'a> {
    line: Range<usize>,
    pub documents: Vec<HereDocument<'a>>,
}

pub(super) struct HereDocument<'a> {
    /// From the opener to the end of its word.
    pub opener: Range<usize>,
    /// From the start of the first line to the end of the end word.
    pub body: Range<usize>,
    /// If no line ends it, the body is the rest of the file.
    pub is_closed: bool,
    word: String,
    text: &'a str,
    manner: Manner,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Manner {
    may_be_indented: bool,
    is_raw: bool,
}

impl HereDocuments {
    /// `is_code` gets the start of a line and an offset in it, and says whether an opener counts there.
    pub(super) fn find<'a>(
        &self,
        text: &'a str,
        is_code: impl Fn(usize, usize) -> bool,
    ) -> Vec<Group<'a>> {
        let (mut groups, mut from) = (Vec::new(), 0);
        let mut end_words = FxHashMap::default();
        while let Some(first) = text[from..].find(&self.opener).map(|at| from + at) {
            let line = text[..first].rfind('\n').map_or(0, |at| at + 1)..self.line_end(text, first);
            let mut documents = Vec::new();
            from = after_line(text, line.end);
            for (at, _) in text[line.clone()].match_indices(&self.opener).take(MOST_ON_A_LINE) {
                let start = line.start + at;
                let Some((length, word, manner)) = self.opener(&text[line.clone()], at) else {
                    continue;
                };
                if !is_code(line.start, start) {
                    continue;
                }
                let ends = end_words.entry(manner).or_insert_with(|| self.end_words(text, manner));
                let ends: &[usize] = ends.get(word.as_str()).map_or(&[], Vec::as_slice);
                let end = ends.get(ends.partition_point(|&end| end < from)).copied();
                let (opener, body) = (start..start + length, from..end.unwrap_or(text.len()));
                from = end.map_or(from, |end| after_line(text, end));
                let (text, is_closed) = (&text[body.clone()], end.is_some());
                documents.push(HereDocument { opener, body, is_closed, word, text, manner });
            }
            groups.push(Group { line, documents });
        }
        groups
    }

    fn line_end(&self, text: &str, mut from: usize) -> usize {
        loop {
            let end = text[from..].find('\n').map_or(text.len(), |at| from + at);
            if self.word_enders.is_none() || end == text.len() || !is_joined(&text[from..end]) {
                return end;
            }
            from = end + 1;
        }
    }

    /// The length of the opener at `at` with its word, and that word without its quotes.
    fn opener(&self, line: &str, at: usize) -> Option<(usize, String, Manner)> {
        let is_same_sign = |it: char| self.opener.contains(it);
        let after = &line[at + self.opener.len()..];
        if line[..at].ends_with(is_same_sign) || after.starts_with(is_same_sign) {
            return None;
        }
        let mut rest = after.strip_prefix(&self.indenters[..]).unwrap_or(after);
        let may_be_indented = rest.len() < after.len();
        if self.word_enders.is_some() {
            rest = rest.trim_start_matches([' ', '\t']);
        }
        let (length, word) = self.word(rest).filter(|(length, _)| *length > 0)?;
        let is_raw = rest[..length].contains(&self.raw_quotes[..]);
        Some((line.len() - at - rest.len() + length, word, Manner { may_be_indented, is_raw }))
    }

    /// `None` if a quote in the word is never closed.
    fn word(&self, text: &str) -> Option<(usize, String)> {
        let (mut word, mut quote, mut signs) = (String::new(), None, text.char_indices());
        while let Some((at, sign)) = signs.next() {
            let is_quote = MARKS.has_quote(sign.encode_utf8(&mut [0; 4]));
            let ends_word = match &self.word_enders {
                Some(enders) => sign.is_ascii_whitespace() || enders.contains(sign),
                None if is_quote => at > 0,
                None => sign.is_ascii() && !sign.is_ascii_alphanumeric() && sign != '_',
            };
            match quote {
                Some(open) if open != sign => word.push(sign),
                Some(_) if self.word_enders.is_none() => return Some((at + 1, word)),
                Some(_) => quote = None,
                None if ends_word => return Some((at, word)),
                None if is_quote => quote = Some(sign),
                None if sign == MARKS.strings.escape => word.push(signs.next()?.1),
                None => word.push(sign),
            }
        }
        quote.is_none().then_some((text.len(), word))
    }

    /// For each line that could end a here-document, the offsets at which such a line ends.
    fn end_words<'a>(&self, text: &'a str, manner: Manner) -> FxHashMap<&'a str, Vec<usize>> {
        let (mut ends, mut start) = (FxHashMap::<_, Vec<_>>::default(), 0);
        let mut follows_joiner = false;
        for whole in text.split_inclusive('\n') {
            let line = whole.trim_end_matches(['\n', '\r']);
            let indentation = if manner.may_be_indented { &self.indentation[..] } else { &[] };
            if manner.is_raw || !follows_joiner {
                let word = line.trim_start_matches(indentation);
                ends.entry(word).or_default().push(start + line.len());
            }
            (start, follows_joiner) = (start + whole.len(), is_joined(line));
        }
        ends
    }

    /// The here-documents that the grammar is not known to read rightly.
    pub(super) fn unusual<'a>(&self, text: &'a str) -> Vec<HereDocument<'a>> {
        let mut unusual = Vec::new();
        if self.stand_in.is_empty() {
            return unusual;
        }
        for mut group in self.find(text, |line, at| self.ends_in_code(&text[line..at])) {
            group.documents.retain(|it| it.is_closed);
            let is_usual = |it: &HereDocument| {
                self.has_usual_line(text, &group.line, it) && self.has_usual_body(it)
            };
            if !group.documents.iter().all(is_usual) {
                unusual.append(&mut group.documents);
            }
        }
        unusual
    }

    /// The parts of an opener, each with the sign that the grammar is shown for it.
    pub(super) fn stand_in(&self, opener: &Range<usize>) -> Vec<(Range<usize>, u8)> {
        let part = |(start, sign): (usize, u8)| {
            let is_last = start + 1 == opener.start + self.stand_in.len();
            (start..if is_last { opener.end } else { start + 1 }, sign)
        };
        opener.clone().zip(self.stand_in.bytes()).map(part).collect()
    }

    /// Whether the start of a line leaves no comment open, and no string but one with code in it.
    fn ends_in_code(&self, start: &str) -> bool {
        let (mut quote, mut has_code, mut last) = (None, false, ' ');
        for sign in start.chars() {
            let mut buffer = [0; 4];
            let token = sign.encode_utf8(&mut buffer);
            match quote {
                _ if last == MARKS.strings.escape => {}
                None if sign == self.comment && last.is_ascii_whitespace() => return false,
                None if MARKS.has_quote(token) => (quote, has_code) = (Some(sign), false),
                Some(open) if open == sign => quote = None,
                _ => has_code |= MARKS.depth_change(token) > 0,
            }
            last = sign;
        }
        quote.is_none() || has_code
    }

    fn has_usual_line(&self, text: &str, line: &Range<usize>, document: &HereDocument) -> bool {
        let Some(tails) = &self.tails else { return true };
        let (opener, word) = (&text[document.opener.clone()], &document.word);
        let tail = &text[document.opener.end..line.end];
        let fits = |(start, forbidden): (&String, &String)| {
            let rest = tail.trim_ascii_start().strip_prefix(start);
            tail.starts_with(' ') && rest.is_some_and(|it| !it.contains(|c| forbidden.contains(c)))
        };
        let written = opener[self.opener.len()..].trim_start_matches(&self.indenters[..]);
        !text[line.start..document.opener.start].trim_ascii().is_empty()
            && MARKS.unquoted(written.trim_ascii()).trim_start_matches(MARKS.strings.escape) == word
            && (tail.trim_ascii().is_empty() || tails.iter().any(fits))
    }

    /// The grammars take some lines for the end that only look like it, and confuse nested openers.
    fn has_usual_body(&self, HereDocument { word, text, manner, .. }: &HereDocument) -> bool {
        let mut lines = text.lines().rev().skip(1).map(str::trim_ascii).peekable();
        let mut after_openers = text.split(&self.opener).skip(1);
        !word.is_empty()
            && word.is_ascii()
            && !lines.peek().is_some_and(|last| is_joined(last))
            && !lines.any(|line| line.starts_with(word) || line.ends_with(word))
            && (manner.is_raw || after_openers.all(|it| it.starts_with(' ')))
    }
}

/// Whether a line ends in a backslash that no other escapes.
pub(super) fn is_joined(line: &str) -> bool {
    let signs = line.trim_end_matches('\r').chars().rev();
    signs.take_while(|&it| it == MARKS.strings.escape).count() % 2 == 1
}

fn after_line(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |it| at + it + 1)
}

//! Finds the value of a string that is written in several pieces, or with other quotes.
//!
//! ```text
//! "it's " f"{late}"      f'it\'s {late}'      one value; the quotes, the `f` and the `\` only spell it
//! Signed in as{" "}      Signed in as␣        the same in markup
//! ```

use std::ops::Range;

use super::{MARKS, Roles, SyntaxTree, unify_line_breaks};
use crate::tree::NodeId;

/// A string, taken apart.
#[derive(Default)]
pub(crate) struct Spelled {
    /// What two strings share exactly when they have the same value.
    pub value: Value,
    /// The bytes that are no part of the value, in order.
    pub marks: Vec<Range<usize>>,
}

#[derive(Default, PartialEq, Eq)]
pub(crate) struct Value {
    text: String,
    /// The prefix that all pieces share, and their quote where that counts. Markup has none.
    manner: Option<String>,
    has_code: bool,
}

impl SyntaxTree {
    /// Whether `node` is text in markup, or stands for a blank there.
    pub(crate) fn is_markup_text(&self, node: NodeId) -> bool {
        self.is(node, Roles::FLOWED_TEXT) && self.is_leaf(node) || self.is_spelled_blank(node)
    }

    fn is_spelled_blank(&self, node: NodeId) -> bool {
        let inner = NodeId(node.0 + 2);
        self.is(node, Roles::AMID_TEXT)
            && self.children(node).count() + 1 == self.size(node)
            && self.children(node).count() == 3
            && self.is(inner, Roles::EITHER_QUOTE)
            && self.weight(inner) == 2
            && MARKS.unquoted(self.text(inner)) == " "
    }

    /// One string, or a run of text in markup. `None` for anything else, and in doubt.
    pub(crate) fn spelled(&self, nodes: &[NodeId]) -> Option<Spelled> {
        let mut found = Spelled::default();
        if nodes.iter().all(|&it| self.is_markup_text(it)) {
            for &node in nodes {
                let is_text = self.is_leaf(node);
                found.value.text.push_str(&if is_text { self.meaning(node) } else { " ".into() });
                found.marks.extend((!is_text).then(|| self.range(node)));
            }
            return Some(found);
        }
        let &[node] = nodes else { return None };
        let pieces = match self.is(node, Roles::JOINS_STRINGS) {
            true => self.children(node).filter(|&it| !self.is_idle(it)).collect(),
            false => vec![node],
        };
        let mut has_plain_braces = false;
        for (number, &piece) in pieces.iter().enumerate() {
            // A macro among the pieces stands for some string, and no text has this byte.
            if piece != node && self.is(piece, Roles::IDENTIFIER) {
                found.value.text.extend(["\0", self.text(piece), "\0"]);
                continue;
            }
            let (body, has_code) = self.add_piece(piece, &mut found)?;
            has_plain_braces |= !has_code && MARKS.has_braces(body);
            found.value.has_code |= has_code;
            (number + 1 == pieces.len() || !ends_in_open_escape(body)).then_some(())?;
        }
        found
            .marks
            .extend(self.children(node).filter(|&it| self.is_idle(it)).map(|it| self.range(it)));
        // Where two pieces meet, they might spell the start of some code.
        let signs = &self.at_home(node).0.language().rules().traits.interpolators;
        let may_gain_code =
            pieces.len() > 1 && signs.iter().any(|it| found.value.text.contains(it));
        (!(has_plain_braces && found.value.has_code || may_gain_code)).then_some(found)
    }

    /// Returns the text between its quotes, and whether its prefix lets it hold code.
    fn add_piece(&self, piece: NodeId, found: &mut Spelled) -> Option<(&str, bool)> {
        let (rules, strings) = (self.at_home(piece).0.language().rules(), &MARKS.strings);
        let (traits, has_either_quote) = (&rules.traits, self.is(piece, Roles::EITHER_QUOTE));
        // Of any other string, the rules do not say what a backslash or a long quote does in it.
        let is_plain = self.is(piece, Roles::STRING)
            && !self.is(piece, Roles::PLAIN_QUOTES | Roles::BROKEN)
            && (has_either_quote || rules.assigned.contains(Roles::JOINS_STRINGS));
        is_plain.then_some(())?;
        let (text, Range { start, end }) = (self.text(piece), self.range(piece));
        let quotes = [strings.usual_quote, strings.other_quote];
        let prefix = text[..text.find(quotes)?].to_owned();
        let quote = text[prefix.len()..].chars().next()?;
        let has_one_prefix = prefix.chars().all(|it| traits.string_prefixes.contains(&it));
        (has_one_prefix && text.ends_with(quote) && text.len() > prefix.len() + 1).then_some(())?;
        let body = MARKS.unquoted(text);
        let width = (text.len() - prefix.len()).checked_sub(body.len())? / 2;
        let body_start = start + prefix.len() + width;

        let mut manner = prefix.to_ascii_lowercase();
        let has_code = traits.format_prefix.is_some_and(|it| manner.contains(it));
        let is_raw = traits.raw_prefix.is_some_and(|it| manner.contains(it));
        manner.retain(|it| Some(it) != traits.format_prefix);
        manner.extend((!has_either_quote).then_some(quote));
        // Long quotes may treat a line break otherwise than short ones.
        manner.extend((width > 1 && body.contains(['\n', '\r'])).then_some('\n'));
        (*found.value.manner.get_or_insert_with(|| manner.clone()) == manner).then_some(())?;

        found.marks.push(start..body_start);
        let (mut kept, mut characters) = (String::new(), body.char_indices());
        let mut depth = 0;
        while let Some((at, character)) = characters.next() {
            if has_code && MARKS.has_braces(character.encode_utf8(&mut [0; 4])) {
                depth += MARKS.depth_change(character.encode_utf8(&mut [0; 4]));
            }
            let escaped = (character == strings.escape).then(|| characters.next()).flatten();
            match escaped {
                Some((_, next))
                    if !is_raw && has_either_quote && depth == 0 && quotes.contains(&next) =>
                {
                    found.marks.push(body_start + at..body_start + at + 1);
                }
                _ => kept.push(character),
            }
            kept.extend(escaped.map(|(_, next)| next));
        }
        found.value.text.push_str(&unify_line_breaks(&kept));
        found.marks.push(end - width..end);
        Some((body, has_code))
    }
}

/// Whether a digit after this text would become a part of its last escape, as in `"\1" "2"`.
fn ends_in_open_escape(body: &str) -> bool {
    let Some((_, escape)) = body.rsplit_once(MARKS.strings.escape) else { return false };
    let mut digits = escape.chars().skip(1).peekable();
    let has_digits = digits.peek().is_some() || escape.starts_with(|it: char| it.is_ascii_digit());
    has_digits && digits.all(|it| it.is_ascii_hexdigit())
}

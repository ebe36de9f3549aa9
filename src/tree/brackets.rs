//! Bracket notation, `{a{b}{c}}{d}`: reading and printing.

use super::{Forest, ForestBuilder, Labels};

/// Text that is not a forest in bracket notation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {problem}")]
#[non_exhaustive]
pub struct BracketError {
    /// The line of the fault, from 1.
    pub line: usize,
    /// Its column in characters, from 1.
    pub column: usize,
    problem: &'static str,
}

impl BracketError {
    fn new(text: &str, byte: usize, problem: &'static str) -> Self {
        let before = &text[..byte];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.matches('\n').count() + 1;
        Self { line, column: before[line_start..].chars().count() + 1, problem }
    }
}

/// Where a node stands in the text: from its `{` to just past its `}`.
pub(crate) type Span = std::ops::Range<usize>;

impl Forest {
    /// Reads bracket notation: a node is `{`, its label, its children and `}`.
    ///
    /// In a label, `\{`, `\}` and `\\` stand for those characters. Blanks after a `}` mean nothing,
    /// and nor do those at the end of a label from a line break on, so a tree may be indented.
    ///
    /// ```
    /// use treelens::tree::{Forest, Labels};
    ///
    /// let mut labels = Labels::new();
    /// let forest = Forest::from_brackets("{a{b}{c}} {d}", &mut labels)?;
    /// assert_eq!((forest.len(), forest.roots().count()), (4, 2));
    /// assert_eq!(forest.to_brackets(&labels), "{a{b}{c}}{d}");
    /// # Ok::<(), treelens::tree::BracketError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The brackets do not balance, or there is text outside a label.
    pub fn from_brackets(text: &str, labels: &mut Labels) -> Result<Self, BracketError> {
        Self::from_brackets_with_spans(text, labels).map(|(forest, _)| forest)
    }

    /// Also gives the span of each node.
    pub(crate) fn from_brackets_with_spans(
        text: &str,
        labels: &mut Labels,
    ) -> Result<(Self, Vec<Span>), BracketError> {
        let (mut builder, mut spans, mut open) =
            (ForestBuilder::new(), Vec::<Span>::new(), Vec::new());
        let (mut at, mut unescaped) = (0, String::new());
        let fail = |at, problem| Err(BracketError::new(text, at, problem));
        while let Some(&byte) = text.as_bytes().get(at) {
            match byte {
                b'{' => {
                    open.push(spans.len());
                    spans.push(at..at);
                    let (label, length) = read_label(&text[at + 1..], &mut unescaped);
                    builder.open(labels.intern(label));
                    at += length;
                }
                b'}' => {
                    let Some(node) = open.pop() else {
                        return fail(
                            at,
                            r"this `}` closes nothing; remove it, or write `\}` in a label",
                        );
                    };
                    spans[node].end = at + 1;
                    builder.close();
                }
                _ if byte.is_ascii_whitespace() => {}
                _ => {
                    return fail(
                        at,
                        "text outside a label; a node is written `{label{child}{child}}`",
                    );
                }
            }
            at += 1;
        }
        match open.pop() {
            Some(node) => fail(
                spans[node].start,
                r"this `{` is never closed; add a `}`, or write `\{` in a label",
            ),
            None => Ok((builder.finish(), spans)),
        }
    }

    /// Prints bracket notation. A label that is not in `labels` is printed as its number.
    pub fn to_brackets(&self, labels: &Labels) -> String {
        let (mut text, mut ends) = (String::new(), Vec::new());
        for node in self.nodes() {
            text.push('{');
            match labels.text(self.label(node)) {
                Some(label) => write_label(label, &mut text),
                None => text.push_str(&self.label(node).0.to_string()),
            }
            ends.push(self.after(node).0);
            while ends.pop_if(|end| *end == node.0 + 1).is_some() {
                text.push('}');
            }
        }
        text
    }
}

/// What a backslash escapes. Before anything else it stands for itself.
fn is_escaped(character: char) -> bool {
    matches!(character, '{' | '}' | '\\' | '\n' | '\r')
}

/// The label at the start of `text`, and how many bytes it takes there.
fn read_label<'a>(text: &'a str, unescaped: &'a mut String) -> (&'a str, usize) {
    let plain = text.bytes().position(|byte| is_escaped(byte.into())).unwrap_or(text.len());
    if text[plain..].starts_with(['{', '}']) {
        return (&text[..plain], plain);
    }
    unescaped.clear();
    let (mut characters, mut layout) = (text.char_indices().peekable(), None);
    while let Some((_, mut character)) = characters.next_if(|&(_, next)| !matches!(next, '{' | '}'))
    {
        if matches!(character, '\n' | '\r') {
            layout.get_or_insert(unescaped.len());
        } else if !character.is_ascii_whitespace() {
            layout = None;
        }
        if character == '\\' {
            character =
                characters.next_if(|&(_, next)| is_escaped(next)).map_or('\\', |(_, next)| next);
        }
        unescaped.push(character);
    }
    (
        &unescaped[..layout.unwrap_or(unescaped.len())],
        characters.peek().map_or(text.len(), |&(at, _)| at),
    )
}

fn write_label(label: &str, text: &mut String) {
    for character in label.chars() {
        if is_escaped(character) {
            text.push('\\');
        }
        text.push(character);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(text: &str, expected: &str) {
        let mut labels = Labels::new();
        let printed = match Forest::from_brackets(text, &mut labels) {
            Ok(forest) => forest.to_brackets(&labels),
            Err(error) => error.to_string(),
        };
        assert_eq!(printed, expected);
    }

    #[test]
    fn reads_and_prints() {
        check("", "");
        check("{}", "{}");
        check(" {a{b} {c}}\r\n{d}\n", "{a{b}{c}}{d}");
        check("{a\r\n  {b c }\n  {é}\n}", "{a{b c }{é}}");
        check(r"{\{{\}}{\\}{\n}}", r"{\{{\}}{\\}{\\n}}");
    }

    #[test]
    fn errors_say_where_and_what_to_do() {
        check(
            "{é}}",
            r"line 1, column 4: this `}` closes nothing; remove it, or write `\}` in a label",
        );
        check(
            "{a}\n{b{c}",
            r"line 2, column 1: this `{` is never closed; add a `}`, or write `\{` in a label",
        );
        check(
            r"{a\",
            r"line 1, column 1: this `{` is never closed; add a `}`, or write `\{` in a label",
        );
        check(
            "{a{b}é}",
            "line 1, column 6: text outside a label; a node is written `{label{child}{child}}`",
        );
    }

    #[test]
    fn any_label_survives_printing_and_any_text_is_answered() {
        let mut rng = fastrand::Rng::with_seed(1);
        let alphabet = ['{', '}', '\\', '\n', '\r', ' ', 'a', 'é'];
        for _ in 0..5000 {
            let text: String =
                (0..rng.usize(..8)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
            let (mut labels, mut builder) = (Labels::new(), ForestBuilder::new());
            builder.open(labels.intern(&text));
            builder.leaf(labels.intern(&text));
            let read = Forest::from_brackets(&text, &mut labels);
            for forest in read.into_iter().chain([builder.finish()]) {
                assert_eq!(
                    Forest::from_brackets(&forest.to_brackets(&labels), &mut labels),
                    Ok(forest)
                );
            }
        }
    }
}

//! The punctuation, quotes and comment markers that languages share, from `grammars/marks.toml`.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use serde::Deserialize;

pub(crate) static MARKS: LazyLock<Marks> = LazyLock::new(|| {
    toml::from_str(include_str!("../../grammars/marks.toml")).expect("marks.toml is valid")
});

/// The file explains each field.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Marks {
    pub punctuation: FxHashSet<String>,
    pub brackets: FxHashSet<String>,
    pub commonplace: FxHashSet<String>,
    pub selectors: FxHashSet<String>,
    pub path_separator: String,
    bracket_pairs: Vec<[char; 2]>,
    pub terminator: String,
    pub separator: String,
    pub group_opener: String,
    pub type_parameters_opener: String,
    pub assigner: String,
    pub updaters: FxHashSet<String>,
    pub arrow: String,
    pub digit_separator: char,
    pub placeholder: String,
    pub key_separators: FxHashSet<String>,
    pub(super) alias_word: String,
    pub(super) accessors: FxHashSet<String>,
    associative: Vec<[String; 2]>,
    pub source_folders: FxHashSet<String>,
    pub modules: ModuleMarks,
    pub packages_folder: String,
    pub scope_prefix: char,
    pub(super) strings: StringMarks,
    pub header: HeaderMarks,
    pub(super) layout: LayoutMarks,
    pub(super) comments: CommentMarks,
    pub(super) names: NameMarks,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ModuleMarks {
    pub separators: FxHashSet<String>,
    pub visibility: FxHashSet<String>,
    pub exporters: FxHashSet<String>,
    pub declarers: FxHashSet<String>,
    pub opening_tags: FxHashSet<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StringMarks {
    quotes: Vec<char>,
    pub long_quotes: Vec<String>,
    guard: char,
    pub escape: char,
    escapable_quotes: Vec<char>,
    format_opener: char,
    format_argument: char,
    interpolation_opener: char,
    pub usual_quote: char,
    pub other_quote: char,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct HeaderMarks {
    pub line_comments: Vec<char>,
    pub block_comments: Vec<[String; 2]>,
    pub line_documentation: Vec<String>,
    pub block_documentation: Vec<[String; 2]>,
    pub about_file: String,
    pub generated: Vec<String>,
    pub lead: FxHashSet<String>,
    pub sequel: FxHashSet<String>,
    pub warnings: Vec<String>,
    pub tags: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LayoutMarks {
    pub block_opener: String,
    pub block_closer: String,
    pub line_joiner: String,
    pub list_openers: Vec<String>,
    pub list_closers: Vec<String>,
    pub lone_signs: Vec<char>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CommentMarks {
    pub marker_signs: Vec<char>,
    pub block_opener: String,
    pub block_closer: String,
    pub block_margin: String,
    pub tag: char,
    pub field: char,
    pub code_fence: String,
    pub shebang: String,
    pub inner_attribute: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct NameMarks {
    pub owner_separator: String,
    pub keyword_prefix: char,
}

impl Marks {
    /// 1 for an opening bracket, -1 for a closing one, and 0 for any other token.
    pub(crate) fn depth_change(&self, token: &str) -> isize {
        let mut characters = token.chars();
        let (Some(sign), None) = (characters.next(), characters.next()) else { return 0 };
        let is = |end: usize| isize::from(self.bracket_pairs.iter().any(|pair| pair[end] == sign));
        is(0) - is(1)
    }

    /// Whether `a outer (b inner c)` means the same without its brackets.
    pub(super) fn associates(&self, outer: &str, inner: &str) -> bool {
        self.associative.iter().any(|[first, second]| first == outer && second == inner)
    }

    /// A string without its prefix and its quotes.
    pub(crate) fn unquoted<'a>(&self, string: &'a str) -> &'a str {
        let StringMarks { quotes, long_quotes, guard, .. } = &self.strings;
        let Some(start) = string.find(&quotes[..]) else { return string };
        let quoted = string[start..].trim_end_matches(*guard);
        let encloses =
            |quote: &&String| quoted.len() >= 2 * quote.len() && quoted.starts_with(*quote);
        let width = long_quotes.iter().find(encloses).map_or(1, String::len);
        quoted.get(width..quoted.len().saturating_sub(width)).unwrap_or(string)
    }

    pub(super) fn has_quote(&self, text: &str) -> bool {
        text.contains(&self.strings.quotes[..])
    }

    /// Whether an edit opens or closes a string or a comment without its other end.
    pub(super) fn is_lopsided(&self, removed: &str, typed: &str) -> bool {
        let CommentMarks { block_opener, block_closer, .. } = &self.comments;
        let odd_quotes = |text: &str| {
            Vec::from_iter(self.strings.quotes.iter().map(|&it| text.matches(it).count() % 2))
        };
        let open_comments = |text: &str| {
            text.matches(block_opener).count().wrapping_sub(text.matches(block_closer).count())
        };
        odd_quotes(removed) != odd_quotes(typed) || open_comments(removed) != open_comments(typed)
    }

    /// Whether some text would read otherwise in a string that holds code.
    pub(super) fn has_braces(&self, text: &str) -> bool {
        text.contains(&self.layout.block_opener) || text.contains(&self.layout.block_closer)
    }

    /// The lengths of the marks at the start and at the end of a later line of a block comment.
    pub(crate) fn block_margins(&self, comment: &str, line: &str) -> [usize; 2] {
        let CommentMarks { block_opener, block_closer, block_margin, .. } = &self.comments;
        let is_block = comment.starts_with(block_opener);
        let has_margin = line.starts_with(block_margin) && !line.starts_with(block_closer);
        let joiner = &self.layout.line_joiner;
        [(has_margin, block_margin), (line.ends_with(joiner), joiner)]
            .map(|(is_there, mark)| if is_block && is_there { mark.len() } else { 0 })
    }

    /// Whether some text of a string starts with an escaped quote.
    #[inline]
    pub(crate) fn is_escaped_quote(&self, text: &[u8]) -> bool {
        let &[first, second, ..] = text else { return false };
        char::from(first) == self.strings.escape
            && self.strings.escapable_quotes.contains(&second.into())
    }

    /// Whether a string could have code inside.
    #[inline]
    pub(super) fn may_interpolate(&self, string: &[u8]) -> bool {
        u8::try_from(self.strings.interpolation_opener).is_ok_and(|it| string.contains(&it))
    }

    /// Whether a word of a format string names a variable, given the text on either side of it.
    pub(crate) fn is_format_name(&self, before: &str, after: &str) -> bool {
        let StringMarks { format_opener, format_argument, .. } = self.strings;
        // A doubled opener stands for itself.
        let openers = before.chars().rev().take_while(|&it| it == format_opener).count();
        openers % 2 == 1 || after.starts_with(format_argument)
    }
}

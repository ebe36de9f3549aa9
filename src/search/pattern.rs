//! The pattern of a search, as it reads in the language of each file.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use memchr::memmem::Finder;

use super::fault::{Fault, Problem};
use super::labelled::{Labelled, holds_brackets, is_bracket_file};
use crate::syntax::{Document, Fragment, Language, ParseLimits};
use crate::tree::{Forest, Labels, NodeId};

/// Looking for more tokens than this in each file would cost as much as parsing it.
const MOST_TOKENS: usize = 256;

/// What to look for.
pub(crate) struct Query {
    pub document: Document,
    limits: ParseLimits,
    brackets: Option<Arc<Pattern>>,
    by_language: Vec<(&'static Language, OnceLock<Option<Arc<Pattern>>>)>,
}

/// A query as the forest that it is in one language.
pub(super) struct Pattern {
    pub forest: Forest,
    pub labels: Labels,
    text: String,
    /// For each node whose label is its text, where that is.
    own_ranges: Vec<Option<Range<usize>>>,
    pub is_broken: bool,
    /// Texts that a file must hold to have their labels, each with its count in the pattern.
    tokens: Vec<(Finder<'static>, u64)>,
}

impl Query {
    pub(crate) fn new(document: Document, limits: ParseLimits) -> Result<Self, Fault> {
        if document.text().trim().is_empty() {
            return Err(Fault::new(&document, Problem::EmptyPattern));
        }
        let mut brackets = None;
        if holds_brackets(&document) {
            let mut labels = Labels::new();
            match Labelled::new(document.read_as(None), &mut labels) {
                Ok(whole) => {
                    brackets =
                        Some(Arc::new(Pattern::new(&whole, 0..whole.forest.len(), labels, false)))
                }
                Err(fault) if is_bracket_file(document.path()) => return Err(fault),
                // Code may start with a brace too.
                Err(_) => {}
            }
        }
        let by_language = Language::all().map(|language| (language, OnceLock::new())).collect();
        Ok(Self { document, limits, brackets, by_language })
    }

    /// The pattern for files of a language, or for `.tree` files.
    pub(super) fn read_as(&self, language: Option<&'static Language>) -> Option<&Arc<Pattern>> {
        let Some(language) = language else { return self.brackets.as_ref() };
        if is_bracket_file(self.document.path()) {
            return None;
        }
        let (_, pattern) = self.by_language.iter().find(|(known, _)| *known == language)?;
        pattern.get_or_init(|| self.parse(language).map(Arc::new)).as_ref()
    }

    fn parse(&self, language: &'static Language) -> Option<Pattern> {
        let Fragment { document, nodes, is_broken } =
            Fragment::parse(self.document.text(), language, self.limits)?;
        let mut labels = Labels::new();
        let whole = Labelled::new(document, &mut labels).ok()?;
        Some(Pattern::new(&whole, nodes.start.index()..nodes.end.index(), labels, is_broken))
    }

    /// Whether to search the files of a language that are found in a folder.
    pub(crate) fn suits(&self, language: Option<&'static Language>) -> bool {
        match (self.document.language(), language) {
            (Some(ours), Some(theirs)) => ours.is_akin(theirs),
            // Nearly any text is valid in some format for data.
            (None, Some(theirs)) => {
                theirs.is_code() && self.read_as(language).is_some_and(|pattern| !pattern.is_broken)
            }
            (_, None) => self.brackets.is_some(),
        }
    }
}

impl Pattern {
    fn new(whole: &Labelled, nodes: Range<usize>, labels: Labels, is_broken: bool) -> Self {
        let forest = whole.forest.slice(nodes.clone());
        let own_ranges: Vec<_> = nodes.map(|node| whole.own_range(NodeId(node as u32))).collect();
        let tokens = forest.nodes().filter(|node| own_ranges[node.index()].is_some());
        let texts = tokens.filter_map(|node| labels.text(forest.label(node)));
        // Escapes, line endings and the names of inner nodes make labels that are not in the text.
        let mut texts: Vec<_> =
            texts.filter(|text| !text.contains(['\n', '\r', '\\', '{', '}', '<'])).collect();
        texts.sort_unstable();
        let count = |same: &[&str]| (Finder::new(same[0]).into_owned(), same.len() as u64);
        let tokens = texts.chunk_by(|a, b| a == b).take(MOST_TOKENS).map(count).collect();
        Self { forest, labels, text: whole.document.text().into(), own_ranges, is_broken, tokens }
    }

    pub(super) fn is_token(&self, node: NodeId) -> bool {
        self.own_ranges[node.index()].is_some()
    }

    /// The text from the first of some tokens to the last.
    pub(super) fn text_of(&self, tokens: &[NodeId]) -> &str {
        let range = |token: Option<&NodeId>| self.own_ranges[token?.index()].clone();
        range(tokens.first())
            .zip(range(tokens.last()))
            .map_or("", |(first, last)| &self.text[first.start..last.end])
    }

    /// A lower bound on the distance of any match in a text, without parsing it.
    pub(super) fn least_distance(&self, text: &str) -> u64 {
        self.tokens
            .iter()
            .filter(|(token, _)| token.find(text.as_bytes()).is_none())
            .map(|(_, count)| count)
            .sum()
    }
}

//! Where the blanks of a file mean something, although its tree does not show it.
//!
//! It is worked out only for a file whose blanks were edited, so that parsing pays nothing for it.

mod comments;
mod dialects;
mod flaws;
mod foreign;
mod macros;
mod spacing;
mod unparsed;
mod zones;

use std::ops::Range;

use self::zones::{Counts, Zones};
use super::{Document, Language, Roles, SyntaxTree, formats};

/// The ways in which the layout before a token can be unusual. Two versions agree only on the same.
#[derive(Clone, Copy)]
pub(crate) enum Flaw {
    /// The grammar accepts it, and the language does not.
    Invalid,
    /// A line ends within a statement, or none ends between two.
    LineBreak,
    /// Blanks follow what has to end its line.
    TrailingBlank,
    /// A backslash joins two lines with no blank between them, or has an empty line after it.
    Splice,
}

impl Flaw {
    pub(crate) const ALL: [Self; 4] =
        [Self::Invalid, Self::LineBreak, Self::TrailingBlank, Self::Splice];

    fn find(self, tree: &SyntaxTree) -> Vec<usize> {
        match self {
            Self::Splice => unparsed::splices(tree),
            // The rules of a format tell of its other blanks.
            _ if tree.is_format() => Vec::new(),
            Self::Invalid => flaws::find(tree),
            Self::LineBreak => spacing::unusual_breaks(tree),
            Self::TrailingBlank => spacing::trailing_blanks(tree),
        }
    }
}

/// What a file's language asks of its blanks.
pub(crate) struct Layout<'a> {
    text: &'a str,
    tree: &'a SyntaxTree,
    zones: Zones,
    flaws: Option<[Vec<usize>; Flaw::ALL.len()]>,
}

impl<'a> Layout<'a> {
    pub(crate) fn of(document: &'a Document, tree: &'a SyntaxTree) -> Self {
        let mut zones = Zones::default();
        comments::add_directives(tree, &mut zones);
        macros::add_blanks(tree, &mut zones);
        // Near an error, nobody can tell that a blank means nothing.
        tree.doubts().into_iter().for_each(|doubt| zones.add(Counts::Everything, doubt.range));
        add_odd_blanks(tree, &mut zones);
        spacing::add_blanks(tree, &mut zones);
        unparsed::add_data(tree, &mut zones);
        dialects::add_disputes(tree, &mut zones);
        foreign::add_foreign_parts(tree, &mut zones);
        let whole = 0..tree.source().len();
        if is_template(tree) {
            zones.add(Counts::Everything, whole);
        } else if has_records(document, tree) {
            zones.add(Counts::Lines, tree.range(SyntaxTree::ROOT));
        }
        let mut flaws = tree.errors_are_contained().then(|| Flaw::ALL.map(|it| it.find(tree)));
        for region in tree.regions.iter().filter(|it| !tree.is(it.root, Roles::EXACT)) {
            let inner = Self::of(document, &region.tree);
            zones.absorb(inner.zones, region.offset);
            for (ours, theirs) in flaws.iter_mut().flatten().zip(inner.flaws.iter().flatten()) {
                ours.extend(theirs.iter().map(|at| at + region.offset));
            }
        }
        Self { text: tree.source(), tree, zones: zones.finished(), flaws }
    }

    /// Whether it matters that the blanks and punctuation in `gap` are `theirs` in another version.
    pub(crate) fn tells_apart(
        &self,
        gap: Range<usize>,
        other: &Self,
        theirs: Range<usize>,
    ) -> bool {
        let sense = formats::sense(self.tree, &gap);
        if sense.is_none() || sense != formats::sense(other.tree, &theirs) {
            return true;
        }
        if spacing::starts_statement(self.tree, &gap)
            .zip(spacing::starts_statement(other.tree, &theirs))
            .is_some_and(|(ours, theirs)| ours != theirs)
        {
            return true;
        }
        Counts::ALL.into_iter().any(|counts| {
            (self.zones.cover(counts, &gap) || other.zones.cover(counts, &theirs))
                && counts.differ((self.text, gap.clone()), (other.text, theirs.clone()))
        })
    }

    /// Whether the blanks at the end of the file are a part of what it prints.
    pub(crate) fn prints_its_end(&self) -> bool {
        let last = self.tree.children(SyntaxTree::ROOT).last();
        last.is_some_and(|it| self.tree.is(it, Roles::VERBATIM))
    }

    /// Whether every blank in `gap` counts.
    pub(crate) fn is_exact(&self, gap: &Range<usize>) -> bool {
        self.zones.cover(Counts::Everything, gap) || formats::is_exact(self.tree, gap)
    }

    /// The offsets of the tokens in `range` that follow a flaw. `None` if a parse error leaves that open.
    pub(crate) fn flaws(&self, range: &Range<usize>) -> Option<Vec<usize>> {
        let each: Option<Vec<_>> = Flaw::ALL.iter().map(|&it| self.flaws_of(it, range)).collect();
        Some(each?.concat())
    }

    /// The same for one kind of flaw, in order.
    pub(crate) fn flaws_of(&self, flaw: Flaw, range: &Range<usize>) -> Option<&[usize]> {
        let all = &self.flaws.as_ref()?[flaw as usize];
        let from = all.partition_point(|&at| at < range.start);
        all.get(from..all.partition_point(|&at| at <= range.end))
    }
}

impl Language {
    /// Up to this offset in `text`, it counts whether a line ends in a carriage return.
    pub(crate) fn returns_count_until(&self, text: &str) -> usize {
        match self.rules().traits.returns_are_text {
            true => text.len(),
            false => comments::shebang(text).map_or(0, |line| line.end + 1),
        }
    }
}

/// Adds the blanks that grammars skip and languages may reject. In a block of text they are data.
fn add_odd_blanks(tree: &SyntaxTree, zones: &mut Zones) {
    let (text, traits) = (tree.source().as_bytes(), &tree.language().rules().traits);
    for at in memchr::memchr3_iter(b'\t', b'\x0b', b'\x0c', text) {
        let is_odd = match text[at] {
            b'\t' => traits.no_tabs,
            b'\x0c' => traits.data,
            _ => true,
        };
        if is_odd && !tree.leaves_in(at..at + 1).any(|it| tree.is(it, Roles::TEXT_BLOCK)) {
            zones.add(Counts::Everything, at..at);
        }
    }
}

fn is_template(tree: &SyntaxTree) -> bool {
    let starts_token = |at: usize| {
        let token = tree.leaves_in(at..at + 1).next();
        token.is_some_and(|it| tree.range(it).start == at && !tree.is(it, Roles::STRING))
    };
    let (text, traits) = (tree.source(), &tree.language().rules().traits);
    traits.placeholders.iter().any(|it| text.match_indices(it).any(|(at, _)| starts_token(at)))
        || !traits.template_marks.is_empty() && {
            let lower_case = text.to_ascii_lowercase();
            traits.template_marks.iter().any(|it| lower_case.contains(it))
        }
}

fn has_records(document: &Document, tree: &SyntaxTree) -> bool {
    let endings = &tree.language().rules().traits.record_files;
    let name = document.path().to_string_lossy().to_ascii_lowercase();
    let mut values = tree.children(SyntaxTree::ROOT).filter(|&it| !tree.is(it, Roles::COMMENT));
    endings.iter().any(|it| name.ends_with(it)) || !endings.is_empty() && values.nth(1).is_some()
}

//! What the short review folds, as data.

use std::collections::BTreeSet;
use std::ops::Range;

use super::dependencies::Dependencies;
use crate::diff::{Place, Side, Sides};
use crate::syntax::Declaration;

/// The groups of one diff. A change is in one group at most.
#[derive(Debug, Default)]
pub(crate) struct Digest {
    pub groups: Vec<Group>,
    /// For each change, the index of its group.
    group_of: Vec<Option<usize>>,
    /// For each change, whether it has failed a check.
    is_barred: Vec<bool>,
    /// Unchanged lines without which a change that is shown cannot be judged, as the condition that
    /// a statement moved into.
    pub context: Vec<(Side, Place)>,
}

/// Changes that one sentence accounts for, token by token.
#[derive(Debug)]
pub(crate) struct Group {
    pub summary: Summary,
    /// Indices into the diff's changes, rising.
    pub changes: Vec<usize>,
    /// The files that it stands for as a whole, so that a view need not list them.
    pub files: Vec<usize>,
    /// Places in the new text that the edit passed over.
    pub exceptions: Vec<Place>,
}

#[derive(Debug)]
pub(crate) enum Summary {
    /// One pair of names, in however many scopes.
    Rename(Sides<String>),
    /// Code that went from one declaration or file to another. The changes say which.
    Move,
    Repeat(Repeat),
    Imports(Imports),
    Dependencies(Dependencies),
    Files(Files),
    /// What running a notebook wrote into it.
    Outputs {
        file: usize,
        alerts: Vec<OutputAlert>,
    },
}

/// An output that a notebook did not have, and that a reviewer would look at.
#[derive(Debug)]
pub(crate) struct OutputAlert {
    /// Counted from 1.
    pub cell: usize,
    pub concern: OutputConcern,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum OutputConcern {
    /// With its name and its message.
    Error(String),
    /// With the text that holds it. It runs for whoever opens and trusts the notebook.
    Script(String),
}

/// What the caller knows of a file that its text does not tell.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FileFacts {
    /// It is no link or copy, has no conflict, and has kept its mode. Any other needs its own row.
    pub is_ordinary: bool,
    /// If not, its documents are empty.
    pub is_compared: bool,
    pub is_renamed: bool,
    pub has_generated_attribute: bool,
}

/// What happened to whole files.
#[derive(Debug)]
pub(crate) enum Files {
    /// Each file, with what it declared that went nowhere else.
    Deleted(Vec<(usize, Vec<Declaration>)>),
    Generated(Vec<(usize, Marker)>),
    /// The group's files have another path and the same bytes.
    Renamed,
    /// Only the formatting of the group's files changed.
    Formatted,
}

/// What says that a file is generated.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Marker {
    Attribute,
    /// This line at its top.
    Header(String),
}

/// One edit that was made in several places.
#[derive(Debug)]
pub(crate) struct Repeat {
    /// One side is empty where whole statements were inserted or deleted.
    pub pattern: Sides<Vec<Part>>,
    pub grain: Grain,
    /// Where it was made, in reading order.
    pub instances: Vec<Instance>,
    /// The index of the instance that is quickest to read.
    pub example: usize,
    /// The names that it was made to, where the pattern alone does not tell its places.
    pub names: Vec<String>,
    pub keys: Keys,
    /// Where each of the statements stands that it inserts or deletes.
    pub position: Option<Position>,
}

/// The keys whose values a repeated edit changes, where its pattern does not show them.
#[derive(Debug, Default)]
pub(crate) struct Keys {
    pub names: BTreeSet<String>,
    pub has_unkeyed_places: bool,
}

/// Where a statement stands in its block.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Position {
    First,
    Last,
    BeforeReturn,
    /// With the first line of the neighbour.
    Before(String),
    After(String),
}

/// What a pattern is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Grain {
    Tokens,
    /// Words within strings, comments, or files without a grammar.
    Words,
    /// A part of several names, whose rest is the hole.
    NameParts,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    /// Text as the example has it, with its blanks.
    Text(String),
    /// Text that both sides have, numbered from 0 in the order of the old side.
    Hole(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// The range is empty on a side that has no text.
    pub places: Sides<Place>,
    /// The bytes of each hole, within those places.
    pub holes: Vec<Sides<Range<usize>>>,
}

/// Import statements that were reordered or regrouped, and that gained or lost only these.
#[derive(Debug, Default)]
pub(crate) struct Imports {
    /// Each single import that is on one side only, and in how many files.
    pub differences: Sides<Vec<(String, usize)>>,
}

impl Digest {
    pub(super) fn new(changes: usize) -> Self {
        Self { group_of: vec![None; changes], is_barred: vec![false; changes], ..Self::default() }
    }

    /// The index of the group that folds the change with this index.
    pub(crate) fn group_of(&self, change: usize) -> Option<usize> {
        self.group_of.get(change).copied().flatten()
    }

    pub(crate) fn is_folded(&self, change: usize) -> bool {
        self.group_of(change).is_some()
    }

    /// Keeps a change out of every group that is yet to be made.
    pub(super) fn bar(&mut self, change: usize) {
        self.is_barred[change] = true;
    }

    /// Whether a group may still take the change.
    pub(super) fn is_free(&self, change: usize) -> bool {
        !self.is_folded(change) && !self.is_barred[change]
    }

    /// Unfolds the groups that `keeps` rejects.
    pub(super) fn retain(&mut self, keeps: impl Fn(&Group) -> bool) {
        self.group_of.fill(None);
        std::mem::take(&mut self.groups)
            .into_iter()
            .filter(keeps)
            .for_each(|group| self.add(group));
    }

    /// Adds a group of changes that are in none yet.
    pub(super) fn add(&mut self, mut group: Group) {
        group.changes.sort_unstable();
        group.changes.dedup();
        for &change in &group.changes {
            debug_assert!(!self.is_folded(change), "a change is in two groups");
            self.group_of[change] = Some(self.groups.len());
        }
        self.groups.push(group);
    }
}

impl Group {
    pub(super) fn new(summary: Summary, changes: Vec<usize>) -> Self {
        Self { summary, changes, files: Vec::new(), exceptions: Vec::new() }
    }
}

impl Instance {
    pub(super) fn length(&self) -> usize {
        self.places.old.range.len() + self.places.new.range.len()
    }
}

impl Repeat {
    pub(super) fn new(
        pattern: Sides<Vec<Part>>,
        grain: Grain,
        mut instances: Vec<Instance>,
    ) -> Self {
        instances.sort_by_key(|it| (it.places.new.file, it.places.new.range.start));
        let example = (0..instances.len()).min_by_key(|&at| instances[at].length()).unwrap_or(0);
        Self {
            pattern,
            grain,
            instances,
            example,
            names: Vec::new(),
            keys: Keys::default(),
            position: None,
        }
    }

    /// Whether that side of the pattern has a word, and not only holes and signs.
    pub(crate) fn has_word(&self, side: Side) -> bool {
        let is_word =
            |part: &Part| matches!(part, Part::Text(text) if text.contains(char::is_alphabetic));
        self.pattern[side].iter().any(is_word)
    }
}

impl Summary {
    /// Its name in JSON.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Rename(_) => "rename",
            Self::Move => "move",
            Self::Repeat(_) => "repeat",
            Self::Imports(_) => "imports",
            Self::Dependencies(_) => "dependencies",
            Self::Files(_) => "files",
            Self::Outputs { .. } => "outputs",
        }
    }
}

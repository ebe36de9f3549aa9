//! The names and shapes that treelens adds to LSP, as `docs/lsp.md` describes them.

use serde::{Deserialize, Serialize};
use tower_lsp_server::ls_types::notification::Notification;
use tower_lsp_server::ls_types::{Location, Position, Range, TextDocumentIdentifier, Uri};

use crate::diff::Side;

pub(super) const SET_BASE: &str = "treelens.setBase";
pub(super) const LIST_CHANGES: &str = "treelens.listChanges";
pub(super) const LIST_CLONES: &str = "treelens.listClones";
pub(super) const FIND_SIMILAR: &str = "treelens.findSimilar";
pub(super) const SHOW: &str = "treelens.show";
pub(super) const REVERT: &str = "treelens.revert";
pub(super) const STAGE: &str = "treelens.stage";
pub(super) const UNSTAGE: &str = "treelens.unstage";
pub(super) const RESTORE: &str = "treelens.restore";
pub(super) const COMMANDS: [&str; 9] =
    [SET_BASE, LIST_CHANGES, LIST_CLONES, FIND_SIMILAR, SHOW, REVERT, STAGE, UNSTAGE, RESTORE];

pub(super) const REVERT_ACTION: &str = "refactor.rewrite.treelens.revert";
pub(super) const STAGE_ACTION: &str = "refactor.rewrite.treelens.stage";
pub(super) const UNSTAGE_ACTION: &str = "refactor.rewrite.treelens.unstage";
pub(super) const SIMILAR_ACTION: &str = "source.treelens.similar";

pub(super) enum DidUpdate {}

impl Notification for DidUpdate {
    type Params = DidUpdateParams;
    const METHOD: &'static str = "treelens/didUpdate";
}

#[derive(Serialize, Deserialize)]
pub(super) struct DidUpdateParams {
    pub uris: Vec<Uri>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct DocumentParams {
    pub text_document: TextDocumentIdentifier,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ScopeParams {
    pub text_document: Option<TextDocumentIdentifier>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct RangeParams {
    pub text_document: TextDocumentIdentifier,
    pub range: Range,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum TargetSide {
    Old,
    #[default]
    New,
}

impl From<TargetSide> for Side {
    fn from(side: TargetSide) -> Self {
        if side == TargetSide::Old { Self::Old } else { Self::New }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Target {
    pub uri: Uri,
    pub range: Range,
    pub side: TargetSide,
    pub label: String,
    /// Its new side is the tip of a range, and not the file on disk.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub read_only: bool,
    /// Its file has no new side.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub deleted: bool,
}

impl Target {
    pub(super) fn location(&self) -> Location {
        Location::new(self.uri.clone(), self.range)
    }
}

#[derive(Serialize)]
pub(super) struct Span {
    pub range: Range,
    pub kind: &'static str,
    pub change: Option<usize>,
}

#[derive(Serialize)]
pub(super) struct Change {
    pub kind: &'static str,
    pub message: String,
    pub old: Option<Target>,
    pub new: Option<Target>,
    pub anchor: Option<Target>,
}

#[derive(Serialize)]
pub(super) struct Refactoring {
    pub kind: &'static str,
    pub subject: &'static str,
    pub message: String,
    pub old: Option<Target>,
    pub new: Option<Target>,
}

#[derive(Serialize)]
pub(super) struct Finding {
    pub kind: &'static str,
    pub message: String,
    pub target: Target,
    pub related: Vec<Target>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Spans {
    pub read_only: bool,
    pub version: Option<i32>,
    pub base: String,
    pub old: Vec<Span>,
    pub new: Vec<Span>,
    pub changes: Vec<Change>,
}

#[derive(Serialize)]
pub(super) struct BaseText {
    pub base: String,
    pub text: String,
}

#[derive(Serialize)]
pub(super) struct Alignment {
    pub version: Option<i32>,
    pub rows: Vec<[Option<usize>; 2]>,
}

#[derive(Serialize)]
pub(super) struct Changes {
    pub repositories: Vec<Repository>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Repository {
    pub uri: Uri,
    pub base: String,
    pub stamp: String,
    pub error: Option<String>,
    pub files: Vec<ListedFile>,
    pub changes: Vec<ListedChange>,
    pub refactorings: Vec<Refactoring>,
    pub risks: Vec<Finding>,
    pub findings: Vec<Finding>,
    pub groups: Vec<Group>,
    pub read_only: bool,
    /// Whether findings are still to come.
    pub pending: bool,
    pub left: usize,
    pub total: usize,
}

#[derive(Serialize)]
pub(super) struct ListedChange {
    #[serde(flatten)]
    pub change: Change,
    pub folded: bool,
}

/// One thing to read in a file.
#[derive(Serialize)]
pub(super) struct Item {
    pub id: String,
    pub seen: bool,
    /// `None` for what happened to the file as a whole.
    pub change: Option<usize>,
    pub message: String,
    pub target: Target,
}

#[derive(Serialize)]
pub(super) struct Group {
    pub kind: &'static str,
    pub message: String,
    pub changes: Vec<usize>,
    pub files: Vec<usize>,
    pub exceptions: Vec<Target>,
    pub title: String,
    pub extent: String,
    pub details: Vec<String>,
    pub places: Vec<GroupPlace>,
    /// The place at which a review stops for it.
    pub target: Option<Target>,
    pub folded: bool,
    pub id: String,
    pub seen: bool,
}

#[derive(Serialize)]
pub(super) struct GroupPlace {
    pub text: String,
    pub target: Target,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct StepParams {
    pub text_document: Option<TextDocumentIdentifier>,
    pub position: Option<Position>,
    #[serde(default)]
    pub side: TargetSide,
    #[serde(default)]
    pub backward: bool,
    pub count: Option<usize>,
}

#[derive(Serialize)]
pub(super) struct Step {
    /// Of the item or the group that is reached.
    pub id: Option<String>,
    pub target: Option<Target>,
    pub message: String,
    pub left: usize,
}

#[derive(Deserialize)]
pub(super) struct SeenParams {
    pub uri: Uri,
    pub ids: Option<Vec<String>>,
    pub position: Option<Position>,
    #[serde(default)]
    pub side: TargetSide,
    pub seen: Option<bool>,
}

#[derive(Serialize)]
pub(super) struct Marked {
    pub seen: bool,
    pub left: usize,
    pub message: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ListedFile {
    pub old_uri: Option<Uri>,
    pub new_uri: Option<Uri>,
    pub status: FileStatus,
    pub message: Option<String>,
    pub target: Target,
    pub path: String,
    pub conflicted: bool,
    pub items: Vec<Item>,
    /// Where its comparison opens.
    pub first: Target,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum FileStatus {
    Added,
    Deleted,
    Renamed,
    /// Nothing but its mode changed.
    Mode,
    Modified,
}

#[derive(Serialize)]
pub(super) struct Bases {
    pub bases: Vec<String>,
    pub reviews: Vec<Reviewable>,
}

#[derive(Serialize)]
pub(super) struct Reviewable {
    pub kind: ReviewableKind,
    pub name: String,
    pub base: String,
    pub subject: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum ReviewableKind {
    Branch,
    Commit,
}

#[derive(Serialize)]
pub(super) struct Clones {
    pub classes: Vec<CloneClass>,
}

#[derive(Serialize)]
pub(super) struct CloneClass {
    pub kind: &'static str,
    pub similarity: f64,
    pub members: Vec<Target>,
}

#[derive(Serialize)]
pub(super) struct Similar {
    pub matches: Vec<Match>,
}

#[derive(Serialize)]
pub(super) struct Match {
    pub similarity: f64,
    pub target: Target,
}

//! How a client names a verb, and the part of a review that it is for.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use tower_lsp_server::ls_types::{Range, Uri};

use crate::lsp::protocol::{REVERT, REVERT_ACTION, STAGE, STAGE_ACTION, UNSTAGE, UNSTAGE_ACTION};
use crate::report::wording::offers::Verb;
use crate::review::revert::{Grain, Offer};

/// Each verb, with its command and its kind of code action.
pub(super) const VERBS: [(Verb, &str, &str); 3] = [
    (Verb::Revert, REVERT, REVERT_ACTION),
    (Verb::Stage, STAGE, STAGE_ACTION),
    (Verb::Unstage, UNSTAGE, UNSTAGE_ACTION),
];

pub(in crate::lsp) fn verb_of(command: &str) -> Option<Verb> {
    VERBS.iter().find(|it| it.1 == command).map(|it| it.0)
}

#[derive(Clone, Serialize, Deserialize)]
pub(in crate::lsp) struct Params {
    pub(super) uri: Uri,
    #[serde(flatten)]
    pub(super) part: Part,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "name a `fingerprint`, a `range`, the `file`, or a `stamp` and a part"
)]
pub(super) enum Part {
    /// The range is that of the selection, which may have cut a change in parts.
    Offered {
        fingerprint: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        range: Option<Range>,
    },
    Range {
        range: Range,
    },
    File {
        file: bool,
    },
    Changes {
        stamp: String,
        changes: BTreeSet<usize>,
    },
    Group {
        stamp: String,
        group: usize,
    },
    Refactoring {
        stamp: String,
        refactoring: usize,
    },
}

impl Part {
    /// The cursor or the selection, if that names the part.
    pub(super) fn range(&self) -> Option<Range> {
        match *self {
            Self::Offered { range, .. } => range,
            Self::Range { range } => Some(range),
            _ => None,
        }
    }
}

/// Names the grain of an offer, and what it did when it was offered.
pub(super) fn fingerprint(offer: &Offer) -> String {
    serde_json::to_string(&(&offer.grain, offer.fingerprint())).unwrap_or_default()
}

pub(super) fn grain_of(fingerprint: &str) -> Option<Grain> {
    serde_json::from_str::<(Grain, u64)>(fingerprint).ok().map(|(grain, _)| grain)
}

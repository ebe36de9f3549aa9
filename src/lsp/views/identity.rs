//! Names each change and file by its content, so that a mark outlives a restart and a rebase, and
//! falls with an edit. No line number and no commit goes into a name.
//!
//! These names are stored: after a change to what goes into them, every mark falls.

use std::collections::HashMap;

use sha2::{Digest, Sha256};

use crate::diff::{Change, Diff, Place, Side, Verdict};
use crate::lsp::analysis::Analysis;

/// Too long for anyone to make an edit that passes for one that was seen.
const ID_BYTES: usize = 16;

#[derive(Default)]
struct Name(Sha256);

impl Name {
    fn add(&mut self, part: impl AsRef<[u8]>) -> &mut Self {
        let part = part.as_ref();
        self.0.update((part.len() as u64).to_le_bytes());
        self.0.update(part);
        self
    }

    /// A checkout and a commit may end their lines differently.
    fn add_text(&mut self, text: &str) -> &mut Self {
        self.add(text.replace("\r\n", "\n"))
    }

    fn id(&self) -> String {
        self.0.clone().finalize().iter().take(ID_BYTES).map(|byte| format!("{byte:02x}")).collect()
    }
}

#[derive(Clone)]
pub(super) struct ChangeIds {
    pub own: String,
    /// The id that its run would have as one change. A stored mark of that holds for each part.
    pub run: String,
}

/// The ids of each change.
pub(super) fn of_changes(diff: &Diff) -> Vec<ChangeIds> {
    let looks: Vec<_> = diff.changes.iter().map(|it| look(diff, it, Change::place)).collect();
    let (mut run_looks, mut run_numbers) = (Vec::new(), Vec::new());
    for (index, change) in diff.changes.iter().enumerate() {
        if change.run.is_none() {
            run_looks.push(looks[index].clone());
        } else if diff.run_of(index).start == index {
            run_looks.push(look(diff, change, Change::whole));
        }
        run_numbers.push(run_looks.len() - 1);
    }
    let runs = told_apart(&run_looks);
    let ids = told_apart(&looks).into_iter().zip(run_numbers);
    ids.map(|(own, number)| ChangeIds { own, run: runs[number].clone() }).collect()
}

/// Changes that look the same are told apart by their order and number.
fn told_apart(looks: &[String]) -> Vec<String> {
    let mut counts = HashMap::<&str, u64>::new();
    let mut ranks = Vec::new();
    for look in looks {
        let count = counts.entry(look).or_default();
        ranks.push(*count);
        *count += 1;
    }
    let id = |(look, rank): (&String, u64)| {
        Name::default().add(look).add(format!("{rank}/{}", counts[look.as_str()])).id()
    };
    looks.iter().zip(ranks).map(id).collect()
}

fn look(diff: &Diff, change: &Change, place: fn(&Change, Side) -> Option<&Place>) -> String {
    let mut name = Name::default();
    name.add(change.kind.name());
    if let Some(rename) = change.rename() {
        name.add(rename.tokens.len().to_string());
    }
    for side in Side::BOTH {
        add_place(name.add(""), diff, side, place(change, side), change.rename().is_none());
    }
    name.id()
}

/// The path, the declaration around the place, its text and, if asked for, the rest of its lines.
fn add_place(name: &mut Name, diff: &Diff, side: Side, place: Option<&Place>, with_lines: bool) {
    /// Of a very long line, as in minified code, only so much counts on either side.
    const MAX_CONTEXT: usize = 200;
    let Some((document, range)) =
        place.and_then(|place| Some((diff.document(side, place.file)?, place.range.clone())))
    else {
        return;
    };
    document.path().iter().for_each(|part| _ = name.add(part.as_encoded_bytes()));
    // The old tree may not have been needed so far, and the new one tells as much.
    let tree = (side == Side::New).then(|| document.tree()).flatten();
    let owner = tree.and_then(|it| Some(it.text(it.declarations_at(range.start).next()?.name)));
    let text = document.text();
    name.add(owner.unwrap_or_default()).add_text(&text[range.clone()]);
    if with_lines {
        let start = document.line(document.line_of(range.start)).start;
        let start = start.max(text.floor_char_boundary(range.start.saturating_sub(MAX_CONTEXT)));
        let last = document.line_of(range.end.saturating_sub(1).max(range.start));
        let end = document.line(last).end.min(text.floor_char_boundary(range.end + MAX_CONTEXT));
        name.add(&text[start.min(range.start)..range.start]);
        name.add(&text[range.end..end.max(range.end)]);
    }
}

/// The id of what happened to a file besides its changes. Where no change tells of its content,
/// that counts too.
pub(super) fn of_file(analysis: &Analysis, index: usize) -> String {
    let (file, facts) = (&analysis.diff().files[index], analysis.review().facts[index]);
    let is_opaque = !facts.is_compared() || file.verdict == Verdict::Binary;
    let mut name = Name::default();
    for side in Side::BOTH {
        name.add(facts.modes[side].map_or("", |mode| mode.name()));
        let Some(document) = &file.documents[side] else { continue };
        document.path().iter().for_each(|part| _ = name.add(part.as_encoded_bytes()));
        if facts.is_conflicted || file.verdict == Verdict::Formatting {
            name.add_text(document.text());
        }
    }
    if is_opaque {
        name.add(analysis.snapshot().version_of(analysis.path(index)).unwrap_or_default());
    }
    name.id()
}

pub(super) fn of_group(members: &[String]) -> String {
    let mut name = Name::default();
    members.iter().for_each(|member| _ = name.add(member));
    name.id()
}

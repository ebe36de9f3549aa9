//! Folds what running a notebook wrote into it: the outputs of its cells, and their counters.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::model::{Digest, Group, OutputAlert, OutputConcern, Summary};
use crate::diff::{Diff, Side};
use crate::syntax::Roles;

/// Outputs of these types are markup, in which a browser runs what follows one of [`SCRIPT_SIGNS`].
const MARKUP: [&str; 3] = ["text/html", "text/markdown", "image/svg+xml"];
const SCRIPT_SIGNS: [&str; 5] = ["<script", "<iframe", "<object", "<embed", "javascript:"];

/// Makes a group of the changes that paint nothing else, for each notebook.
pub(super) fn fold(diff: &Diff, digest: &mut Digest) {
    let (mut inside, mut outside) = (vec![BTreeSet::new(); diff.files.len()], BTreeSet::new());
    for side in Side::BOTH {
        for (file, tree) in diff.matching.trees(side).filter(|(_, tree)| tree.is_format()) {
            for span in &diff.files[file as usize].spans[side] {
                match tree.is(tree.covering(span.range.clone()), Roles::OUTPUT) {
                    true => inside[file as usize].extend(span.change),
                    false => outside.extend(span.change),
                }
            }
        }
    }
    for (file, changes) in inside.into_iter().enumerate() {
        let is_free = |it: &usize| !outside.contains(it) && !digest.is_folded(*it);
        let changes: Vec<_> = changes.into_iter().filter(is_free).collect();
        if !changes.is_empty()
            && let Some(alerts) = alerts(diff, file)
        {
            digest.add(Group::new(Summary::Outputs { file, alerts }, changes));
        }
    }
}

/// The errors and scripts that are new. `None` if a version does not read as a notebook.
fn alerts(diff: &Diff, file: usize) -> Option<Vec<OutputAlert>> {
    let read = |side| diff.document(side, file).map_or(Some(Vec::new()), |it| notable(it.text()));
    let mut earlier: BTreeMap<OutputConcern, usize> = BTreeMap::new();
    for alert in read(Side::Old)? {
        *earlier.entry(alert.concern).or_default() += 1;
    }
    let mut alerts = read(Side::New)?;
    alerts.retain(|alert| match earlier.get_mut(&alert.concern) {
        Some(count @ 1..) => {
            *count -= 1;
            false
        }
        _ => true,
    });
    Some(alerts)
}

fn notable(text: &str) -> Option<Vec<OutputAlert>> {
    let (notebook, mut found) = (serde_json::from_str::<Value>(text).ok()?, Vec::new());
    for (index, cell) in notebook["cells"].as_array()?.iter().enumerate() {
        let mut note = |concern| found.push(OutputAlert { cell: index + 1, concern });
        for output in cell["outputs"].as_array().into_iter().flatten() {
            if output["output_type"] == "error" {
                let (name, message) = (joined(&output["ename"]), joined(&output["evalue"]));
                note(OutputConcern::Error(format!("{name}: {message}")));
            }
            for (kind, content) in output["data"].as_object().into_iter().flatten() {
                if kind.ends_with("/javascript")
                    || MARKUP.contains(&kind.as_str()) && has_script(&joined(content))
                {
                    note(OutputConcern::Script(joined(content)));
                }
            }
        }
    }
    Some(found)
}

/// A notebook stores text as one string, or as a list of its lines.
fn joined(text: &Value) -> String {
    match text {
        Value::Array(lines) => lines.iter().filter_map(Value::as_str).collect(),
        _ => text.as_str().unwrap_or_default().to_owned(),
    }
}

fn has_script(markup: &str) -> bool {
    let markup = markup.to_ascii_lowercase();
    // An attribute such as `onload`, which stands before an `=`.
    let ends_in_handler = |text: &str| {
        let name = text.trim_end().rsplit(|it: char| !it.is_ascii_alphanumeric()).next();
        name.is_some_and(|name| name.starts_with("on") && name.len() > "once".len())
    };
    SCRIPT_SIGNS.iter().any(|sign| markup.contains(sign))
        || markup.rsplit('=').skip(1).any(ends_in_handler)
}

#[cfg(all(test, feature = "json"))]
mod tests {
    use crate::digest::files::tests::{review, said};

    fn told(old: &str, new: &str) -> String {
        let notebook = |count: u8, output: &str| {
            let cell = format!(
                r#"{{"execution_count": {count}, "outputs": [{output}], "source": ["f()"]}}"#
            );
            format!(r#"{{"cells": [{{"source": ["Title"]}}, {cell}]}}"#)
        };
        said(&review(&[("a.ipynb", &notebook(1, old))], &[("a.ipynb", &notebook(2, new))]))
    }

    fn shown(kind: &str, text: &str) -> String {
        format!(r#"{{"output_type": "display_data", "data": {{"{kind}": ["{text}"]}}}}"#)
    }

    #[test]
    fn a_new_error_is_named() {
        let error = r#"{"output_type": "error", "ename": "KeyError", "evalue": "size"}"#;
        let said = told(&shown("text/plain", "1"), error);
        assert!(said.contains("! cell 2 ends in an error: `KeyError: size`"), "{said}");
        assert!(!told(error, error).contains('!'));
    }

    #[test]
    fn a_new_or_edited_script_stands_out() {
        let table = shown("text/html", "<td online>1</td>");
        assert!(!told(&shown("text/plain", "1"), &table).contains('!'));
        for (kind, text) in [
            ("application/javascript", "go()"),
            ("text/html", r"\u003cSCRIPT>go()</SCRIPT>"),
            ("text/html", "<img src=a onerror = go()>"),
            ("image/svg+xml", "<svg onload='go()'/>"),
        ] {
            let script = shown(kind, text);
            for old in [&table, &script.replace("go", "stay")] {
                assert!(
                    told(old, &script)
                        .contains("! a new or edited script is in the output of cell 2")
                );
            }
            assert!(!told(&script, &script).contains('!'));
        }
    }
}

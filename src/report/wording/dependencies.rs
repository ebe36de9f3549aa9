//! The sentence for a lock file. Every package is named, and what stands out has its own row.

use std::collections::BTreeMap;

use super::files::title;
use super::group_text::GroupText;
use super::phrases::{counted, verbatim};
use super::rows::packed;
use crate::diff::{Diff, Side, Sides};
use crate::digest::{
    Alert, Concern, Dependencies, FieldChange, LinkChange, Package, PackageChange,
};

/// Longer values of a lesser field or of a dependency would bury the rest, so it is only named.
const LONGEST_VALUES: usize = 40;

pub(super) fn of_dependencies(diff: &Diff, found: &Dependencies) -> GroupText {
    let (mut counts, mut details) = (Vec::new(), Vec::from_iter(found.alerts.iter().map(alert)));
    for verb in ["updated", "added", "removed"] {
        let packages = found.packages.iter().filter(|it| verb_for(it) == verb);
        let items: Vec<_> = packages.map(package_change).collect();
        if !items.is_empty() {
            let count = items.len();
            let count =
                if counts.is_empty() { counted(count, "package") } else { count.to_string() };
            counts.push(format!("{count} {verb}"));
            details.extend(packed(&format!("{verb} "), items));
        }
    }
    if counts.is_empty() {
        counts.push("no version changed".to_owned());
    }
    if !found.alerts.is_empty() {
        counts.push(format!("{} to check", found.alerts.len()));
    }
    details.extend(links(&found.links));
    details.extend(fields(&found.fields));
    let fate = if diff.document(Side::Old, found.file).is_none() { "new " } else { "" };
    GroupText {
        sentence: format!("{fate}lock file {}: {}", title(diff, found.file), counts.join(", ")),
        extent: "text not shown".to_owned(),
        details,
        example: None,
    }
}

fn verb_for(change: &PackageChange) -> &'static str {
    match (change.versions.old.is_empty(), change.versions.new.is_empty()) {
        (true, _) => "added",
        (_, true) => "removed",
        _ => "updated",
    }
}

fn package_change(change: &PackageChange) -> String {
    let Sides { old, new } = Sides::from_fn(|side| change.versions[side].join(" and "));
    let is_update = !change.versions.old.is_empty() && !change.versions.new.is_empty();
    let or_none = |text: String| if text.is_empty() { "no version".to_owned() } else { text };
    let versions = match is_update {
        true => format!("{} → {}", or_none(old), or_none(new)),
        false if change.keeps_a_version => format!("{old}{new} (another stays)"),
        false => old + &new,
    };
    format!("{} {versions}", change.name).trim_end().to_owned()
}

fn package(package: &Package) -> String {
    format!("{} {}", package.name, package.version).trim_end().to_owned()
}

fn values(values: &[String]) -> String {
    let show = |value: &String| if value.is_empty() { "none".to_owned() } else { verbatim(value) };
    match values {
        [] => "none".to_owned(),
        _ => values.iter().map(show).collect::<Vec<_>>().join(" and "),
    }
}

fn both(sides: &Sides<Vec<String>>) -> String {
    format!("{} → {}", values(&sides.old), values(&sides.new))
}

fn alert(alert: &Alert) -> String {
    let Sides { old, new } = &alert.values;
    let origins = if old.is_empty() { values(new) } else { both(&alert.values) };
    let what = match &alert.concern {
        Concern::SameVersion { field } => {
            format!("has the same version, but {field} changed: {}", both(&alert.values))
        }
        Concern::OtherFiles { field } => {
            let (verb, values_of) = if old.is_empty() { ("gained", new) } else { ("lost", old) };
            let shown = match values_of.len() {
                1 => values(values_of),
                count => counted(count, "value"),
            };
            format!("has the same version, but {field} {verb} {shown}")
        }
        Concern::OtherOrigin => format!("comes from another source: {origins}"),
        Concern::FromGit => format!("comes from git: {origins}"),
        Concern::OtherName => format!("has the address of another package: {origins}"),
        Concern::OtherVersion => format!("has the address of another version: {origins}"),
        Concern::InstallScript => "runs an install script, which is new".to_owned(),
        Concern::NoChecksum => "has no checksum, and the old version had one".to_owned(),
    };
    format!("! {} {what}", package(&alert.package))
}

/// Such as "dependencies of app 1.0: +log, -time, rand `0.7` → `0.8`".
fn links(links: &[LinkChange]) -> Vec<String> {
    let item = |link: &LinkChange| match link.values.clone() {
        Sides { old: None, .. } => format!("+{}", link.target),
        Sides { new: None, .. } => format!("-{}", link.target),
        sides => match both(&sides.map(Option::unwrap_or_default)) {
            said if said.len() > LONGEST_VALUES => format!("{} changed", link.target),
            said => format!("{} {said}", link.target),
        },
    };
    // Packages whose lists changed alike share a row.
    let mut holders: BTreeMap<(&str, Vec<String>), Vec<String>> = BTreeMap::new();
    let mut rows = Vec::new();
    for list in links.chunk_by(|a, b| (&a.holder, &a.list) == (&b.holder, &b.list)) {
        let (name, items) = (list[0].list.as_str(), list.iter().map(item).collect());
        match &list[0].holder {
            Some(holder) => holders.entry((name, items)).or_default().push(package(holder)),
            None => rows.extend(packed(&format!("{name}: "), items)),
        }
    }
    for ((list, mut items), mut holders) in holders {
        if let Some((last, first)) = holders.last_mut().zip(items.first()) {
            *last += &format!(": {first}");
        }
        holders.extend(items.drain(1..));
        rows.extend(packed(&format!("{list} of "), holders));
    }
    rows
}

/// A row for each field of the file, and one for all packages in which a field changed alike.
fn fields(changes: &[FieldChange]) -> Vec<String> {
    let mut rows = Vec::new();
    let mut by_field: BTreeMap<&str, Vec<(&Package, String)>> = BTreeMap::new();
    for FieldChange { holder, field, values } in changes {
        match holder {
            Some(holder) => by_field.entry(field).or_default().push((holder, both(values))),
            None => rows.push(format!("{field}: {}", both(values))),
        }
    }
    for (field, changes) in by_field {
        let said = &changes[0].1;
        let is_brief = said.len() <= LONGEST_VALUES && changes.iter().all(|it| it.1 == *said);
        let head = format!("{field} {} in ", if is_brief { said } else { "changed" });
        rows.extend(packed(&head, changes.iter().map(|it| package(it.0))));
    }
    rows
}

//! Knows where on the page a line or a file is, so that no link leads nowhere.

use rustc_hash::FxHashMap;

use super::listing::{Listing, Part};
use crate::diff::Side;
use crate::report::model::Site;

/// The parts of the page that hold each thing. Links lead to the one that was added first.
#[derive(Default)]
pub(super) struct Anchors {
    files: FxHashMap<usize, Part>,
    lines: FxHashMap<(usize, Side, usize), Vec<Part>>,
}

impl Anchors {
    pub(super) fn add_file(&mut self, part: Part, file: usize) {
        self.files.entry(file).or_insert(part);
    }

    pub(super) fn add_lines(&mut self, listing: &Listing) {
        for (side, line) in listing.lines() {
            let key = (listing.files[side].index, side, line);
            self.lines.entry(key).or_default().push(listing.part);
        }
    }

    pub(super) fn of_file(&self, file: usize) -> Option<String> {
        self.files.get(&file).map(|&part| file_id(part, file))
    }

    /// The line, in the part that the link is in if it is there too; or else its file.
    pub(super) fn of_site(&self, site: Site, from: Part) -> Option<String> {
        let parts = self.lines.get(&(site.file, site.side, site.line));
        match parts.and_then(|parts| parts.iter().find(|&&it| it == from).or(parts.first())) {
            Some(&part) => Some(line_id(part, site)),
            None => self.of_file(site.file),
        }
    }
}

pub(super) fn file_id(part: Part, file: usize) -> String {
    match part {
        Part::File => format!("f{file}"),
        Part::Move(change) => format!("m{change}-f{file}"),
        Part::Group(group) => format!("g{group}-f{file}"),
    }
}

pub(super) fn line_id(part: Part, site: Site) -> String {
    format!("{}-{}{}", file_id(part, site.file), side_name(site.side), site.line + 1)
}

pub(super) fn side_name(side: Side) -> &'static str {
    if side == Side::Old { "old" } else { "new" }
}

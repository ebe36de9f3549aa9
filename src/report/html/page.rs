//! Puts the page of a change together: the tree of files, the groups, and what is left to read.

use std::io::{self, Write};

use askama::Template;
use rustc_hash::FxHashMap;

use super::anchors::{Anchors, file_id};
use super::folders::{Entry, Leaf, tree};
use super::groups::{Panel, panels};
use super::listing::{Listing, Part};
use super::markup::Message;
use super::rows::{Quoted, Rows};
use super::sections::{Section, sections};
use crate::diff::Side;
use crate::report::escape::{visible, visible_path};
use crate::report::folds::Folds;
use crate::report::model::{File, MAX_RELATED, Site, address};
use crate::report::options::ViewOptions;
use crate::report::{paths, wording};
use crate::review::Review;
use crate::syntax::Location;

pub(crate) fn write(out: &mut dyn Write, review: &Review, options: ViewOptions) -> io::Result<()> {
    let folds = Folds::new(review, options);
    let (panels, sections) = (panels(review, folds.groups()), sections(&folds));
    let documents = review.files().flat_map(|file| Side::BOTH.map(|side| file.document(side)));
    let paths: Vec<_> = documents.flatten().map(|it| visible_path(it.path())).collect();
    let page = Page {
        review,
        folds: &folds,
        panels: &panels,
        sections: &sections,
        leaves: leaves(review, &sections),
        anchors: anchors(&sections, &panels),
        shared_folder: paths::shared_folder(paths.iter().map(String::as_str)),
    };
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    page.write_into(&mut out).and_then(|()| out.flush())
}

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    review: &'a Review,
    folds: &'a Folds<'a>,
    panels: &'a [Panel<'a>],
    sections: &'a [Section<'a>],
    leaves: Vec<Leaf>,
    anchors: Anchors,
    /// The tree names it, and the other paths leave it out.
    shared_folder: &'a str,
}

/// The name of a place, and the anchor that leads there if it is on the page.
struct Link {
    text: String,
    anchor: Option<String>,
}

impl<'a> Page<'a> {
    fn totals(&self) -> String {
        self.folds.headline()
    }

    fn rows(&'a self, listing: &'a Listing<'a>) -> Rows<'a> {
        Rows { listing, anchors: &self.anchors }
    }

    fn short(&self, path: &str) -> String {
        path.strip_prefix(self.shared_folder).unwrap_or(path).to_owned()
    }

    /// The old and the new path, with each folder named once.
    fn paths(&self, old: File, new: File) -> String {
        let documents = [old.document(Side::Old), new.document(Side::New)].into_iter().flatten();
        match &documents.map(|it| self.short(&visible_path(it.path()))).collect::<Vec<_>>()[..] {
            [old, new] if old != new => paths::pair(old, new),
            paths => paths.first().cloned().unwrap_or_default(),
        }
    }

    fn route(&self, listing: &Listing) -> String {
        self.paths(listing.files.old, listing.files.new)
    }

    /// A file's folder, and the rest of its heading.
    fn title(&self, file: File) -> (String, String) {
        let mut folder = self.paths(file, file);
        let single = folder.find(['{', '→']).unwrap_or(folder.len());
        let is_pair = folder[single..].starts_with('→');
        let name = folder[..single].rfind('/').filter(|_| !is_pair).map_or(0, |at| at + 1);
        let name = folder.split_off(name);
        (folder, name)
    }

    fn link(&self, site: Site) -> Link {
        let anchor = self.anchors.of_site(site, Part::File);
        Link { text: self.short(&self.review.address(site)), anchor }
    }

    fn finding_link(&self, location: &Location) -> Link {
        let is_there = |file: &File| {
            file.document(Side::New).is_some_and(|new| new.path() == location.document.path())
        };
        let file = self.review.files().find(is_there);
        let site = file.map(|it| self.review.site(Side::New, it.index, location.range.start));
        let anchor = site.and_then(|site| self.anchors.of_site(site, Part::File));
        Link { text: address(location), anchor }
    }
}

fn leaves(review: &Review, sections: &[Section]) -> Vec<Leaf> {
    let left: FxHashMap<_, _> = sections.iter().map(|it| (it.file.index, &it.left)).collect();
    let leaf = |file: File| {
        let document = file.document(Side::New).or(file.document(Side::Old));
        let path = document.map(|it| visible_path(it.path())).unwrap_or_default();
        let mut folders: Vec<_> = path.split('/').map(String::from).collect();
        let name = folders.pop().unwrap_or_default();
        Leaf { file: file.index, folders, name, left: left.get(&file.index).copied().cloned() }
    };
    review.files().map(leaf).collect()
}

fn anchors(sections: &[Section], panels: &[Panel]) -> Anchors {
    let mut anchors = Anchors::default();
    for section in sections {
        anchors.add_file(Part::File, section.file.index);
        section.listings.iter().for_each(|listing| anchors.add_lines(listing));
    }
    for (index, panel) in panels.iter().enumerate() {
        for (file, listing) in &panel.files {
            anchors.add_file(Part::Group(index), file.index);
            listing.iter().for_each(|listing| anchors.add_lines(listing));
        }
    }
    anchors
}

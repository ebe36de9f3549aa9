//! Tests of offers: two versions in, valid code out.

mod cases;
mod declarations;
mod moves;
mod walks;

use std::sync::Arc;

use crate::diff::{Place, Side, Sides};
use crate::review::revert::Offers;
use crate::review::{File, Options, Review, compare};
use crate::syntax::{Document, LanguageChoice, ParseLimits};
use crate::workspace::Settings;

fn read(path: &str, text: &str) -> Document {
    Document::from_bytes(path, text.into(), LanguageChoice::Detect, ParseLimits::default())
}

fn review(path: &str, texts: Sides<&str>) -> Review {
    let documents = texts.map(|text| Some(Arc::new(read(path, text))));
    let files = [File { documents, ..File::default() }].into_iter().collect();
    compare(files, &Options::new(&Settings::default())).unwrap()
}

/// Where a user would put the cursor for a change.
fn cursor(offers: &Offers, change: usize) -> Place {
    let footprint = offers.footprints().of(Side::New, change);
    let place = footprint.painted.first().or(footprint.gaps.first()).unwrap();
    Place { file: place.file, range: place.range.start..place.range.start }
}

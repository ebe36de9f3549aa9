//! Shows results: in the terminal, and as JSON, HTML, Markdown and SARIF.

pub(crate) mod clones;
pub(crate) mod escape;
pub(crate) mod find;
mod folds;
mod hidden;
pub(crate) mod html;
mod hunks;
pub(crate) mod json;
pub(crate) mod languages;
pub(crate) mod line;
pub(crate) mod markdown;
mod model;
mod options;
mod passage;
mod paths;
pub(crate) mod reading;
mod refactorings;
mod risks;
mod rows;
pub(crate) mod sarif;
mod survey;
pub(crate) mod terminal;
pub(crate) mod wording;
mod worth;

pub(crate) use model::File;
pub(crate) use options::ViewOptions;

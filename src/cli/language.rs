//! The `--language` flag.

use clap::Args;
use clap::builder::{PossibleValue, TypedValueParser};

use crate::syntax::{Language, LanguageChoice};

#[derive(Clone, Copy, Debug, Args)]
pub(super) struct LanguageFlag {
    /// Read every file as this language, given by name or extension, instead of detecting it
    #[arg(short, long, value_name = "NAME", value_parser = LanguageParser)]
    language: Option<LanguageChoice>,
}

impl LanguageFlag {
    pub(super) fn choice(self) -> LanguageChoice {
        self.language.unwrap_or_default()
    }
}

/// Offers the names to help and completions, and accepts extensions too.
#[derive(Clone)]
struct LanguageParser;

fn names() -> impl Iterator<Item = &'static str> {
    Language::all().map(Language::name).chain(["text"])
}

impl TypedValueParser for LanguageParser {
    type Value = LanguageChoice;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<LanguageChoice, clap::Error> {
        let refusal = || format!("choose one of {}", names().collect::<Vec<_>>().join(", "));
        let parse = move |name: &str| LanguageChoice::named(name).ok_or_else(refusal);
        parse.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(names().map(PossibleValue::new)))
    }
}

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
        let parse = |name: &str| match Language::named(name) {
            Some(language) => Ok(LanguageChoice::Given(language)),
            None if ["text", "txt"].contains(&name.to_lowercase().as_str()) => {
                Ok(LanguageChoice::Text)
            }
            None => Err(format!("choose one of {}", names().collect::<Vec<_>>().join(", "))),
        };
        parse.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(names().map(PossibleValue::new)))
    }
}

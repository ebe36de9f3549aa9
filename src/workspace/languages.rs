//! The setting `[languages]`, which gives files a language by their paths.

use std::collections::BTreeMap;
use std::path::Path;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::{Deserialize, Deserializer, de};
use toml::Spanned;

use crate::syntax::LanguageChoice;

/// The patterns in the order in which they are written. The last that fits a file holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct LanguagePatterns(Vec<(Pattern, LanguageChoice)>);

#[derive(Clone, Debug)]
struct Pattern(Gitignore);

impl LanguagePatterns {
    /// `path` is relative to the settings file.
    pub(super) fn choice_for(&self, path: &Path) -> LanguageChoice {
        let fits = |Pattern(it): &Pattern| it.matched_path_or_any_parents(path, false).is_ignore();
        let found = self.0.iter().rev().find(|(pattern, _)| fits(pattern));
        found.map_or(LanguageChoice::Detect, |&(_, choice)| choice)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<'de> Deserialize<'de> for LanguagePatterns {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let table = BTreeMap::<String, Spanned<Name>>::deserialize(deserializer)?;
        let mut entries: Vec<_> = table.into_iter().collect();
        entries.sort_by_key(|(_, name)| name.span().start);
        let compile = |(text, name): (String, Spanned<Name>)| match Pattern::new(&text) {
            Ok(pattern) => Ok((pattern, name.into_inner().0)),
            Err(problem) => Err(de::Error::custom(format!("the pattern `{text}` {problem}"))),
        };
        entries.into_iter().map(compile).collect::<Result<_, _>>().map(Self)
    }
}

impl Pattern {
    fn new(text: &str) -> Result<Self, String> {
        let mut builder = GitignoreBuilder::new(".");
        match builder.add_line(None, text).and_then(|builder| builder.build()) {
            Ok(built) if built.num_ignores() > 0 => Ok(Self(built)),
            Ok(_) => Err("fits no file; to make an exception, add a later pattern".into()),
            Err(error) => Err(format!("is invalid: {error}")),
        }
    }
}

struct Name(LanguageChoice);

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        let unknown = || {
            format!(
                "unknown language `{name}`, expected `text` or one that `treelens languages` lists"
            )
        };
        LanguageChoice::named(&name).map(Self).ok_or_else(|| de::Error::custom(unknown()))
    }
}

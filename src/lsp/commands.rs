//! The commands, built from standard requests alone so that they work in any client.

use std::collections::HashSet;
use std::fmt::Display;

use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::{MessageType, ShowDocumentParams, Uri};

use super::base_copies::BaseCopies;
use super::connection::{Connection, in_background};
use super::event::{FileQuestion, Question, Update};
use super::protocol::*;
use super::uri::{escape_uri, file_path, file_uri};
use crate::report::wording;
use crate::review::live::resolve_base;

/// A plain message has one line.
const MAX_TOLD: usize = 5;

/// LSP's `RequestFailed`: the request was valid, and the message says why it cannot be done.
pub(super) fn failure(message: impl Display) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.to_string().into(), data: None }
}

pub(super) fn parse<T: DeserializeOwned>(argument: Option<&Value>) -> Result<T> {
    serde_json::from_value(argument.cloned().unwrap_or_default())
        .map_err(|error| Error::invalid_params(error.to_string()))
}

fn parse_uri(argument: Option<&Value>) -> Result<Option<Uri>> {
    parse(parse::<Option<String>>(argument)?.map(|uri| escape_uri(&uri).into()).as_ref())
}

pub(super) struct Commands<'a> {
    pub connection: &'a Connection,
    pub base_copies: &'a BaseCopies,
}

impl Commands<'_> {
    pub(super) async fn execute(&self, command: &str, arguments: Vec<Value>) -> Result<()> {
        let first = arguments.first();
        match command {
            SET_BASE => self.set_base(parse(first)?, parse_uri(arguments.get(1))?).await,
            LIST_CHANGES => {
                self.offer("changes", list_changes(self.connection.changes().await?)).await
            }
            LIST_CLONES => {
                self.offer("clones", list_clones(self.connection.clones(parse_uri(first)?).await?))
                    .await
            }
            FIND_SIMILAR => {
                let matches = self.connection.similar(parse(first)?).await?.matches.into_iter();
                let describe = |found: Match| {
                    (format!("{:.0}% alike", found.similarity * 100.0), found.target)
                };
                self.offer("similar code", matches.map(describe).collect()).await
            }
            SHOW => match parse::<Vec<Target>>(Some(&arguments.into()))?.as_slice() {
                [only] => self.show(only.clone()).await,
                targets => {
                    self.offer(
                        "places",
                        targets.iter().map(|target| (String::new(), target.clone())).collect(),
                    )
                    .await
                }
            },
            _ => Err(Error::invalid_params(format!(
                "unknown command `{command}`; try one of {}",
                COMMANDS.join(", ")
            ))),
        }
    }

    async fn set_base(&self, base: Option<String>, uri: Option<Uri>) -> Result<()> {
        let base = match base.filter(|base| !base.trim().is_empty()) {
            Some(base) => base,
            None => {
                let bases = self.connection.bases(uri.clone()).await?.bases;
                let Ok(choice) = self.connection.editor.choose("compare with", &bases).await else {
                    let some = bases[..bases.len().min(MAX_TOLD)].join(", ");
                    let advice = format!("give {SET_BASE} a base as its argument, such as {some}");
                    self.connection.editor.tell(MessageType::INFO, &advice);
                    return Ok(());
                };
                let Some(choice) = choice else { return Ok(()) };
                bases[choice].clone()
            }
        };
        let repositories =
            self.connection.ask(|reply| Question::Repositories(uri.clone(), reply)).await?;
        if repositories.is_empty() {
            return Err(failure("outside git, the base is always the file as it was opened"));
        }
        let name = base.clone();
        let check =
            move || repositories.iter().try_for_each(|git| resolve_base(git, &name).map(drop));
        in_background(check).await?.map_err(failure)?;
        self.connection.update(Update::Base { base, uri });
        Ok(())
    }

    /// Lets the user pick a place, and opens it.
    async fn offer(&self, what: &str, mut places: Vec<(String, Target)>) -> Result<()> {
        if places.is_empty() {
            self.connection.editor.tell(MessageType::INFO, &format!("no {what}"));
            return Ok(());
        }
        let title = |(text, target): &(String, Target)| {
            format!("{} {text}", target.label).trim_end().to_owned()
        };
        let titles: Vec<_> = places.iter().map(title).collect();
        match self.connection.editor.choose(what, &titles).await {
            Ok(Some(choice)) => self.show(places.swap_remove(choice).1).await,
            Ok(None) => Ok(()),
            Err(_) => self.list(what, &titles).await,
        }
    }

    /// For an editor that offers no choices, such as Helix: opens the whole list as a file, in which
    /// each line starts with a path and a line number. Failing that, it tells the first few.
    async fn list(&self, what: &str, titles: &[String]) -> Result<()> {
        let name = format!("treelens-{}.txt", what.replace(' ', "-"));
        let editor = &self.connection.editor;
        if editor.abilities.shows_documents
            && let Ok(path) = self.base_copies.write(name.as_ref(), &(titles.join("\n") + "\n"))
            && let Some(uri) = file_uri(&path)
        {
            let params =
                ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
            if editor.client.show_document(params).await.is_ok_and(|is_shown| is_shown) {
                return Ok(());
            }
        }
        let (first, rest) = titles.split_at(titles.len().min(MAX_TOLD));
        let told = wording::checklist::and_more(&first.join("; "), rest.len());
        editor.tell(MessageType::INFO, &format!("{what}: {told}"));
        Ok(())
    }

    async fn show(&self, target: Target) -> Result<()> {
        if !self.connection.editor.abilities.shows_documents {
            self.connection.editor.tell(MessageType::INFO, &target.label);
            return Ok(());
        }
        let uri = match target.side {
            TargetSide::New if !target.read_only => target.uri,
            side => self.copy_of(side, target.uri).await?,
        };
        let params = ShowDocumentParams {
            uri,
            external: None,
            take_focus: Some(true),
            selection: Some(target.range),
        };
        self.connection.editor.client.show_document(params).await.map(drop)
    }

    /// A read-only file with the text of the base, or of the tip of a range.
    async fn copy_of(&self, side: TargetSide, uri: Uri) -> Result<Uri> {
        let path = file_path(&uri).unwrap_or_default();
        let base = match side {
            TargetSide::Old => self.connection.ask_about(uri, FileQuestion::BaseText).await?,
            TargetSide::New => self.connection.ask(|reply| Question::NewText(uri, reply)).await?,
        };
        let text = base.ok_or_else(|| failure("the file is no longer part of the change"))?.text;
        let copy = self.base_copies.write(path.file_name().unwrap_or("base".as_ref()), &text);
        let copy = copy.map_err(|error| {
            failure(format!("cannot write a temporary copy of the base: {error}"))
        })?;
        file_uri(&copy).ok_or_else(Error::internal_error)
    }
}

fn list_changes(changes: Changes) -> Vec<(String, Target)> {
    let mut places = Vec::new();
    for Repository { risks, files, refactorings, findings, changes, .. } in changes.repositories {
        let named: HashSet<_> = refactorings.iter().map(|found| found.message.clone()).collect();
        places.extend(risks.into_iter().map(|risk| (risk.message, risk.target)));
        places.extend(
            refactorings
                .into_iter()
                .filter_map(|found| Some((found.message, found.new.or(found.old)?))),
        );
        places.extend(findings.into_iter().map(|finding| (finding.message, finding.target)));
        places.extend(files.into_iter().filter_map(|file| Some((file.message?, file.target))));
        let others = changes
            .into_iter()
            .map(|it| it.change)
            .filter(|change| !named.contains(&change.message));
        places.extend(others.filter_map(|change| {
            Some((change.message, change.new.or(change.anchor).or(change.old)?))
        }));
    }
    places
}

fn list_clones(clones: Clones) -> Vec<(String, Target)> {
    let members = |(index, class): (usize, CloneClass)| {
        let text = format!("class {}, {}", index + 1, class.kind);
        class.members.into_iter().map(move |member| (text.clone(), member))
    };
    clones.classes.into_iter().enumerate().flat_map(members).collect()
}

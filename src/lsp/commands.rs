//! The commands, built from standard requests alone so that they work in any client.

use std::collections::HashSet;
use std::fmt::Display;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::request::ApplyWorkspaceEdit;
use tower_lsp_server::ls_types::{
    ApplyWorkspaceEditParams, MessageActionItem, MessageType, ShowDocumentParams, Uri,
};

use super::inert;
use super::protocol::*;
use super::requests::Link;
use super::scan;
use super::session::Session;
use super::uri::{escape_uri, file_path, file_uri};

/// A message with buttons cannot hold a long list.
const MAX_CHOICES: usize = 30;

/// LSP's `RequestFailed`: the request was valid, and the message says why it cannot be done.
fn failure(message: impl Display) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.to_string().into(), data: None }
}

fn parse<T: DeserializeOwned>(argument: Option<&Value>) -> Result<T> {
    serde_json::from_value(argument.cloned().unwrap_or_default())
        .map_err(|error| Error::invalid_params(error.to_string()))
}

fn parse_uri(argument: Option<&Value>) -> Result<Option<Uri>> {
    parse(parse::<Option<String>>(argument)?.map(|uri| escape_uri(&uri).into()).as_ref())
}

impl Link {
    pub(super) async fn execute(&self, command: &str, arguments: Vec<Value>) -> Result<()> {
        let first = arguments.first();
        match command {
            SET_BASE => self.set_base(parse(first)?, parse_uri(arguments.get(1))?).await,
            REVERT => self.revert(parse(first)?).await,
            LIST_CHANGES => self.offer("changes", list_changes(self.changes().await?)).await,
            LIST_CLONES => {
                self.offer("clones", list_clones(self.clones(parse_uri(first)?).await?)).await
            }
            FIND_SIMILAR => {
                let matches = self.similar(parse(first)?).await?.matches.into_iter();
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
                let bases = self.bases(uri.clone()).await?.bases;
                let Some(choice) = self.choose("compare with", &bases).await? else {
                    return Ok(());
                };
                bases[choice].clone()
            }
        };
        let work = move |session: &mut Session| {
            let projects = session.scope(uri.as_ref());
            let mut repositories =
                projects.iter().filter_map(|project| project.home.git.as_ref()).peekable();
            repositories.peek().ok_or_else(|| {
                failure("outside git, the base is always the file as it was opened")
            })?;
            repositories
                .try_for_each(|git| scan::resolve(git, &base).map(drop))
                .map_err(failure)?;
            let only = uri.and(projects.first().map(|project| project.home.key.clone()));
            session.set_base(base, only.as_deref());
            Ok(())
        };
        self.engine.ask(work).await?
    }

    async fn revert(&self, params: RevertParams) -> Result<()> {
        let abilities = self.editor.abilities;
        if !abilities.applies_edits {
            return Err(failure("this editor takes no edits from a server; use the code action"));
        }
        // A closed file that the change touches may have been written since.
        let uri = params.uri.clone();
        self.engine.update(move |session| session.files_changed(&[uri]));
        let edit = self.engine.ask_when(Session::is_whole, move |session| {
            let view = session.view(&params.uri)?;
            Some(view.revert_edit(view.change_with(&params.fingerprint)?, abilities))
        });
        let edit = edit.await?.ok_or_else(|| {
            failure("nothing was reverted, as the text has changed since; ask again")
        })?;
        let edit = edit.map_err(failure)?;
        let params = ApplyWorkspaceEditParams { label: Some("Revert change".into()), edit };
        let outcome = self.editor.client.send_request::<ApplyWorkspaceEdit>(params).await?;
        match outcome.applied {
            true => Ok(()),
            false => Err(failure(
                outcome.failure_reason.unwrap_or("the editor did not apply the edit".into()),
            )),
        }
    }

    /// Lets the user pick a place, and opens it.
    async fn offer(&self, what: &str, mut places: Vec<(String, Target)>) -> Result<()> {
        if places.is_empty() {
            self.editor.tell(MessageType::INFO, &format!("no {what}"));
            return Ok(());
        }
        let title = |(text, target): &(String, Target)| {
            format!("{} {text}", target.label).trim_end().to_owned()
        };
        match self.choose(what, &places.iter().map(title).collect::<Vec<_>>()).await? {
            Some(choice) => self.show(places.swap_remove(choice).1).await,
            None => Ok(()),
        }
    }

    async fn choose(&self, what: &str, titles: &[String]) -> Result<Option<usize>> {
        let titles: Vec<_> = titles.iter().map(|title| inert::notice(title)).collect();
        let item = |title: &String| MessageActionItem {
            title: title.clone(),
            properties: Default::default(),
        };
        let items = titles.iter().take(MAX_CHOICES).map(item).collect();
        let message = match titles.len() {
            ..=MAX_CHOICES => format!("treelens: {what}"),
            all => format!("treelens: {what} (the first {MAX_CHOICES} of {all})"),
        };
        let choice = self
            .editor
            .client
            .show_message_request(MessageType::INFO, message, Some(items))
            .await?;
        Ok(choice.and_then(|choice| titles.iter().position(|title| *title == choice.title)))
    }

    async fn show(&self, target: Target) -> Result<()> {
        if !self.editor.abilities.shows_documents {
            self.editor.tell(MessageType::INFO, &target.label);
            return Ok(());
        }
        let uri = match target.side {
            TargetSide::New => target.uri,
            TargetSide::Old => self.copy_of_base(target.uri).await?,
        };
        let params = ShowDocumentParams {
            uri,
            external: None,
            take_focus: Some(true),
            selection: Some(target.range),
        };
        self.editor.client.show_document(params).await.map(drop)
    }

    /// Writes a file's base to a read-only file of the same name, which goes when the server does.
    async fn copy_of_base(&self, uri: Uri) -> Result<Uri> {
        let name = file_path(&uri)
            .and_then(|path| Some(path.file_name()?.to_owned()))
            .unwrap_or("base".into());
        let base = self
            .engine
            .ask_when(Session::is_whole, move |session| Some(session.view(&uri)?.base_text()))
            .await?;
        let text = base.ok_or_else(|| failure("the file is no longer part of the change"))?.text;
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        let write = || -> std::io::Result<PathBuf> {
            let folder = self.scratch_folder()?.join(format!("{:x}", hasher.finish()));
            let path = folder.join(name);
            if !path.exists() {
                fs::create_dir_all(folder)?;
                fs::write(&path, text)?;
                let mut permissions = fs::metadata(&path)?.permissions();
                permissions.set_readonly(true);
                fs::set_permissions(&path, permissions)?;
            }
            Ok(path)
        };
        let path = write().map_err(|error| {
            failure(format!("cannot write a temporary copy of the base: {error}"))
        })?;
        file_uri(&path).ok_or_else(Error::internal_error)
    }
}

fn list_changes(changes: Changes) -> Vec<(String, Target)> {
    let mut places = Vec::new();
    for Repository { refactorings, findings, changes, .. } in changes.repositories {
        let named: HashSet<_> = refactorings.iter().map(|found| found.message.clone()).collect();
        places.extend(
            refactorings
                .into_iter()
                .filter_map(|found| Some((found.message, found.new.or(found.old)?))),
        );
        places.extend(findings.into_iter().map(|finding| (finding.message, finding.target)));
        let others = changes.into_iter().filter(|change| !named.contains(&change.message));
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

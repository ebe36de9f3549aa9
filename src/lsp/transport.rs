//! Carries messages between standard input and output and the service.
//!
//! tower-lsp-server's own loop stops at the first malformed message, drops any message with a URI
//! that RFC 3986 forbids (such as the bare brackets that some editors send), and lets four waiting
//! requests hold up every edit.

use std::io::Write;
use std::sync::Arc;
use std::task::Poll;

use dashmap::DashMap;
use futures::{SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use serde_json::value::RawValue;
use tokio::sync::{Notify, mpsc};
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};
use tower_lsp_server::ls_types::Uri;
use tower_lsp_server::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use super::uri::escape_uri;
use super::{frames, inert, parent};

/// The result of every `treelens/...` request. The service would turn any other type into a
/// `Value`, which takes gigabytes for 100,000 changes.
#[derive(Serialize)]
pub(super) struct JsonText(String);

impl JsonText {
    pub(super) fn of(result: impl Serialize) -> Result<Self, Error> {
        serde_json::to_string(&result).map(Self).map_err(|_| Error::internal_error())
    }
}

#[derive(Serialize)]
struct TextResponse<'a> {
    jsonrpc: &'static str,
    id: &'a Id,
    result: &'a RawValue,
}

impl<'a> TextResponse<'a> {
    /// The response, if its result is a [`JsonText`].
    fn of(response: &'a Response) -> Option<Self> {
        let result = serde_json::from_str(response.result()?.as_str()?).ok()?;
        Some(Self { jsonrpc: "2.0", id: response.id(), result })
    }
}

/// Standard output, which any thread may send messages to.
#[derive(Clone, Default)]
pub(super) struct Output {
    /// The client's own spelling of each URI that had to be escaped.
    spellings: Arc<DashMap<String, String>>,
    closed: Arc<Notify>,
}

impl Output {
    pub(super) fn send(&self, message: &impl Serialize) {
        let body = match self.spellings.is_empty() {
            true => serde_json::to_vec(message),
            false => serde_json::to_value(message).and_then(|mut message| {
                self.respell(&mut message);
                serde_json::to_vec(&message)
            }),
        };
        let Ok(body) = body else { return };
        let frame = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat();
        let mut stdout = std::io::stdout().lock();
        if stdout.write_all(&frame).and_then(|()| stdout.flush()).is_err() {
            self.closed.notify_one();
        }
    }

    /// Makes the server end when `process` does.
    pub(super) fn close_with(&self, process: u32) {
        let closed = self.closed.clone();
        parent::on_end(process, move || closed.notify_one());
    }

    /// Gives each URI the client's own spelling.
    fn respell(&self, message: &mut Value) {
        let spell = |uri: String| self.spellings.get(&uri).map_or(uri, |it| it.clone());
        for uri in uris(message) {
            *uri = spell(std::mem::take(uri));
        }
        // An edit without versions has its URIs as keys.
        let mut edits: Vec<_> = Vec::new();
        match message.get("method").is_some() {
            true => edits.extend(message.pointer_mut("/params/edit/changes")),
            false => {
                let actions = message.get_mut("result").and_then(Value::as_array_mut);
                let actions = actions.into_iter().flatten();
                edits.extend(actions.filter_map(|action| action.pointer_mut("/edit/changes")));
            }
        }
        for by_uri in edits.into_iter().filter_map(Value::as_object_mut) {
            *by_uri =
                std::mem::take(by_uri).into_iter().map(|(uri, it)| (spell(uri), it)).collect();
        }
    }

    fn escape_uris(&self, message: &mut Value) {
        for uri in uris(message).into_iter().filter(|uri| uri.parse::<Uri>().is_err()) {
            let escaped = escape_uri(uri);
            self.spellings.insert(escaped.clone(), std::mem::replace(uri, escaped));
        }
    }
}

/// Every URI in a message, known by the name of its field.
fn uris(message: &mut Value) -> Vec<&mut String> {
    let (mut found, mut waiting) = (Vec::new(), vec![(false, message)]);
    while let Some((is_uri, value)) = waiting.pop() {
        match value {
            Value::String(text) if is_uri => found.push(text),
            Value::Array(items) => waiting.extend(items.iter_mut().map(|item| (is_uri, item))),
            Value::Object(fields) => {
                let names_uri =
                    |name: &str| matches!(name, "uri" | "uris" | "rootUri" | "oldUri" | "newUri");
                waiting.extend(fields.iter_mut().map(|(name, value)| (names_uri(name), value)));
            }
            _ => {}
        }
    }
    found
}

enum Incoming {
    Request(Request),
    Response(Response),
    Malformed(Id, Error),
}

fn classify(message: Result<Value, String>, output: &Output) -> Incoming {
    let mut message = match message {
        Ok(message) => message,
        Err(reason) => {
            return Incoming::Malformed(
                Id::Null,
                Error { message: reason.into(), ..Error::parse_error() },
            );
        }
    };
    output.escape_uris(&mut message);
    let id = serde_json::from_value(message["id"].clone()).unwrap_or(Id::Null);
    let incoming = match message.get("result").or(message.get("error")).is_some() {
        true => serde_json::from_value(message).map(Incoming::Response).map_err(|_| Id::Null),
        false if message["method"].is_string() => {
            serde_json::from_value(message).map(Incoming::Request).map_err(|_| id)
        }
        false => Err(id),
    };
    incoming.unwrap_or_else(|id| Incoming::Malformed(id, Error::invalid_request()))
}

/// Serves until `exit` or until the client is gone, and says whether it asked for a shutdown.
pub(super) async fn serve(
    mut service: LspService<impl LanguageServer>,
    socket: ClientSocket,
    output: Output,
) -> bool {
    let (sender, mut incoming) = mpsc::unbounded_channel();
    let for_reader = output.clone();
    std::thread::spawn(move || {
        let mut stdin = std::io::stdin().lock();
        std::iter::from_fn(|| frames::read(&mut stdin))
            .all(|message| sender.send(classify(message, &for_reader)).is_ok())
    });
    let (mut requests, mut responses) = socket.split();
    let mut was_shut_down = false;
    loop {
        let message = tokio::select! {
            message = incoming.recv() => message,
            () = output.closed.notified() => None,
            Some(request) = requests.next() => {
                output.send(&without_null_params(request));
                continue;
            }
        };
        match message {
            None => return was_shut_down,
            Some(Incoming::Request(request)) if request.method() == "exit" => return was_shut_down,
            Some(Incoming::Request(request)) => {
                was_shut_down |= request.method() == "shutdown";
                dispatch(&mut service, request, &output).await;
            }
            Some(Incoming::Response(response)) => drop(responses.send(response).await),
            Some(Incoming::Malformed(id, error)) => output.send(&Response::from_error(id, error)),
        }
    }
}

/// Editors show an error's message, and it may quote git, a path or an argument.
fn with_inert_error(response: Response) -> Response {
    let (id, outcome) = response.into_parts();
    let inert = |error: Error| Error { message: inert::notice(&error.message).into(), ..error };
    Response::from_parts(id, outcome.map_err(inert))
}

/// JSON-RPC lets `params` be left out, but not be null.
fn without_null_params(request: Request) -> Request {
    match (request.id(), request.params()) {
        (Some(id), Some(Value::Null)) => {
            Request::build(request.method().to_owned()).id(id.clone()).finish()
        }
        _ => request,
    }
}

/// Runs a handler up to its first `await` before the next message is looked at, which keeps edits
/// and requests in order.
async fn dispatch(
    service: &mut LspService<impl LanguageServer>,
    request: Request,
    output: &Output,
) {
    let (id, output) = (request.id().cloned(), output.clone());
    let is_extension = request.method().starts_with("treelens/");
    let respond = move |outcome: Result<Option<Response>, _>| {
        // The service is silent about unknown `$/` methods, but LSP wants every request answered.
        let unknown = || Some(Response::from_error(id?, Error::method_not_found()));
        let Some(response) = outcome.ok().flatten().or_else(unknown) else { return };
        let response = with_inert_error(response);
        match is_extension.then(|| TextResponse::of(&response)).flatten() {
            Some(response) => output.send(&response),
            None => output.send(&response),
        }
    };
    let mut handler = service.call(request);
    match futures::poll!(&mut handler) {
        Poll::Ready(outcome) => respond(outcome),
        Poll::Pending => drop(tokio::spawn(async move { respond(handler.await) })),
    }
}

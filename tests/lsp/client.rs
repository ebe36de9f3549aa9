//! A small editor that drives the real binary, and a real repository for it to work in.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use serde_json::value::RawValue;
use serde_json::{Value, json};
use tempfile::TempDir;

/// Only a hung server takes this long.
const PATIENCE: Duration = Duration::from_secs(40);

pub fn isolated(program: &str) -> Command {
    let mut command = Command::new(program);
    for variable in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
        command.env_remove(variable);
    }
    command.env("TREELENS_NO_CACHE", "1");
    command.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
    command
}

pub fn server_command() -> Command {
    let mut command = isolated(env!("CARGO_BIN_EXE_treelens"));
    command.arg("lsp");
    command
}

pub struct Folder(TempDir);

impl Folder {
    pub fn outside_git(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::Builder::new().prefix("lsp").tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn committed(files: &[(&str, &str)]) -> Self {
        let folder = Self::outside_git(files);
        folder.git("init -q -b main");
        folder.commit();
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    pub fn git(&self, arguments: &str) -> String {
        let mut git = isolated("git");
        git.current_dir(self.path()).args([
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.invalid",
        ]);
        let output = git.args(arguments.split(' ')).output().unwrap();
        assert!(
            output.status.success(),
            "git {arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn commit(&self) {
        self.git("add -A");
        self.git("commit -q --allow-empty -m commit");
    }
}

pub fn uri_of(path: &Path) -> String {
    const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'[').add(b']').add(b'%').add(b'#');
    format!("file://{}", utf8_percent_encode(path.to_str().unwrap(), ESCAPED))
}

pub fn path_of(uri: &str) -> PathBuf {
    percent_decode_str(uri.strip_prefix("file://").unwrap()).decode_utf8().unwrap().as_ref().into()
}

pub struct Editor {
    pub server: Child,
    pub input: Option<ChildStdin>,
    output: Receiver<Vec<u8>>,
    root: PathBuf,
    is_utf8: bool,
    last_id: u64,
    /// The version and text of each open URI.
    pub buffers: HashMap<String, (u64, String)>,
    /// The last diagnostics of each URI.
    pub published: HashMap<String, Value>,
    /// All else that the server sent.
    pub received: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub configuration: Value,
    /// Results are only checked to be JSON. Building a huge one takes longer than the server does.
    pub drops_results: bool,
    /// Whether `window/showMessageRequest` is an unknown method, as in Helix.
    pub offers_no_choices: bool,
    /// The index of the button that the user presses.
    pub answer: usize,
    /// What happens while a question is open.
    pub before_answer: Option<Box<dyn Fn()>>,
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.input = None;
        if std::thread::panicking() {
            _ = self.server.kill();
        }
        _ = self.server.wait();
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let length = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
    let mut body = Vec::new();
    output.take(length).read_to_end(&mut body).ok()?;
    Some(body)
}

fn line_end(text: &str) -> char {
    if text.contains('\n') { '\n' } else { '\r' }
}

fn parse_message(body: &[u8], drops_result: bool) -> Value {
    if !drops_result {
        return serde_json::from_slice(body).unwrap();
    }
    let fields: HashMap<&str, &RawValue> = serde_json::from_slice(body).unwrap();
    fields
        .into_iter()
        .filter(|(name, _)| *name != "result")
        .map(|(name, it)| (name, json!(it)))
        .collect()
}

impl Editor {
    pub fn start(folder: &Folder) -> Self {
        Self::start_with(folder.path(), json!({}), json!(null))
    }

    /// `capabilities` replace those of the same name.
    pub fn start_with(root: &Path, capabilities: Value, options: Value) -> Self {
        let parameters = json!({"capabilities": capabilities, "initializationOptions": options});
        Self::launch(&mut server_command(), root, parameters)
    }

    /// `parameters` are those of `initialize`.
    pub fn launch(server: &mut Command, root: &Path, mut parameters: Value) -> Self {
        let mut server = server.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stdout)).all(|it| sender.send(it).is_ok())
        });
        let mut editor = Self {
            input: server.stdin.take(),
            server,
            output,
            root: root.into(),
            is_utf8: false,
            last_id: 0,
            buffers: HashMap::new(),
            published: HashMap::new(),
            received: Vec::new(),
            configuration: Value::Null,
            drops_results: false,
            offers_no_choices: false,
            answer: 0,
            before_answer: None,
        };
        let mut all = json!({
            "workspace": {"workspaceEdit": {"documentChanges": true, "resourceOperations": ["create"]}, "codeLens": {"refreshSupport": true}},
            "window": {"showDocument": {"support": true}, "workDoneProgress": true},
            "textDocument": {"hover": {"contentFormat": ["markdown"]}},
        });
        let given = parameters["capabilities"].as_object().cloned().unwrap_or_default();
        all.as_object_mut().unwrap().extend(given);
        parameters["capabilities"] = all;
        parameters["rootUri"] = uri_of(root).into();
        editor.is_utf8 =
            editor.ask("initialize", parameters)["capabilities"]["positionEncoding"] == "utf-8";
        editor.notify("initialized", json!({}));
        editor
    }

    /// The URI of a file in the root. A URI stands for itself.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.into() } else { uri_of(&self.root.join(name)) }
    }

    pub fn send_raw(&mut self, body: &[u8]) {
        let frame = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        self.input.as_mut().unwrap().write_all(&frame).unwrap();
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_raw(message.to_string().as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    pub fn request(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": params}));
        self.last_id
    }

    pub fn response(&mut self, id: u64) -> Value {
        let is_response = |message: &Value| message["id"] == id && message.get("method").is_none();
        self.wait_until(|editor| editor.received.iter().any(is_response));
        self.received.remove(self.received.iter().position(is_response).unwrap())
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.request(method, params);
        let mut response = self.response(id);
        assert_eq!(response["error"], Value::Null, "{method}");
        response["result"].take()
    }

    pub fn ask_about(&mut self, method: &str, name: &str) -> Value {
        self.ask(method, json!({"textDocument": {"uri": self.uri(name)}}))
    }

    /// Handles the server's messages until `is_done`.
    pub fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        while !is_done(self) {
            let body =
                self.output.recv_timeout(PATIENCE).expect("the server has stopped answering");
            let mut message = parse_message(&body, self.drops_results);
            let result = match message["method"].as_str() {
                Some("textDocument/publishDiagnostics") => {
                    self.published.insert(
                        message["params"]["uri"].as_str().unwrap().into(),
                        message["params"].take(),
                    );
                    continue;
                }
                Some("window/showMessageRequest") if self.offers_no_choices => {
                    let error = json!({"code": -32601, "message": "Method not found"});
                    self.send(json!({"id": message["id"], "error": error}));
                    continue;
                }
                Some("workspace/applyEdit") => self.apply(&message["params"]["edit"]),
                Some("workspace/configuration") => json!([self.configuration]),
                Some("window/showDocument") => json!({"success": true}),
                Some("window/showMessageRequest") => {
                    self.before_answer.iter().for_each(|happen| happen());
                    message["params"]["actions"][self.answer].clone()
                }
                _ => Value::Null,
            };
            if message.get("method").and(message.get("id")).is_some() {
                self.send(json!({"id": message["id"], "result": result}));
            }
            self.received.push(message);
        }
    }

    pub fn apply(&mut self, edit: &Value) -> Value {
        let unversioned = edit["changes"].as_object().into_iter().flatten();
        let unversioned: Vec<_> = unversioned
            .map(|(uri, edits)| json!({"textDocument": {"uri": uri}, "edits": edits}))
            .collect();
        for change in edit["documentChanges"].as_array().unwrap_or(&unversioned) {
            let Some(uri) = change["textDocument"]["uri"].as_str() else {
                let uri = change["uri"].as_str().unwrap();
                if change["kind"] == "delete" {
                    self.delete(uri);
                } else {
                    assert_eq!(change["kind"], "create");
                    self.open_with(uri, "");
                }
                continue;
            };
            match change["textDocument"]["version"].as_u64() {
                Some(version) => assert_eq!(version, self.buffers[uri].0),
                None if !self.buffers.contains_key(uri) => {
                    self.open_with(uri, &std::fs::read_to_string(path_of(uri)).unwrap())
                }
                None => {}
            }
            for edit in change["edits"].as_array().unwrap().iter().rev() {
                self.splice(
                    uri,
                    self.bytes(self.text(uri), &edit["range"]),
                    edit["newText"].as_str().unwrap(),
                );
            }
        }
        json!({"applied": true})
    }

    /// Deletes a file, and drops its buffer without saving it.
    fn delete(&mut self, uri: &str) {
        if path_of(uri).symlink_metadata().is_ok() {
            std::fs::remove_file(path_of(uri)).unwrap();
        }
        if self.buffers.remove(uri).is_some() {
            self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
        }
    }

    pub fn open_with(&mut self, name: &str, text: &str) {
        let language = if name.starts_with("untitled:") { "python" } else { "unknown" };
        let item =
            json!({"uri": self.uri(name), "languageId": language, "version": 1, "text": text});
        self.buffers.insert(self.uri(name), (1, text.into()));
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn text(&self, name: &str) -> &str {
        &self.buffers[&self.uri(name)].1
    }

    pub fn splice(&mut self, name: &str, bytes: Range<usize>, new: &str) {
        let (uri, range) = (self.uri(name), self.range(name, bytes.clone()));
        let (version, text) = self.buffers.get_mut(&uri).unwrap();
        text.replace_range(bytes, new);
        *version += 1;
        let params = json!({"textDocument": {"uri": uri, "version": *version}, "contentChanges": [{"range": range, "text": new}]});
        self.notify("textDocument/didChange", params);
    }

    pub fn range(&self, name: &str, bytes: Range<usize>) -> Value {
        let [start, end] = [bytes.start, bytes.end].map(|offset| {
            let before = &self.text(name)[..offset];
            let line = &before[before.rfind(line_end(self.text(name))).map_or(0, |at| at + 1)..];
            let character = if self.is_utf8 { line.len() } else { line.encode_utf16().count() };
            json!({"line": memchr::memchr_iter(line_end(self.text(name)) as u8, before.as_bytes()).count(), "character": character})
        });
        json!({"start": start, "end": end})
    }

    pub fn bytes(&self, text: &str, range: &Value) -> Range<usize> {
        let [start, end] = ["start", "end"].map(|end| {
            let [line, character] =
                ["line", "character"].map(|part| range[end][part].as_u64().unwrap() as usize);
            let start: usize = text.split_inclusive(line_end(text)).take(line).map(str::len).sum();
            let units: Vec<_> = text[start..].encode_utf16().take(character).collect();
            start + if self.is_utf8 { character } else { String::from_utf16(&units).unwrap().len() }
        });
        start..end
    }

    /// The last diagnostics that came, if they are for the buffer's version.
    pub fn current_diagnostics(&self, name: &str) -> Option<&Vec<Value>> {
        let uri = self.uri(name);
        let version = json!(self.buffers.get(&uri).map(|(version, _)| version));
        self.published.get(&uri).filter(|published| published["version"] == version)?["diagnostics"]
            .as_array()
    }

    /// The diagnostics once the server has nothing left to do, which it has after listing the clones.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.ask_about("treelens/clones", name);
        self.current_diagnostics(name).expect("no diagnostics for the current version").clone()
    }
}

//! What a user does in the editor, and what they then see, as short strings.

use serde_json::{Value, json};

use crate::client::{Editor, path_of};

pub const LOAD: &str = "\
def load(path, encoding):
    with open(path, encoding=encoding) as source:
        lines = [line.strip() for line in source]
    return [line for line in lines if line and not line.startswith('#')]
";

pub const AREA: &str = "\
def area(width, height):
    return width * height
";

pub const REPORT: &str = "\
def report(rooms, prices):
    total = 0
    for room in rooms:
        size = area(room.width, room.height)
        if size > prices.threshold and room.is_heated:
            total += size * prices.high + prices.surcharge
        else:
            total += size * prices.low
    print('total', total, len(rooms), prices.currency)
    return total
";

pub fn module(functions: &[&str]) -> String {
    functions.join("\n\n")
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// `name:line` of a location or target.
pub fn place(location: &Value) -> String {
    let name = location["uri"].as_str().unwrap().rsplit('/').next().unwrap();
    format!("{name}:{}", location["range"]["start"]["line"].as_u64().unwrap() + 1)
}

impl Editor {
    pub fn open(&mut self, name: &str) {
        self.open_with(name, &std::fs::read_to_string(path_of(&self.uri(name))).unwrap());
    }

    /// Replaces each occurrence by an edit of its own.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let places: Vec<_> = self.text(name).match_indices(old).map(|(at, _)| at).collect();
        assert!(!places.is_empty(), "no {old:?} in {name}");
        places.into_iter().rev().for_each(|at| self.splice(name, at..at + old.len(), new));
    }

    pub fn append(&mut self, name: &str, text: &str) {
        let end = self.text(name).len();
        self.splice(name, end..end, text);
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(&self.uri(name));
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    pub fn selection(&self, name: &str, text: &str) -> Value {
        let at = self.text(name).find(text).unwrap();
        self.range(name, at..at + text.len())
    }

    /// The kind, line and underlined text of each diagnostic, and the other ends.
    pub fn describe(&self, name: &str, diagnostics: &[Value]) -> Vec<String> {
        let describe = |diagnostic: &Value| {
            assert_eq!(diagnostic["source"], "treelens");
            let text = &self.text(name)[self.bytes(self.text(name), &diagnostic["range"])];
            let related = items(&diagnostic["relatedInformation"])
                .iter()
                .map(|it| format!(" -> {}", place(&it["location"])));
            let line = diagnostic["range"]["start"]["line"].as_u64().unwrap() + 1;
            format!(
                "{} {line} [{text}]{}",
                diagnostic["code"].as_str().unwrap(),
                related.collect::<String>()
            )
        };
        let mut lines: Vec<_> = diagnostics.iter().map(describe).collect();
        lines.sort();
        lines
    }

    #[track_caller]
    pub fn check(&mut self, name: &str, expected: &[&str]) {
        let diagnostics = self.diagnostics(name);
        assert_eq!(self.describe(name, &diagnostics), expected);
    }

    /// Waits for diagnostics without sending anything that would prompt them.
    pub fn expect(&mut self, name: &str, expected: &[&str]) {
        self.wait_until(|editor| {
            editor.current_diagnostics(name).is_some_and(|it| editor.describe(name, it) == expected)
        });
    }

    /// The line, title and targets of each lens.
    pub fn lenses(&mut self, name: &str) -> Vec<String> {
        self.diagnostics(name);
        let describe = |lens: &Value| {
            let targets = items(&lens["command"]["arguments"])
                .iter()
                .map(|target| format!(" -> {}", place(target)));
            let line = lens["range"]["start"]["line"].as_u64().unwrap() + 1;
            format!(
                "{line} {}{}",
                lens["command"]["title"].as_str().unwrap(),
                targets.collect::<String>()
            )
        };
        items(&self.ask_about("textDocument/codeLens", name)).iter().map(describe).collect()
    }

    pub fn actions(&mut self, name: &str, range: Value) -> Vec<Value> {
        let params = json!({"textDocument": {"uri": self.uri(name)}, "range": range, "context": {"diagnostics": []}});
        items(&self.ask("textDocument/codeAction", params)).into()
    }

    /// Runs a command, and returns the message of its error if it fails.
    pub fn run(&mut self, command: &Value) -> Result<(), String> {
        let id = self.request("workspace/executeCommand", command.clone());
        self.response(id)["error"]["message"].as_str().map_or(Ok(()), |message| Err(message.into()))
    }

    pub fn set_base(&mut self, base: &str) -> Result<(), String> {
        self.run(&json!({"command": "treelens.setBase", "arguments": [base]}))
    }

    /// The first repository of `treelens/changes`.
    pub fn review(&mut self) -> Value {
        self.ask("treelens/changes", json!({}))["repositories"][0].take()
    }

    /// The parameters of all that the server has sent with this method.
    pub fn sent(&self, method: &str) -> Vec<&Value> {
        self.received
            .iter()
            .filter(|message| message["method"] == method)
            .map(|message| &message["params"])
            .collect()
    }
}

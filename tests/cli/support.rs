//! A scratch folder in which treelens and git run, cut off from the settings of whoever runs the tests.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_treelens");

pub const LOAD: &str = "def load(path):\n    with open(path) as f:\n        return [l.strip() for l in f if l.strip()]\n";
pub const MAIN: &str =
    "def main():\n    run(sys.argv[1:], verbose=False)\n    report(status(), sys.stderr)\n";

static SCHEMA: LazyLock<jsonschema::Validator> = LazyLock::new(|| {
    let schema = serde_json::from_str(include_str!("../../docs/schema.json")).unwrap();
    jsonschema::validator_for(&close(schema)).unwrap()
});

/// The schema lets users expect new fields. Our own output must have none that it does not describe.
fn close(mut schema: Value) -> Value {
    if let Value::Object(fields) = &mut schema {
        fields.values_mut().for_each(|value| *value = close(value.take()));
        if fields.contains_key("required") {
            fields.insert("additionalProperties".into(), false.into());
        }
    }
    schema
}

pub struct Project {
    home: tempfile::TempDir,
    /// Where commands run.
    pub folder: PathBuf,
}

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Project {
    pub fn new() -> Self {
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join("work");
        fs::create_dir(&folder).unwrap();
        let config =
            "[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n";
        fs::write(home.path().join(".gitconfig"), config).unwrap();
        Self { home, folder }
    }

    /// A repository whose one commit holds these files.
    pub fn repository(files: &[(&str, &str)]) -> Self {
        let project = Self::new();
        project.git("init");
        files.iter().for_each(|(path, text)| project.write(path, text));
        project.commit();
        project
    }

    pub fn enter(&mut self, folder: &str) {
        self.folder.push(folder);
    }

    pub fn write(&self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.folder.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn remove(&self, path: &str) {
        fs::remove_file(self.folder.join(path)).unwrap();
    }

    pub fn link(&self, path: &str, target: impl AsRef<Path>) {
        std::os::unix::fs::symlink(target, self.folder.join(path)).unwrap();
    }

    pub fn make_executable(&self, path: &str) {
        fs::set_permissions(self.folder.join(path), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// A file just over the limit, which takes no room on disk.
    pub fn write_huge(&self, path: &str) {
        self.write(path, "");
        fs::File::create(self.folder.join(path)).unwrap().set_len((256 << 20) + 1).unwrap();
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let inherited = std::env::var_os("PATH").unwrap();
        let ours = Path::new(BINARY).parent().unwrap().to_path_buf();
        let path =
            std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&inherited)))
                .unwrap();
        let mut command = Command::new(program);
        command
            .current_dir(&self.folder)
            .env_clear()
            .env("PATH", path)
            .env("HOME", self.home.path());
        command.env("GIT_CONFIG_NOSYSTEM", "1").env("GIT_CEILING_DIRECTORIES", self.home.path());
        command
    }

    /// Runs a line of `sh`.
    pub fn shell(&self, line: &str) -> Ran {
        run(self.command("sh").args(["-c", line]), b"")
    }

    pub fn git(&self, arguments: &str) -> String {
        self.shell(&format!("git {arguments}")).success()
    }

    pub fn commit(&self) {
        self.git("add --all && git commit --allow-empty --message change");
    }

    pub fn treelens(&self, arguments: &str) -> Ran {
        self.shell(&format!("treelens {arguments}"))
    }

    /// The JSON of a subcommand, which must fit the schema.
    pub fn json(&self, arguments: &str) -> Value {
        let (command, rest) = arguments.split_once(' ').unwrap_or((arguments, ""));
        checked_json(&self.treelens(&format!("{command} --format json {rest}")).success())
    }

    /// Each file of the result as `OLD NEW VERDICT`, and then its notes.
    pub fn files(&self, arguments: &str) -> Vec<String> {
        files_of(&self.json(arguments))
    }
}

pub fn checked_json(text: &str) -> Value {
    let document = serde_json::from_str(text).unwrap();
    let problems: Vec<_> = SCHEMA.iter_errors(&document).map(|error| error.to_string()).collect();
    assert!(problems.is_empty(), "{problems:#?}");
    document
}

pub fn files_of(document: &Value) -> Vec<String> {
    let describe = |file: &Value| {
        let fields = ["old_path", "new_path", "verdict"].iter().map(|field| &file[field]);
        let words = fields
            .chain(file["notes"].as_array().unwrap())
            .map(|word| word.as_str().unwrap_or("-"));
        words.collect::<Vec<_>>().join(" ")
    };
    document["files"].as_array().unwrap().iter().map(describe).collect()
}

pub fn kinds_of(document: &Value) -> Vec<&str> {
    document["changes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|change| change["kind"].as_str().unwrap())
        .collect()
}

pub fn run(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

impl Ran {
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, 0, "{self:#?}");
        self.out
    }

    /// Checks that it failed with one line that holds `cause`, and a remedy after a semicolon.
    #[track_caller]
    pub fn refused(self, cause: &str) {
        assert_eq!(
            (self.code, self.out.as_str(), self.err.lines().count()),
            (2, "", 1),
            "{self:#?}"
        );
        assert!(self.err.contains(cause) && self.err.contains("; "), "{self:#?}");
    }
}

/// Finds a program that only some tests need. Continuous integration must have it.
pub fn optional_program(names: &[&str]) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap();
    let found = names.iter().find_map(|name| {
        std::env::split_paths(&path).map(|folder| folder.join(name)).find(|file| file.is_file())
    });
    if found.is_none() {
        assert!(std::env::var_os("CI").is_none(), "{} is not on PATH", names[0]);
        // The test harness would swallow `eprintln!`.
        let notice = format!("skipped a test: {} is not on PATH\n", names[0]);
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    found
}

//! Random stages, unstages and reverts in repositories of several kinds, held to a model of each file.

use encoding_rs::{ISO_8859_15, SHIFT_JIS, WINDOWS_1251};
use fastrand::Rng;
use serde_json::json;

use crate::client::{Editor, Folder, isolated};
use crate::stage::{run, take, whole};
use crate::stage_encodings::as_latin1;
use crate::stage_index::{add_filter, listing};

/// `TREELENS_TEST_ROUNDS` asks for more.
const STEPS: usize = 14;
const NAMES: [&str; 2] = ["in/a.py", "in/b.py"];
/// The numbers that are edited, in each of those files.
type Values = [u32; 3];
const COMMITTED: Values = [100, 200, 300];

/// What a repository and its editor are like.
#[derive(Clone, Copy)]
struct Kind {
    attributes: &'static str,
    /// Git commands that are run once all is committed.
    commands: &'static [&'static str],
    /// It is on every line that is edited.
    word: &'static str,
    /// The bytes of a file with this text, and the text that the editor shows for them.
    save: fn(&str) -> Vec<u8>,
    show: fn(&[u8]) -> String,
}

const PLAIN: Kind = Kind {
    attributes: "",
    commands: &[],
    word: "Zoë",
    save: |text| text.into(),
    show: |bytes| String::from_utf8(bytes.into()).unwrap(),
};

struct Walk {
    kind: Kind,
    folder: Folder,
    editor: Editor,
    staged: [Values; 2],
    edited: [Values; 2],
}

fn bytes(kind: Kind, file: usize, values: Values) -> Vec<u8> {
    let line = |(at, value)| format!("price_{file}_{at} = label('{}', {value})\n", kind.word);
    (kind.save)(&values.iter().enumerate().map(line).collect::<String>())
}

impl Walk {
    /// Beside the files that are edited there is a staged rename, and entries of every other sort.
    fn new(kind: Kind) -> Self {
        let renamed = [
            ("in/r.py", "def get():\n    return 1\n"),
            ("out/r.py", "from r import get\n\nprint(get())\n"),
        ];
        let others =
            [(".gitattributes", kind.attributes), ("in/run", "run\n"), ("out/deep/c", "c\n")];
        let folder = Folder::committed(&[&renamed[..], &others].concat());
        add_filter(&folder, "swap", &["clean", "smudge"], "tr 12 21");
        for (file, name) in NAMES.iter().enumerate() {
            std::fs::write(folder.path().join(name), bytes(kind, file, COMMITTED)).unwrap();
        }
        std::os::unix::fs::symlink("run", folder.path().join("in/link")).unwrap();
        folder.commit();
        renamed.iter().for_each(|(name, text)| folder.write(name, &text.replace("get", "fetch")));
        folder.git("add -A");
        folder.git("update-index --assume-unchanged in/run");
        kind.commands.iter().for_each(|command| _ = folder.git(command));
        let edits = json!({"documentChanges": true, "resourceOperations": ["create", "delete"]});
        let capabilities = json!({"workspace": {"applyEdit": true, "workspaceEdit": edits}});
        let mut editor =
            Editor::start_with(folder.path(), capabilities, json!({"indexClones": false}));
        for (file, name) in NAMES.iter().enumerate() {
            editor.open_with(name, &(kind.show)(&bytes(kind, file, COMMITTED)));
        }
        Self { kind, folder, editor, staged: [COMMITTED; 2], edited: [COMMITTED; 2] }
    }

    /// Does `act`, which may alter the blobs of `touched` and nothing else in the index.
    #[track_caller]
    fn checked<T>(&mut self, touched: &[&str], act: impl FnOnce(&mut Editor) -> T) -> T {
        let others = |folder: &Folder| -> Vec<String> {
            let without_blob = |line: &str| match line.split_once('\t') {
                Some((_, name)) if touched.contains(&name) => format!("{} {name}", &line[..8]),
                _ => line.into(),
            };
            listing(folder).lines().map(without_blob).collect()
        };
        let before = others(&self.folder);
        let outcome = act(&mut self.editor);
        assert_eq!(others(&self.folder), before);
        // The tree of the next commit is made from a copy, as that rewrites the index.
        let copy = self.folder.path().join(".git/copy");
        std::fs::copy(self.folder.path().join(".git/index"), &copy).unwrap();
        let mut git = isolated("git");
        git.current_dir(self.folder.path()).env("GIT_INDEX_FILE", copy);
        assert!(git.arg("write-tree").output().unwrap().status.success());
        self.folder.git("fsck --strict --no-dangling");
        outcome
    }

    fn type_and_perhaps_save(&mut self, file: usize, line: usize, random: &mut Rng) {
        let old = self.edited[file][line];
        let new = COMMITTED[line] + random.u32(1..100);
        self.editor.replace(NAMES[file], &format!(" {old})"), &format!(" {new})"));
        self.edited[file][line] = new;
        if random.bool() {
            let bytes = bytes(self.kind, file, self.edited[file]);
            std::fs::write(self.folder.path().join(NAMES[file]), bytes).unwrap();
        }
    }

    /// Stages, unstages and reverts a new file, and has it restored.
    fn lose_and_regain_a_file(&mut self, values: Values) {
        let (name, bytes) = ("in/c.py", bytes(self.kind, 2, values));
        let (path, before) = (self.folder.path().join(name), listing(&self.folder));
        std::fs::write(&path, &bytes).unwrap();
        whole(&mut self.editor, "stage", name).unwrap();
        assert_eq!(self.checked_out(name), bytes);
        whole(&mut self.editor, "unstage", name).unwrap();
        assert_eq!(listing(&self.folder), before);
        self.checked(&[], |editor| whole(editor, "revert", name)).unwrap();
        assert!(!path.exists());
        let uri = self.editor.uri(name);
        self.checked(&[], |editor| run(editor, "restore", json!({"uri": uri}))).unwrap();
        assert_eq!(std::fs::read(&path).unwrap(), bytes);
    }

    /// The file that a checkout would make of an entry.
    fn checked_out(&self, name: &str) -> Vec<u8> {
        let mut git = isolated("git");
        git.current_dir(self.folder.path()).args(["cat-file", "--filters", &format!(":{name}")]);
        git.output().unwrap().stdout
    }

    /// Runs a verb on one line or on the file, and compares the index and the buffer with the model.
    fn act(&mut self, verb: &str, file: usize, line: Option<usize>) {
        let (name, uri) = (NAMES[file], self.editor.uri(NAMES[file]));
        let argument = match line.map(|line| format!(" {})", self.edited[file][line])) {
            Some(number) => {
                let at = self.editor.text(name).find(&number).unwrap() + 1;
                json!({"uri": uri, "range": self.editor.range(name, at..at)})
            }
            None => json!({"uri": uri, "file": true}),
        };
        let tag = format!("H {name}");
        let is_flagged = !self.folder.git("ls-files -v").contains(&tag);
        let is_refused = verb == "stage" && line.is_none() && is_flagged;
        let touched = if verb == "revert" { &[][..] } else { &[name] };
        let outcome = self.checked(touched, |editor| run(editor, verb, argument));
        let (values, goal) = match verb {
            "stage" => (&mut self.staged[file], self.edited[file]),
            "unstage" => (&mut self.staged[file], COMMITTED),
            _ => (&mut self.edited[file], COMMITTED),
        };
        let before = *values;
        for at in (0..goal.len()).filter(|&at| !is_refused && line.is_none_or(|it| it == at)) {
            values[at] = goal[at];
        }
        let story = format!("{verb} {name} {line:?} from {before:?} to {goal:?}: {outcome:?}");
        assert_eq!(outcome.is_ok(), *values != before, "{story}");
        assert_eq!(self.checked_out(name), bytes(self.kind, file, self.staged[file]), "{story}");
        let shown = (self.kind.show)(&bytes(self.kind, file, self.edited[file]));
        assert_eq!(self.editor.text(name), shown, "{story}");
    }
}

fn walk(seed: u64, kind: Kind) {
    let steps = std::env::var("TREELENS_TEST_ROUNDS").map_or(STEPS, |it| it.parse().unwrap());
    let (mut walk, random) = (Walk::new(kind), &mut Rng::with_seed(seed));
    walk.editor.open("in/r.py");
    walk.checked(&["in/r.py", "out/r.py"], |editor| take(editor, "unstage", "in/r.py", "fetch"));
    assert_eq!(walk.folder.git("diff --cached --name-only"), "");
    walk.folder.write("in/later.txt", "later\n");
    // In a sparse index, git 2.39 itself stores a corrupt tree for this.
    if !kind.commands.iter().any(|it| it.contains("--sparse-index")) {
        walk.folder.git("add -N in/later.txt");
    }
    let start = listing(&walk.folder);
    for _ in 0..steps {
        let (file, line) = (random.usize(..NAMES.len()), random.usize(..COMMITTED.len()));
        while random.u8(..3) > 0 {
            walk.type_and_perhaps_save(file, random.usize(..COMMITTED.len()), random);
        }
        let verb = random.choice(["stage", "stage", "unstage", "revert"]).unwrap();
        walk.act(verb, file, Some(line).filter(|_| random.u8(..4) > 0));
    }
    walk.lose_and_regain_a_file(walk.edited[0]);
    for file in 0..NAMES.len() {
        walk.act("unstage", file, None);
        walk.act("revert", file, None);
    }
    assert_eq!(listing(&walk.folder), start);
    assert_eq!(walk.folder.git("diff --cached --name-only"), "");
}

#[test]
fn in_a_sparse_index() {
    walk(1, Kind { commands: &["sparse-checkout set --sparse-index in"], ..PLAIN });
}

#[test]
fn in_a_sparse_checkout_with_a_split_index() {
    let commands = &["sparse-checkout set --no-cone /in/", "update-index --split-index"];
    walk(2, Kind { commands, ..PLAIN });
}

#[test]
fn in_flagged_files() {
    let commands =
        &["update-index --skip-worktree in/a.py", "update-index --assume-unchanged in/b.py"];
    walk(3, Kind { commands, ..PLAIN });
}

#[test]
fn through_a_filter_and_with_converted_line_endings() {
    let save = |text: &str| text.replace('\n', "\r\n").into();
    walk(4, Kind { attributes: "in/[abc].py filter=swap text eol=crlf", save, ..PLAIN });
}

#[test]
fn in_an_encoding_that_git_converts() {
    walk(
        5,
        Kind {
            attributes: "in/[abc].py working-tree-encoding=windows-1251",
            word: "Итого",
            save: |text| WINDOWS_1251.encode(text).0.into(),
            show: |bytes| WINDOWS_1251.decode(bytes).0.into(),
            ..PLAIN
        },
    );
}

#[test]
fn in_an_encoding_that_only_the_editor_knows() {
    walk(
        6,
        Kind {
            word: "5 €",
            save: |text| ISO_8859_15.encode(text).0.into(),
            show: |bytes| ISO_8859_15.decode(bytes).0.into(),
            ..PLAIN
        },
    );
}

#[test]
fn in_an_encoding_that_the_editor_misreads() {
    let save = |text: &str| SHIFT_JIS.encode(text).0.into();
    walk(7, Kind { word: "合計を計算する", save, show: as_latin1, ..PLAIN });
}

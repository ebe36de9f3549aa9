//! Runs git, feeding and draining it at once so that no pipe fills up.

use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::workspace::{Error, Result, with_slashes};

/// One call of git.
pub(super) struct Git {
    command: Command,
    name: &'static str,
    /// Those that follow the name.
    arguments: Vec<OsString>,
    input: Vec<u8>,
}

/// How a call ended.
pub(super) struct Ended<T> {
    pub output: T,
    pub code: Option<i32>,
    pub complaint: String,
    name: &'static str,
}

impl Git {
    pub(super) fn new(folder: &Path, name: &'static str) -> Self {
        let mut command = Command::new("git");
        command.arg("-C").arg(folder);
        // Take no lock that the user's own git could trip over, download no large files, and speak English.
        command.env("GIT_OPTIONAL_LOCKS", "0").env("GIT_LFS_SKIP_SMUDGE", "1").env("LANGUAGE", "C");
        command.env_remove("GIT_EXTERNAL_DIFF");
        Self { command, name, arguments: Vec::new(), input: Vec::new() }
    }

    pub(super) fn args(mut self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.arguments.extend(arguments.into_iter().map(|argument| argument.as_ref().into()));
        self
    }

    /// Overrides a setting for this call, as `KEY=VALUE`.
    pub(super) fn setting(mut self, assignment: &str) -> Self {
        self.command.args(["-c", assignment]);
        self
    }

    /// Sets a variable of the environment, or with `None` removes it.
    pub(super) fn env(mut self, name: &str, value: Option<&Path>) -> Self {
        match value {
            Some(value) => self.command.env(name, value),
            None => self.command.env_remove(name),
        };
        self
    }

    pub(super) fn input(self, input: Vec<u8>) -> Self {
        Self { input, ..self }
    }

    /// The output of a call that must succeed.
    pub(super) fn output(self) -> Result<Vec<u8>> {
        self.run()?.success()
    }

    /// The output, or `None` if git says "no" by the exit code 1.
    pub(super) fn answer(self) -> Result<Option<Vec<u8>>> {
        let ended = self.run()?;
        if ended.code == Some(1) { Ok(None) } else { ended.success().map(Some) }
    }

    pub(super) fn run(self) -> Result<Ended<Vec<u8>>> {
        self.stream(|reader| {
            let mut output = Vec::new();
            reader.read_to_end(&mut output).map(|_| output)
        })
    }

    /// Hands the output to `read` as it comes.
    pub(super) fn stream<T>(
        mut self,
        read: impl FnOnce(&mut dyn BufRead) -> io::Result<T>,
    ) -> Result<Ended<T>> {
        let _stage = tracing::debug_span!("git", command = self.name).entered();
        self.command.arg(self.name).args(&self.arguments);
        let stdin = if self.input.is_empty() { Stdio::null() } else { Stdio::piped() };
        let command = self.command.stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().map_err(Error::NoGit)?;
        let (stdin, stdout, stderr) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let mut complaint = Vec::new();
        let output = std::thread::scope(|scope| {
            if let Some(mut stdin) = stdin {
                // If git stops reading, its exit code says why.
                let input = &self.input;
                scope.spawn(move || stdin.write_all(input));
            }
            scope.spawn(|| stderr.map(|mut stderr| stderr.read_to_end(&mut complaint)));
            read(&mut BufReader::with_capacity(1 << 16, stdout.ok_or(io::ErrorKind::BrokenPipe)?))
        });
        let code = child.wait().map_err(Error::NoGit)?.code();
        let complaint = String::from_utf8_lossy(&complaint).into_owned();
        match output {
            Ok(output) => Ok(Ended { output, code, complaint, name: self.name }),
            Err(error) if code == Some(0) || complaint.is_empty() => {
                Err(failure(self.name, &error.to_string()))
            }
            Err(_) => Err(failure(self.name, &complaint)),
        }
    }
}

impl<T> Ended<T> {
    pub(super) fn success(self) -> Result<T> {
        if self.code == Some(0) {
            Ok(self.output)
        } else {
            Err(failure(self.name, &self.complaint))
        }
    }
}

fn failure(command: &str, complaint: &str) -> Error {
    let lines = complaint
        .lines()
        .map(|line| line.trim().trim_start_matches("fatal: ").trim_start_matches("error: "));
    let problem = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
    Error::Git {
        command: command.into(),
        problem: if problem.is_empty() { "it gave no reason".into() } else { problem },
    }
}

/// A path as git reads it from its input, where it takes no `\` for a separator.
pub(super) fn path_bytes(path: &Path) -> Vec<u8> {
    with_slashes(path).as_os_str().as_encoded_bytes().to_vec()
}

/// A path as git prints it: any bytes on Unix, and UTF-8 elsewhere.
pub(super) fn path_from(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

//! Starts the user's pager.

use std::io::{self, Write};
use std::process::{Child, Command, Stdio};

use crate::workspace::git::caller;

pub(super) struct Pager(Child);

impl Pager {
    /// `None` if the user wants no pager, or it cannot be started.
    pub(super) fn start() -> Option<Self> {
        let (line, syntax) = command_line()?;
        let words = syntax.words(line)?;
        let (program, arguments) = words.split_first().filter(|(program, _)| *program != "cat")?;
        // As under git, less quits if one screen is enough. It must pass colours, and it must
        // end with us on Ctrl-C, or it would be left fighting the shell for the terminal.
        let less = format!("-RK {}", std::env::var("LESS").unwrap_or_else(|_| "-FX".into()));
        let mut command = Command::new(program);
        command.args(arguments).env("LESS", less).stdin(Stdio::piped());
        if std::env::var_os("LESSCHARSET").is_none() {
            command.env("LESSCHARSET", "utf-8");
        }
        command.spawn().ok().map(Self)
    }

    /// Feeds the pager, and waits until the user leaves it.
    pub(super) fn show(
        mut self,
        on_leaving: &(dyn Fn() + Sync),
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let stdin = self.0.stdin.take();
        std::thread::scope(|threads| {
            threads.spawn(|| {
                // It fails only if the pager has been waited for already.
                let _ = self.0.wait();
                on_leaving();
            });
            stdin.map_or(Ok(()), |mut stdin| write(&mut stdin))
        })
    }
}

fn command_line() -> Option<(String, Syntax)> {
    let variable = |name| std::env::var(name).ok();
    let native = |line| (line, if cfg!(windows) { Syntax::Windows } else { Syntax::Shell });
    if !caller::is_git() {
        return variable("TREELENS_PAGER")
            .or(variable("PAGER"))
            .or(Some("less".into()))
            .map(native);
    }
    // This is how git passes on `--no-pager`.
    if variable("GIT_PAGER").is_some_and(|pager| pager == "cat") {
        return None;
    }
    // Git's pager is written for `sh` on every system, and git puts one on `PATH`.
    variable("TREELENS_PAGER").map(native).or_else(|| Some((caller::pager()?, Syntax::Shell)))
}

/// How a command is written.
#[derive(Clone, Copy)]
enum Syntax {
    Shell,
    /// Only double quotes are special, and a backslash is part of a path.
    Windows,
}

impl Syntax {
    /// The program and its arguments.
    fn words(self, line: String) -> Option<Vec<String>> {
        match self {
            Self::Shell if line.contains(['|', '$', '>', ';', '~', '=']) => {
                Some(vec!["sh".into(), "-c".into(), line])
            }
            Self::Shell => shell_words::split(&line).ok(),
            Self::Windows => {
                let mut is_quoted = false;
                let words = line.split(|letter: char| {
                    is_quoted ^= letter == '"';
                    letter.is_whitespace() && !is_quoted
                });
                Some(words.filter(|it| !it.is_empty()).map(|it| it.replace('"', "")).collect())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Syntax::{Shell, Windows};

    #[test]
    fn each_syntax_keeps_a_path_whole() {
        for (syntax, line, expected) in [
            (Windows, r"C:\Users\o'neil\less.exe  -R", &[r"C:\Users\o'neil\less.exe", "-R"][..]),
            (Windows, r#""\\host\My Tools\less" --tabs=4"#, &[r"\\host\My Tools\less", "--tabs=4"]),
            (Windows, " ", &[]),
            (Shell, r"'C:\My Tools\less' a\ b", &[r"C:\My Tools\less", "a b"]),
            (Shell, "expand | less", &["sh", "-c", "expand | less"]),
        ] {
            assert_eq!(syntax.words(line.into()).unwrap(), expected);
        }
    }
}

//! Starts the user's pager.

use std::io::{self, Write};
use std::process::{Child, Command, Stdio};

use crate::workspace::git::caller;

pub(super) struct Pager(Child);

impl Pager {
    /// `None` if the user wants no pager, or it cannot be started.
    pub(super) fn start() -> Option<Self> {
        let line = command_line()?;
        let words = match line.contains(['|', '$', '>', ';', '~', '=']) && cfg!(unix) {
            true => vec!["sh".into(), "-c".into(), line],
            false => shell_words::split(&line).ok()?,
        };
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

fn command_line() -> Option<String> {
    let variable = |name| std::env::var(name).ok();
    if !caller::is_git() {
        return variable("TREELENS_PAGER").or(variable("PAGER")).or(Some("less".into()));
    }
    // This is how git passes on `--no-pager`.
    if variable("GIT_PAGER").is_some_and(|pager| pager == "cat") {
        return None;
    }
    variable("TREELENS_PAGER").or_else(caller::pager)
}

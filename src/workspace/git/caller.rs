//! What the git that started this process wants of its output: which pager, and whether colour.

use std::path::Path;

use super::process::Git;

/// Git may start its external diff through a shell, and the user may have put a script in between.
const MAX_ANCESTORS: usize = 4;

/// Git sets both for its aliases, hooks and tools.
pub(crate) fn is_git() -> bool {
    ["GIT_EXEC_PATH", "GIT_PREFIX"].iter().all(|name| std::env::var_os(name).is_some())
}

/// The pager that git would use, which is `cat` for none.
pub(crate) fn pager() -> Option<String> {
    let output = Git::new(Path::new("."), "var").args(["GIT_PAGER"]).output().ok()?;
    Some(String::from_utf8_lossy(&output).trim_end().into())
}

/// Whether git would colour a diff, given whether a person sees the output.
pub(crate) fn wants_color(is_seen: bool) -> bool {
    let by_settings = || {
        let git = Git::new(Path::new("."), "config");
        let seen = if is_seen { "true" } else { "false" };
        let output = git.args(["--get-colorbool", "color.diff", seen]).output().ok()?;
        Some(output.starts_with(b"true"))
    };
    command_line()
        .and_then(|line| color_flag(&line, is_seen))
        .or_else(by_settings)
        .unwrap_or(is_seen)
}

/// Git tells an external diff nothing of its flags. Only a system with `/proc` shows them.
fn command_line() -> Option<Vec<u8>> {
    std::env::var_os("GIT_DIFF_PATH_TOTAL")?;
    let mut process = String::from("self");
    for _ in 0..MAX_ANCESTORS {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        process = status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().into();
        let line = std::fs::read(format!("/proc/{process}/cmdline")).ok()?;
        let program = line.split(|&byte| byte == 0).next()?;
        if program == b"git" || program.ends_with(b"/git") {
            return Some(line);
        }
    }
    None
}

/// What the last flag about colour says.
fn color_flag(command_line: &[u8], is_seen: bool) -> Option<bool> {
    let flags = command_line.split(|&byte| byte == 0).take_while(|&argument| argument != b"--");
    let meaning = |flag: &[u8]| match flag {
        b"--no-color" | b"--color=never" => Some(false),
        b"--color" | b"--color=always" => Some(true),
        b"--color=auto" => Some(is_seen),
        _ => None,
    };
    flags.filter_map(meaning).last()
}

//! Reads the lock files with a package on each line: Go's sums, and pinned requirements.

use super::lock::{Lock, note};

/// Each line is a module, a version and a checksum.
pub(super) fn read_sums(text: &str) -> Option<Lock> {
    let mut lock = Lock::default();
    for line in text.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            [name, version, sum] if version.starts_with('v') && sum.contains(':') => {
                note(lock.package(name, version), &["checksum"], sum);
            }
            _ => return None,
        }
    }
    Some(lock)
}

/// Reads `name==version`, its hashes, and the comments by which a tool says what needs it. Every
/// other line is left unread.
pub(super) fn read_pins(text: &str) -> Lock {
    let (mut lock, mut start) = (Lock::default(), 0);
    let (mut pinned, mut is_continued, mut is_in_list) = (None, false, false);
    for line in text.split_inclusive('\n') {
        let (code, comment) = line.split_once('#').map_or((line, None), |it| (it.0, Some(it.1)));
        let mut words = code.trim_end().trim_end_matches('\\').split_whitespace();
        let mut is_read = true;
        if !is_continued && let Some(first) = words.next() {
            (pinned, is_in_list) = (pin(first), false);
        }
        is_continued = code.trim_end().ends_with('\\');
        if let Some((name, version)) = pinned {
            let fields = lock.package(name, version);
            for word in words {
                match word.strip_prefix("--hash=") {
                    Some(hash) => note(fields, &["hash"], hash),
                    None => is_read = false,
                }
            }
            match comment.map(|it| dependent(it, &mut is_in_list)) {
                Some(Some("")) | None => {}
                Some(Some(dependent)) => note(fields, &["via"], dependent),
                Some(None) => is_read = false,
            }
        }
        if !(is_read && pinned.is_some() || line.trim().is_empty()) {
            lock.unread.push(start..start + line.len());
        }
        start += line.len();
    }
    lock
}

/// A name, with its extras, and one exact version.
fn pin(word: &str) -> Option<(&str, &str)> {
    let is_made_of = |text: &str, signs: &str| {
        text.starts_with(|it: char| it.is_ascii_alphanumeric())
            && text.chars().all(|it| it.is_ascii_alphanumeric() || signs.contains(it))
    };
    let (name, version) = word.split_once("==")?;
    (is_made_of(name, "-_.[],") && is_made_of(version, "-_.+!")).then_some((name, version))
}

/// The text of `# via name`, or of an item in the list that a bare `# via` opens.
fn dependent<'a>(comment: &'a str, is_in_list: &mut bool) -> Option<&'a str> {
    let text = comment.trim();
    if text == "via" {
        *is_in_list = true;
        return Some("");
    }
    *is_in_list &= comment.starts_with("  ");
    if *is_in_list { Some(text) } else { text.strip_prefix("via ") }
}

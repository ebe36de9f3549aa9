//! Holds each case in a file to the answer that is written under it.

use std::fmt::Write;

/// A case is `#### title`, its input, `====` and its answer. `INSTA_UPDATE=always` rewrites the answers.
pub(crate) fn check_file(path: &str, answer_to: impl Fn(&str) -> String) {
    let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let (mut answered, mut wrong) = (String::new(), Vec::new());
    for case in written.split("#### ").skip(1) {
        let (input, expected) = case.split_once("====\n").unwrap();
        let answer = answer_to(input);
        if answer.trim_end() != expected.trim_end() {
            wrong.push(format!("{}\n{answer}", input.lines().next().unwrap()));
        }
        write!(answered, "#### {input}====\n{answer}\n").unwrap();
    }
    if std::env::var("INSTA_UPDATE").is_ok_and(|it| it == "always") {
        return std::fs::write(path, answered.trim_end().to_owned() + "\n").unwrap();
    }
    assert!(wrong.is_empty(), "other answers to:\n{}", wrong.join("\n"));
}

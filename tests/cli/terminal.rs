//! What happens only on a terminal, which util-linux's `script` provides: the pager and the progress bar.

#![cfg(target_os = "linux")]

use crate::support::{Project, optional_program};

fn on_terminal(project: &Project, line: &str) -> String {
    let line = format!("stty cols 150 rows 40; export TERM=xterm TREELENS_THEME=dark; {line}");
    project
        .shell(&format!(
            "script --quiet --return --command {} /dev/null",
            shell_words::quote(&line)
        ))
        .success()
}

#[test]
fn a_terminal_gets_colour_two_columns_and_the_pager() {
    if optional_program(&["script"]).is_none() {
        return;
    }
    let project = Project::new();
    project.write("a.py", "x = 1\n");
    project.write("b.py", "x = 2\n");
    let diff = |variables, flags| {
        on_terminal(&project, &format!("{variables} treelens diff a.py b.py {flags}"))
    };
    let paged = diff("PAGER='sed s/^/paged/'", "");
    assert!(
        paged.starts_with("paged") && paged.contains('│') && paged.contains("\x1b["),
        "{paged}"
    );
    assert!(!diff("PAGER='sed s/^/paged/'", "--no-pager").contains("paged"));
    assert!(diff("PAGER=false TREELENS_PAGER='cat | sed s/^/ours/'", "").starts_with("ours"));
    let unpaged = diff("PAGER=no-such-pager NO_COLOR=1", "");
    assert!(unpaged.contains("x = 2") && !unpaged.contains('\x1b'), "{unpaged}");
}

#[test]
fn long_work_shows_progress_on_a_terminal_only() {
    if optional_program(&["script"]).is_none() {
        return;
    }
    let project =
        Project::repository(&[(".gitattributes", "*.txt filter=slow\n"), ("a.txt", "1\n")]);
    project.git("config filter.slow.clean 'sleep 1; cat'");
    project.write("a.txt", "2\n");
    assert!(on_terminal(&project, "treelens review > ../out").contains("reading"));
    let piped = project.treelens("review");
    assert_eq!(piped.err, "");
    assert_eq!(piped.out, project.shell("cat ../out").success());
}

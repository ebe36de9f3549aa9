//! The cache saves work and never changes an answer, whatever happens to it.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Stdio;

use crate::support::{BINARY, Project, optional_program};

const TOTAL: &str = include_str!("../clones/samples/total.py");
const OTHERS: usize = 5;
const REVIEW: &str = "review --format json";

/// `copy.py` is pasted from `a.py`, and some other files have nothing to do with either.
fn pasted(others: usize) -> Project {
    let project = Project::new();
    project.git("init");
    project.write("a.py", TOTAL);
    for number in 0..others {
        project.write(format!("other{number}.py"), format!("import os\nLIMIT = {number}\n"));
    }
    project.commit();
    project.write("copy.py", TOTAL);
    project
}

fn store(project: &Project) -> PathBuf {
    let shown = project.treelens("cache").success();
    PathBuf::from(shown.lines().next().unwrap()).join("cache-1.sqlite")
}

fn uncached(project: &Project, arguments: &str) -> String {
    project.treelens(&format!("{arguments} --no-cache")).success()
}

/// Checks the answer, and says how many unchanged files were read whole and which outlines were fetched.
#[track_caller]
fn work(project: &Project, arguments: &str) -> (usize, Vec<String>) {
    let ran = project.shell(&format!("TREELENS_LOG=1 treelens {arguments}"));
    let logged = |start: &str| -> Vec<String> {
        let rests = ran.err.lines().filter_map(|line| line.rsplit_once(start));
        rests.filter_map(|(_, rest)| Some(rest.split_once("}: close")?.0.into())).collect()
    };
    let files = logged("index{files=").iter().filter_map(|it| it.parse::<usize>().ok()).sum();
    let outlines = logged("outline{path=");
    assert_eq!(ran.success(), uncached(project, arguments));
    (files, outlines)
}

/// A line of `sh` that must print the review and nothing else.
#[track_caller]
fn is_right(project: &Project, line: &str) {
    let ran = project.shell(line);
    assert_eq!(ran.err, "");
    assert!(ran.out.contains("new-clone"), "{ran:?}");
    assert_eq!(ran.success(), uncached(project, REVIEW));
}

#[test]
fn a_warm_review_reads_only_the_outlines_that_its_change_needs() {
    let project = pasted(OTHERS);
    assert!(uncached(&project, REVIEW).contains("new-clone") && !store(&project).exists());
    assert_eq!(work(&project, REVIEW), (OTHERS + 1, vec![]));
    let warm = (0, vec!["a.py".to_owned()]);
    assert_eq!(work(&project, REVIEW), warm);
    project.git("add --all");
    assert_eq!(work(&project, "review --staged"), warm);
    project.commit();
    assert_eq!(work(&project, "review --commit HEAD"), warm);
}

#[test]
fn working_trees_and_the_clone_search_share_it() {
    let mut project = pasted(OTHERS);
    let cold = project.treelens("clones --format json").success();
    assert!(cold.contains("copy.py"));
    let warm = project.shell("TREELENS_LOG=1 treelens clones --format json");
    assert!(!warm.err.contains("parse") && warm.err.contains("verify"), "{warm:?}");
    assert_eq!([warm.success(), uncached(&project, "clones --format json")], [&*cold; 2]);
    project.commit();
    project.git("worktree add ../second");
    project.enter("../second");
    assert_eq!(work(&project, "review --commit HEAD").0, 0);
}

#[test]
fn a_repository_with_long_hashes_is_cached_too() {
    let project = Project::new();
    project.git("init --object-format=sha256");
    for path in ["a.py", "b.py"] {
        project.write(path, TOTAL);
        project.commit();
    }
    assert_eq!([(); 2].map(|()| work(&project, "review --commit HEAD").0), [1, 0]);
}

#[test]
fn a_stale_cache_knows_nothing_of_new_content_or_new_settings() {
    let project = pasted(OTHERS);
    project.git("update-index --assume-unchanged a.py");
    work(&project, REVIEW);
    // Neither git, nor the size, nor the time shows this edit.
    let time = fs::metadata(project.folder.join("a.py")).unwrap().modified().unwrap();
    project.write("a.py", "#".repeat(TOTAL.len()));
    let file = fs::File::options().write(true).open(project.folder.join("a.py"));
    file.unwrap().set_modified(time).unwrap();
    assert_eq!(work(&project, REVIEW).0, 1);
    assert!(!uncached(&project, REVIEW).contains("new-clone"));

    project.write("a.py", TOTAL);
    project.write(".git/info/exclude", ".treelens.toml\n");
    for setting in ["clones.min-size = 20", "clones.generated = true", "limits.parse-size = 100"] {
        project.write(".treelens.toml", setting);
        assert_eq!(work(&project, REVIEW).0, OTHERS + 1, "{setting}");
    }
}

#[test]
fn damage_is_mended() {
    let project = pasted(0);
    let file = store(&project);
    let damages: [fn(&mut Vec<u8>); 4] = [
        |bytes| bytes.fill(b'x'),
        |bytes| bytes.truncate(5000),
        |bytes| bytes.clear(),
        // The one entry ends the file with its outline. Its card is whole, so the search has begun.
        |bytes| *bytes.last_mut().unwrap() ^= 1,
    ];
    for damage in damages {
        work(&project, REVIEW);
        let mut bytes = fs::read(&file).unwrap();
        damage(&mut bytes);
        fs::write(&file, bytes).unwrap();
        assert_eq!([(); 2].map(|()| work(&project, REVIEW).0), [1, 0]);
    }
}

#[test]
fn a_process_that_was_killed_in_the_middle_of_a_write_leaves_it_whole() {
    let project = pasted(OTHERS);
    work(&project, REVIEW);
    // Copies taken in the middle of a transaction are what a kill at that moment leaves.
    let file = store(&project);
    let journal = file.with_extension("sqlite-journal");
    let writer = rusqlite::Connection::open(&file).unwrap();
    writer.execute_batch("BEGIN; UPDATE entries SET head = zeroblob(9000)").unwrap();
    writer.cache_flush().unwrap();
    let left = [&file, &journal].map(|path| (path, fs::read(path).unwrap()));
    drop(writer);
    for (path, bytes) in left {
        fs::write(path, bytes).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o600)).unwrap();
    }
    assert_eq!(work(&project, REVIEW).0, 0);
}

#[test]
fn a_process_that_is_killed_as_it_starts_the_cache_does_no_harm() {
    let project = pasted(OTHERS);
    let mut review = project.command(BINARY).arg("review").stdout(Stdio::null()).spawn().unwrap();
    let file = store(&project);
    while !file.exists() && review.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    review.kill().and_then(|()| review.wait()).unwrap();
    work(&project, REVIEW);
    assert_eq!(work(&project, REVIEW).0, 0);
}

#[test]
fn a_full_disk_only_costs_time() {
    let project = pasted(60);
    // In blocks of 512 bytes: no room at all, none for the tables, and none for the entries.
    for blocks in [0, 8, 24] {
        is_right(&project, &format!("ulimit -f {blocks}; treelens {REVIEW}"));
    }
    assert_eq!([(); 2].map(|()| work(&project, REVIEW).0), [61, 0]);
}

#[test]
fn a_home_that_cannot_be_written_only_costs_time() {
    let project = pasted(OTHERS);
    // Permissions do not stop root, but nobody can make a folder below a file.
    project.write("../file", "");
    is_right(&project, &format!("HOME=$HOME/file treelens {REVIEW}"));
    project.shell("mkdir -m 500 ../closed").success();
    is_right(&project, &format!("HOME=$HOME/closed treelens {REVIEW}"));
    work(&project, REVIEW);
    fs::set_permissions(store(&project), fs::Permissions::from_mode(0o400)).unwrap();
    assert_eq!(work(&project, REVIEW).0, 0);
}

#[test]
fn a_lock_that_is_never_given_up_is_not_waited_for_for_ever() {
    let project = pasted(OTHERS);
    work(&project, REVIEW);
    let holder = rusqlite::Connection::open(store(&project)).unwrap();
    holder.execute_batch("BEGIN EXCLUSIVE").unwrap();
    assert_eq!(work(&project, REVIEW).0, OTHERS + 1);
}

#[test]
fn eight_processes_at_once_agree() {
    let project = pasted(OTHERS);
    let commands = [REVIEW, "clones --format json"];
    let expected = commands.map(|command| uncached(&project, command));
    for with_clearing in [true, false] {
        std::thread::scope(|threads| {
            for number in 0..8 {
                let (project, expected) = (&project, &expected);
                threads.spawn(move || {
                    let ran = project.treelens(commands[number % 2]);
                    assert_eq!((&*ran.err, &ran.out), ("", &expected[number % 2]));
                    if with_clearing {
                        project.treelens("cache --clear").success();
                    }
                });
            }
        });
    }
    assert_eq!(work(&project, REVIEW).0, 0);
}

#[test]
fn no_repository_can_supply_one() {
    let project = pasted(OTHERS);
    work(&project, REVIEW);
    let supplied = project.folder.join("supplied/cache-1.sqlite");
    fs::create_dir(supplied.parent().unwrap()).unwrap();
    fs::rename(store(&project), &supplied).unwrap();
    project.link("../link", supplied.parent().unwrap());
    for folder in ["supplied", "../link"] {
        let with = format!("TREELENS_CACHE_DIR={folder} TREELENS_LOG=1 treelens");
        let log = project.shell(&format!("{with} review")).err;
        assert!(log.contains(&format!("index{{files={}}}", OTHERS + 1)), "{log}");
        project.shell(&format!("{with} cache")).refused("is inside the repository");
    }
}

#[test]
fn it_can_be_moved_shown_and_emptied() {
    let project = pasted(60);
    project.write("../moved/notes.txt", "mine");
    let moved = |arguments: &str| {
        project.shell(&format!("TREELENS_CACHE_DIR=$HOME/moved treelens {arguments}")).success()
    };
    let file = project.folder.join("../moved/cache-1.sqlite");
    project.shell("TREELENS_NO_CACHE=1 treelens review").success();
    moved("review");
    assert!(!store(&project).exists());
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    assert!(moved("cache").ends_with("/moved\n0.0 MiB of at most 512 MiB\n"));
    moved("cache --clear");
    assert!(!file.exists() && file.with_file_name("notes.txt").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_shows_the_diff_before_the_first_index_is_built() {
    if optional_program(&["script"]).is_none() {
        return;
    }
    let project = pasted(100);
    let on_terminal = |pager: &str, flags: &str| {
        let line = format!("NO_COLOR=1 PAGER='{pager}' treelens review {flags}");
        project.shell(&format!("script --quiet --return --command \"{line}\" /dev/null"))
    };
    let order =
        |out: &str| ["def total", "looking for clones in 101", "new-clone"].map(|it| out.find(it));
    assert_eq!(on_terminal("true", "--no-cache").code, 0);
    assert_eq!(on_terminal("true", "--no-cache --fail-on new-clone").code, 1);
    let cold = on_terminal("sed s/^/paged/", "").success();
    assert!(order(&cold).is_sorted() && order(&cold)[0].is_some(), "{cold}");
    let warm = on_terminal("cat", "").success();
    assert!(matches!(order(&warm), [Some(code), None, Some(finding)] if finding < code), "{warm}");
}

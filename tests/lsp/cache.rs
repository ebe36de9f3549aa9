//! The server shares the cache with the command line.

use serde_json::json;

use crate::client::{Editor, Folder, isolated, server_command};
use crate::user::{AREA, REPORT};

#[test]
fn the_server_fills_the_cache_and_answers_the_same_from_it() {
    let folder = Folder::committed(&[("a.py", REPORT), ("b.py", REPORT), ("c.py", AREA)]);
    let cache = tempfile::tempdir().unwrap();
    let classes = |flags: &[&str]| {
        let mut server = server_command();
        server.args(flags).env_remove("TREELENS_NO_CACHE").env("TREELENS_CACHE_DIR", cache.path());
        Editor::launch(&mut server, folder.path(), json!({})).ask("treelens/clones", json!({}))
    };
    let uncached = classes(&["--no-cache"]);
    assert_eq!(uncached["classes"].as_array().unwrap().len(), 1);
    assert_eq!(cache.path().read_dir().unwrap().count(), 0);
    assert_eq!([classes(&[]), classes(&[])], [uncached.clone(), uncached]);

    folder.write("d.py", REPORT);
    let mut review = isolated(env!("CARGO_BIN_EXE_treelens"));
    review.env_remove("TREELENS_NO_CACHE").env("TREELENS_CACHE_DIR", cache.path());
    let ran = review.arg("review").env("TREELENS_LOG", "1").current_dir(folder.path()).output();
    let log = String::from_utf8(ran.unwrap().stderr).unwrap();
    assert!(log.contains("index{files=0}"), "{log}");
}

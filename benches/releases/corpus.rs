//! The pinned releases, fetched once, and the files that changed between them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const CRATES: [(&str, [&str; 2]); 6] = [
    ("clap_builder", ["4.4.18", "4.5.20"]),
    ("itertools", ["0.12.1", "0.13.0"]),
    ("rayon", ["1.8.0", "1.10.0"]),
    ("serde_json", ["1.0.108", "1.0.128"]),
    ("syn", ["2.0.60", "2.0.79"]),
    ("tokio", ["1.39.2", "1.40.0"]),
];

const PYTHON_PACKAGES: [(&str, [&str; 2]); 6] = [
    ("flask", ["2.3.3", "3.0.3"]),
    ("httpx", ["0.25.2", "0.27.2"]),
    ("pydantic", ["2.8.2", "2.9.2"]),
    ("pytest", ["8.2.2", "8.3.3"]),
    ("requests", ["2.31.0", "2.32.3"]),
    ("rich", ["13.5.3", "13.9.4"]),
];

/// The old and the new version of every source file that is in both releases and differs.
pub fn changed_files(cache: &Path) -> Vec<[PathBuf; 2]> {
    let crates = CRATES.map(|(name, versions)| (versions.map(|it| fetch_crate(name, it)), "rs"));
    let packages = PYTHON_PACKAGES
        .map(|(name, versions)| (versions.map(|it| fetch_package(name, it, cache)), "py"));
    let mut pairs = Vec::new();
    for ([old, new], extension) in crates.into_iter().chain(packages) {
        let mut walk = ignore::WalkBuilder::new(&old);
        for entry in walk.standard_filters(false).sort_by_file_name(Ord::cmp).build() {
            let path = entry.expect("a readable release").into_path();
            let partner = new.join(path.strip_prefix(&old).expect("a path in the release"));
            // `bin` holds scripts that pip writes.
            if path.extension().is_some_and(|it| it == extension)
                && !path.starts_with(old.join("bin"))
                && fs::read(&partner).is_ok_and(|new| fs::read(&path).is_ok_and(|old| old != new))
            {
                pairs.push([path, partner]);
            }
        }
    }
    pairs
}

/// `cargo info` unpacks the crate into cargo's own cache, and builds nothing.
fn fetch_crate(name: &str, version: &str) -> PathBuf {
    let home = std::env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(std::env::home_dir()?.join(".cargo"))).expect("cargo's home");
    let unpacked = || {
        let registries = fs::read_dir(home.join("registry/src")).ok()?.flatten();
        registries.map(|it| it.path().join(format!("{name}-{version}"))).find(|it| it.is_dir())
    };
    unpacked().unwrap_or_else(|| {
        run(Command::new(env!("CARGO")).args(["info", &format!("{name}@{version}")]));
        unpacked().expect("the crate in cargo's cache")
    })
}

/// Only wheels are taken, so none of the package's code runs.
fn fetch_package(name: &str, version: &str, cache: &Path) -> PathBuf {
    let folder = cache.join(format!("{name}-{version}"));
    if !folder.is_dir() {
        let partial = tempfile::tempdir_in(cache).expect("a temporary folder");
        let install = "-m pip install --no-deps --no-compile --only-binary :all: --target";
        let mut pip = Command::new("python3");
        run(pip.args(install.split(' ')).arg(partial.path()).arg(format!("{name}=={version}")));
        fs::rename(partial.path(), &folder).expect("a place in the cache");
    }
    folder
}

fn run(command: &mut Command) {
    eprintln!("fetching: {command:?}");
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

//! Names this build by a hash of all that it is made of, so that the cache never serves it another's work.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let mut files = vec![PathBuf::from("Cargo.toml"), PathBuf::from("Cargo.lock")];
    files.retain(|file| file.exists());
    // A new file counts only once an old one names it, so no folder has to be watched.
    collect(Path::new("src"), "rs", &mut files)?;
    collect(Path::new("grammars"), "toml", &mut files)?;
    files.sort();
    let mut hasher = DefaultHasher::new();
    for file in files {
        println!("cargo::rerun-if-changed={}", file.display());
        fs::read(file)?.hash(&mut hasher);
    }
    env::var_os("CARGO_CFG_FEATURE").hash(&mut hasher);
    let name = format!("{:016x}", hasher.finish());
    let folder = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&folder).join("build-name"), name)
}

fn collect(folder: &Path, extension: &str, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, extension, files)?;
        } else if path.is_file() && path.extension().is_some_and(|it| it == extension) {
            files.push(path);
        }
    }
    Ok(())
}

//! What the targets in `fuzz/` run. Each function takes any bytes, and panics only if treelens is wrong.
//!
//! The tests replay `findings/TARGET/*`: every input that once failed, and an ordinary one or two.

mod change;
mod mutate;
mod readers;
mod repeat;

pub use change::diff;
pub use mutate::mutated;
pub use readers::{brackets, decode, frames, git, positions};

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    fn check(target: &str, run: fn(&[u8])) {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/fuzzing/findings");
        for file in fs::read_dir(folder.join(target)).unwrap() {
            let path = file.unwrap().path();
            println!("{}", path.display());
            run(&fs::read(path).unwrap());
        }
    }

    #[test]
    fn the_readers_pass_their_findings() {
        check("brackets", super::brackets);
        check("decode", super::decode);
        check("frames", super::frames);
        check("git", super::git);
        check("positions", super::positions);
    }

    #[test]
    fn the_diff_passes_its_findings() {
        check("diff", super::diff);
    }
}

//! The clones benchmark.

fn main() {}

//! The algorithms benchmark.

fn main() {}

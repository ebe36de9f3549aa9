//! Fuzzes the whole diff. Random bytes seldom make a move or a rename, so most mutations are edits
//! such as a programmer makes.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use treelens::fuzzing::{diff, mutated};

/// One mutation in this many is libFuzzer's own.
const PLAIN_ONE_IN: u32 = 4;

fuzz_target!(|data: &[u8]| diff(data));

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let is_plain = seed.is_multiple_of(PLAIN_ONE_IN);
    let edited = (!is_plain).then(|| mutated(&data[..size], seed.into())).flatten();
    // An input that is cut short would lose its last files.
    let Some(edited) = edited.filter(|it| it.len() <= max_size) else {
        return fuzzer_mutate(data, size, max_size);
    };
    data[..edited.len()].copy_from_slice(edited.as_bytes());
    edited.len()
});

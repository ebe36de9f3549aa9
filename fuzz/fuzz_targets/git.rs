//! Fuzzes the readers of git's output.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| treelens::fuzzing::git(data));

//! Fuzzes the reading and printing of bracket notation.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| treelens::fuzzing::brackets(data));

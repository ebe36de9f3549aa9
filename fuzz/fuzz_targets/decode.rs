//! Fuzzes the decoding of files.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| treelens::fuzzing::decode(data));

//! Fuzzes the framing of the language server's messages.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| treelens::fuzzing::frames(data));

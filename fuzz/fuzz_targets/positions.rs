//! Fuzzes the conversion between offsets and positions.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| treelens::fuzzing::positions(data));

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| filterduel_fuzz::saved_filter(bytes));

//! See `sched_fuzz::sheets`.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| sched_fuzz::sheets(data));

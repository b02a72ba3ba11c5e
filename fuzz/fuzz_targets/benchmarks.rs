//! See `sched_fuzz::benchmarks`.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| sched_fuzz::benchmarks(data));

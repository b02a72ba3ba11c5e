//! See `sched_fuzz::workbook`.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| sched_fuzz::workbook(data));

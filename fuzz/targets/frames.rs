#![no_main]

libfuzzer_sys::fuzz_target!(|case: timesignal_fuzz::frames::Case| case.check());

#![no_main]

libfuzzer_sys::fuzz_target!(|case: timesignal_fuzz::tracker::Case| case.check());

#![no_main]

libfuzzer_sys::fuzz_target!(|case: timesignal_fuzz::receivers::phase::Case| case.check());

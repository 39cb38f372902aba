#![no_main]

libfuzzer_sys::fuzz_target!(|case: timesignal_fuzz::receivers::wwv::Case| case.check());

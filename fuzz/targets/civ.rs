#![no_main]

libfuzzer_sys::fuzz_target!(|case: timesignal_fuzz::civ::Case| case.check());

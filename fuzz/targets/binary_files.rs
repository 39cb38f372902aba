#![no_main]

libfuzzer_sys::fuzz_target!(|case: timesignal_fuzz::files::binary::Case| case.check());

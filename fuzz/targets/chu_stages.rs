#![no_main]

libfuzzer_sys::fuzz_target!(|case: timesignal_fuzz::chu_stages::Case| case.check());

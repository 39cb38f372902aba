//! The least firmware that uses a case, or without one an empty program. It is weighed and never run.
#![no_std]
#![no_main]

use core::hint::black_box;

#[cfg(not(case = "none"))]
use bench_cases::*;

bench_cases::cases!(select);
use bench_firmware::select;

#[cortex_m_rt::entry]
fn main() -> ! {
    #[cfg(not(case = "none"))]
    let mut case = Selected::new();
    loop {
        #[cfg(not(case = "none"))]
        {
            // The compiler can assume nothing of the input, as with a pin's register.
            black_box(&case.feed(black_box(&bytemuck::Zeroable::zeroed())));
            black_box(&case.report());
        }
        black_box(());
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    panic_is_reachable()
}

/// The runner looks for this symbol, which is linked only if something can panic.
#[inline(never)]
fn panic_is_reachable() -> ! {
    loop {
        black_box("panic");
    }
}

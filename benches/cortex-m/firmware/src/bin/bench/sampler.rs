//! A sampling profiler: SysTick interrupts the program, and each hit on a measured call prints `pc ADDRESS`.

use core::arch::naked_asm;
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cortex_m::peripheral::SYST;
use cortex_m_rt::ExceptionFrame;

/// The ticks between samples: a prime, so that it keeps step with no loop.
const PERIOD: u32 = 4999;

/// The bounds of the measured stack.
static STACK: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; 2];

/// Samples whatever runs on `stack`. From now on, the meter's figures mean nothing.
pub fn start(stack: Range<*const u32>) {
    STACK[0].store(stack.start.addr(), Relaxed);
    STACK[1].store(stack.end.addr(), Relaxed);
    // SAFETY: the meter only reads SysTick.
    let mut systick: SYST = unsafe { cortex_m::Peripherals::steal() }.SYST;
    systick.set_reload(PERIOD - 1);
    systick.clear_current();
    systick.enable_interrupt();
}

#[unsafe(naked)]
#[unsafe(export_name = "SysTick")]
extern "C" fn interrupt() {
    naked_asm!("mov r0, sp", "push {{r4, lr}}", "bl {}", "pop {{r4, pc}}", sym sample)
}

extern "C" fn sample(frame: &ExceptionFrame) {
    if (STACK[0].load(Relaxed)..STACK[1].load(Relaxed)).contains(&core::ptr::from_ref(frame).addr()) {
        semihosting::println!("pc {}", frame.pc());
    }
}

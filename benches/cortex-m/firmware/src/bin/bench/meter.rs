//! Counts the ticks of a call, and runs it on a painted stack of its own to see how deep it goes.

use core::arch::{asm, naked_asm};
use core::mem::MaybeUninit;

use cortex_m::peripheral::syst::SystClkSource;

/// The measured stack, in 8-byte words: several times any budget, and a quarter of the smallest RAM.
const STACK_WORDS: usize = 512;
const PAINT: u32 = 0xA5C3_5A3C;
/// Calibration takes the sum of this many empty calls, and of one loop of twice this many instructions.
const ROUNDS: u32 = 100_000;

#[repr(align(8))]
pub struct Meter {
    pub stack: [u32; 2 * STACK_WORDS],
}

impl Meter {
    /// Starts the counter: DWT's if the runner chose it, or else SysTick.
    pub fn start() -> Self {
        // SAFETY: nothing else in this program uses the core's peripherals.
        let mut core = unsafe { cortex_m::Peripherals::steal() };
        #[cfg(dwt)]
        {
            core.DCB.enable_trace();
            cortex_m::peripheral::DWT::unlock();
            core.DWT.enable_cycle_counter();
        }
        core.SYST.set_clock_source(SystClkSource::Core);
        core.SYST.set_reload(0xFF_FFFF);
        core.SYST.clear_current();
        core.SYST.enable_counter();
        Self { stack: [PAINT; 2 * STACK_WORDS] }
    }

    /// The ticks of `ROUNDS` empty calls, and of a loop of `2 * ROUNDS` instructions.
    pub fn calibrate(&mut self) -> (u32, u32) {
        let overhead = (0..ROUNDS).map(|_| self.measure(|| ()).1).sum();
        // SAFETY: the loop touches only its register and the flags.
        let known_loop = || unsafe { asm!("2: subs {0}, #1", "bne 2b", inout(reg) ROUNDS => _) };
        (overhead, self.measure(known_loop).1)
    }

    /// Calls `work`, and gives its result and its ticks.
    pub fn measure<F: FnMut() -> T, T>(&mut self, mut work: F) -> (T, u32) {
        extern "C" fn enter<F: FnMut() -> T, T>(work: *mut (), result: *mut ()) {
            // SAFETY: `measure` passes pointers to its own `work` and `result`.
            unsafe { result.cast::<T>().write((*work.cast::<F>())()) }
        }
        let mut result = MaybeUninit::<T>::uninit();
        let top = self.stack.as_mut_ptr_range().end;
        // SAFETY: the stack is aligned and otherwise unused, and `enter` fills `result`.
        unsafe {
            let fall = call_on((&raw mut work).cast(), result.as_mut_ptr().cast(), enter::<F, T>, top);
            (result.assume_init(), if cfg!(dwt) { fall.wrapping_neg() } else { fall & 0xFF_FFFF })
        }
    }

    /// The bytes of stack that the deepest call has written to.
    pub fn peak_stack(&self) -> usize {
        let untouched = self.stack.iter().take_while(|&&word| word == PAINT).count();
        assert!(untouched > 0, "the measured stack overflowed");
        size_of_val(&self.stack[untouched..])
    }
}

/// Calls `enter(work, result)` with the stack pointer at `top`, and gives how far the counter fell meanwhile.
#[unsafe(naked)]
unsafe extern "C" fn call_on(
    work: *mut (),
    result: *mut (),
    enter: extern "C" fn(*mut (), *mut ()),
    top: *mut u32,
) -> u32 {
    /// The address of DWT's cycle count, or of SysTick's current value.
    const COUNTER: u32 = if cfg!(dwt) { 0xE000_1004 } else { 0xE000_E018 };
    naked_asm!(
        "push {{r4, r5, r6, lr}}",
        "mov r4, sp",
        "mov sp, r3",
        "ldr r5, ={counter}",
        "ldr r6, [r5]",
        "blx r2",
        "ldr r0, [r5]",
        "subs r0, r6, r0",
        "mov sp, r4",
        "pop {{r4, r5, r6, pc}}",
        ".ltorg",
        counter = const COUNTER,
    )
}

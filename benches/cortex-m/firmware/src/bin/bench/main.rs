//! Feeds the file `signal` to one case and prints what it cost, all by semihosting.
//!
//! The lines are `calibration OVERHEAD LOOP`, then `second TICKS SLOWEST DIGEST` for each second, then
//! `memory STACK STATE`.
#![no_std]
#![no_main]

mod meter;
#[cfg(profile)]
mod sampler;

use bench_cases::*;
use bench_firmware::select;
use bytemuck::Zeroable;
use meter::Meter;
use semihosting::fs::File;
use semihosting::io::Read;
use semihosting::{println, process};

cases!(select);

type Input = <Selected as Case>::Input;
/// The inputs that are read at once: about 512 bytes.
const BATCH: usize = 512usize.div_ceil(size_of::<Input>());

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut meter = Meter::start();
    let (overhead, known_loop) = meter.calibrate();
    println!("calibration {overhead} {known_loop}");
    #[cfg(profile)]
    sampler::start(meter.stack.as_ptr_range());

    let mut file = File::open(c"signal").expect("the file `signal` opens");
    let mut left = file.metadata().expect("the signal has a length").len() as usize / size_of::<Input>();
    let mut batch = [Input::zeroed(); BATCH];
    let mut case = Selected::new();
    let (mut calls, mut ticks, mut slowest, mut digest) = (0, 0, 0, Digest::EMPTY);
    while left > 0 {
        let batch = &mut batch[..left.min(BATCH)];
        file.read_exact(bytemuck::cast_slice_mut(batch)).expect("the signal reads");
        left -= batch.len();
        for input in &*batch {
            // As in a firmware, only an output that exists is moved.
            let mut output = None;
            let ((), cost) = meter.measure(|| {
                if let Some(given) = case.feed(input) {
                    output = Some(given);
                }
            });
            output.inspect(|output| digest.add(calls, output));
            (calls, ticks, slowest) = (calls + 1, ticks + cost, slowest.max(cost));
            if calls == Selected::CALLS_PER_SECOND {
                let (report, cost) = meter.measure(|| case.report());
                digest.add(calls, &report);
                println!("second {ticks} {} {}", slowest.max(cost), digest.0);
                (calls, ticks, slowest) = (0, 0, 0);
            }
        }
    }
    println!("memory {} {}", meter.peak_stack(), size_of::<Selected>());
    process::exit(0)
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    println!("{info}");
    process::exit(1)
}

#[cortex_m_rt::exception]
unsafe fn HardFault(frame: &cortex_m_rt::ExceptionFrame) -> ! {
    panic!("hard fault at {:#x}", frame.pc())
}

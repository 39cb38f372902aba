//! Reads a DCF77 module on a Raspberry Pi Pico, and logs the time. README.md has the wiring.
#![no_std]
#![no_main]

use defmt::{info, unwrap, warn};
use embedded_hal::digital::PinState;
use rp2040_hal::fugit::MicrosDurationU64;
use rp2040_hal::{Sio, Timer, Watchdog, clocks, gpio, pac};
use timesignal::{Dcf77, Event, Rate, Receiver};
use timesignal_hal::{Polled, Power};
use {defmt_rtt as _, panic_probe as _};

#[used]
#[unsafe(link_section = ".boot2")]
static BOOT2: [u8; 256] = rp2040_boot2::BOOT_LOADER_W25Q080;

const CRYSTAL_HZ: u32 = 12_000_000;
const SAMPLE_HZ: u32 = 100;
/// Often enough to turn the antenna by the signal's quality.
const REPORT_S: u32 = 5;

#[rp2040_hal::entry]
fn main() -> ! {
    let mut chip = unwrap!(pac::Peripherals::take());
    let (resets, watchdog) = (&mut chip.RESETS, &mut Watchdog::new(chip.WATCHDOG));
    let clocks = clocks::init_clocks_and_plls(
        CRYSTAL_HZ,
        chip.XOSC,
        chip.CLOCKS,
        chip.PLL_SYS,
        chip.PLL_USB,
        resets,
        watchdog,
    );
    let mut timer = Timer::new(chip.TIMER, resets, &unwrap!(clocks.ok()));
    let pins = gpio::Pins::new(chip.IO_BANK0, chip.PADS_BANK0, Sio::new(chip.SIO).gpio_bank0, resets);

    // This chip's pins cannot fail, so `Ok` is the only pattern.
    let mut power = Power::new(pins.gpio14.into_push_pull_output(), PinState::Low);
    let Ok(()) = power.wake(&mut timer);
    let mut input = Polled::new(pins.gpio15.into_floating_input());
    let mut receiver = Receiver::<Dcf77>::new(Rate::hz(SAMPLE_HZ));

    // Each deadline follows from the last, so the time that the loop takes does not add up.
    let mut deadline = timer.get_counter();
    loop {
        for _ in 0..REPORT_S * SAMPLE_HZ {
            deadline += MicrosDurationU64::Hz(SAMPLE_HZ.into());
            while timer.get_counter() < deadline {}
            let Ok(()) = input.poll(&mut receiver, |event| match event {
                Event::Fix(fix) => info!("fix: {}", fix.utc()),
                Event::Lost => warn!("the time is lost"),
                _ => {}
            });
        }
        match receiver.now() {
            Some(now) => info!("{} ± {} ms", now.utc(), now.uncertainty().as_millis()),
            None => info!("{}", receiver.status()),
        }
    }
}

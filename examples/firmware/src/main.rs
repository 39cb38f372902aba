//! Reads a DCF77 module on a Raspberry Pi Pico, and logs the time on the wall. It listens only until it has
//! a lock, and then switches the module off for an hour. README.md has the wiring.
#![no_std]
#![no_main]

use core::time::Duration;

use defmt::{info, unwrap, warn};
use embedded_hal::digital::PinState;
use rp2040_hal::fugit::MicrosDurationU64;
use rp2040_hal::{Sio, Timer, Watchdog, clocks, gpio, pac};
use timesignal::{Dcf77, Event, Lock, Rate, Receiver, Snapshot, SummerRule, TimeSource, Zone};
use timesignal_hal::{Polled, Power};
use {defmt_rtt as _, panic_probe as _};

#[used]
#[unsafe(link_section = ".boot2")]
static BOOT2: [u8; 256] = rp2040_boot2::BOOT_LOADER_W25Q080;

const CRYSTAL_HZ: u32 = 12_000_000;
const SAMPLE_HZ: u32 = 100;
/// Often enough to turn the antenna by the signal's quality.
const REPORT_S: u32 = 5;
/// It gives up on a lock after this long, and tries again after the sleep.
const LISTEN_S: u32 = 1800;
const SLEEP: Duration = Duration::from_secs(3600);
/// Central Europe's. For the station's own zone, ask `Fix::local`.
const ZONE: Zone = Zone::new(60).with_summer(SummerRule::Eu);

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
    let mut input = Polled::new(pins.gpio15.into_floating_input());
    // A chip that loses its RAM in sleep would keep these bytes in backup RAM or flash.
    let mut backup = [0; Snapshot::LEN];
    let mut asleep_since = timer.get_counter();

    loop {
        let Ok(()) = power.wake(&mut timer);
        let mut receiver = Receiver::<Dcf77>::new(Rate::hz(SAMPLE_HZ));
        // Each deadline follows from the last, so the time that the loop takes does not add up.
        let mut deadline = timer.get_counter();
        if let Ok(snapshot) = Snapshot::from_bytes(&backup) {
            receiver.resume(&snapshot, Duration::from_micros((deadline - asleep_since).to_micros()));
        }

        for sample in 0..LISTEN_S * SAMPLE_HZ {
            while timer.get_counter() < deadline {}
            let Ok(()) = input.poll(&mut receiver, |event| {
                if event == Event::Lost {
                    warn!("the time is lost");
                }
            });
            (asleep_since, deadline) = (deadline, deadline + MicrosDurationU64::Hz(SAMPLE_HZ.into()));
            if sample % (REPORT_S * SAMPLE_HZ) == 0 {
                info!("{}", receiver.status());
                if receiver.status().lock() == Some(Lock::Locked) {
                    break;
                }
            }
        }
        let Ok(()) = power.sleep();
        backup = receiver.snapshot().map_or([0; Snapshot::LEN], |snapshot| snapshot.to_bytes());

        // With the module off, the receiver's clock still tells when each second begins.
        let (last_sample, mut instant) = (receiver.instant(), receiver.instant());
        while instant < last_sample + SLEEP
            && let Some(second) = receiver.clock().next_second(instant)
        {
            let due =
                asleep_since + MicrosDurationU64::micros(second.at().nanos_since(last_sample) as u64 / 1000);
            while timer.get_counter() < due {}
            info!("{} ± {} ms", ZONE.local(second.utc()), second.uncertainty().as_millis());
            instant = second.at() + Duration::from_millis(1);
        }
    }
}

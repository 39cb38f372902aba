//! Tests each stage through its public interface, and then whole receivers.

mod bursts;
mod link;
mod receivers;
mod tuning;

use timesignal_core::Utc;

fn utc(text: &str) -> Utc {
    text.parse().unwrap()
}

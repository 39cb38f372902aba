//! Shares a signal's work among functions, by the samples of a profiling build.

use std::collections::BTreeMap;

use crate::host::Reference;
use crate::image::Image;
use crate::table;

/// Prints the functions that work the most, while acquiring and while locked.
pub fn print(text: &str, image: &Image, host: &Reference) {
    let mut phases: [BTreeMap<&str, u64>; 2] = Default::default();
    for (lines, &(_, is_locked)) in text.split("second ").zip(&host.seconds) {
        for [address] in crate::cost::rows(lines, "pc") {
            let symbol =
                image.symbols.iter().find(|symbol| address.wrapping_sub(symbol.address) < symbol.size);
            *phases[usize::from(is_locked)].entry(symbol.map_or("?", |symbol| &symbol.name)).or_default() +=
                1;
        }
    }
    for (hits, phase) in phases.iter().zip(["acquiring", "locked"]).filter(|(hits, _)| !hits.is_empty()) {
        let total: u64 = hits.values().sum();
        let title = format!("Thousandths of the work while {phase}, from {total} samples");
        table::print_top(&title, hits.iter().map(|(&name, hits)| (1000 * hits / total, name)));
    }
}

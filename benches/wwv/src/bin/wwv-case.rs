//! Runs one case of the speed benchmark and prints its number of samples. Without a name, it lists the cases.

use timesignal_wwv_bench::{CASES, Case, case};

fn main() {
    match std::env::args().nth(1).as_deref().and_then(case) {
        Some(case) => println!("{}", counted(&case)),
        None => println!("{}", CASES.join("\n")),
    }
}

/// Callgrind counts only what runs within this.
#[inline(never)]
fn counted(case: &Case) -> usize {
    (case.run)();
    case.samples
}

//! Prints the figures, and notes each that is past its budget.

use bench_cases::Budget;

use crate::cost::Cost;
use crate::host::Reference;

const HEADINGS: [&str; 7] = ["state", "flash", "stack", "locked", "acquiring", "slowest call", "lock after"];

pub fn print_head(unit: &str) {
    println!(
        "Sizes are in bytes. Work is in {unit}: for a second of signal in the costliest minute, and for a call."
    );
    print_cells(&format!("{:14}{:5}signal", "case", "core"), HEADINGS.map(|heading| format!("{heading} ")));
}

/// Prints one row, and gives what is past the budget.
pub fn print_row(label: &str, flash: u64, cost: &Cost, host: &Reference, budget: &Budget) -> Vec<String> {
    let figures = [
        (Some(cost.state), budget.state),
        (Some(flash), budget.flash),
        (Some(cost.stack), budget.stack),
        (cost.locked, budget.locked),
        (cost.acquiring, budget.acquiring),
        (Some(cost.slowest_call), budget.slowest_call),
    ];
    let (mut cells, mut faults) = (HEADINGS.map(|_| "- ".to_owned()), Vec::new());
    for (column, (figure, limit)) in figures.into_iter().enumerate() {
        let Some(figure) = figure else { continue };
        cells[column] = format!("{figure}{}", if figure > limit { '!' } else { ' ' });
        if figure > limit {
            faults.push(format!("{} is past its budget of {limit}", HEADINGS[column]));
        }
    }
    if let Some(second) = host.seconds.iter().position(|&(_, is_locked)| is_locked) {
        cells[figures.len()] = format!("{} s ", second + 1);
    }
    print_cells(&format!("{label}{}", host.name), cells);
    faults
}

fn print_cells(label: &str, cells: [String; 7]) {
    let pad = |(cell, heading): (&String, &str)| format!("{cell:>width$}", width = heading.len().max(7) + 2);
    println!("{label:26}{}", cells.iter().zip(HEADINGS).map(pad).collect::<String>().trim_end());
}

/// Prints the names with the largest figures.
pub fn print_top<'a>(title: &str, items: impl Iterator<Item = (u64, &'a str)>) {
    let mut items: Vec<_> = items.filter(|item| item.0 > 0).collect();
    items.sort_by(|a, b| b.cmp(a));
    println!("\n  {title}");
    for (figure, name) in items.iter().take(40) {
        println!("  {figure:8}  {name:.150}");
    }
}

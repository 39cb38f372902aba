//! Runs one case a given number of times, for an instruction counter. Without arguments it lists the cases.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let mut cases = timesignal_dsp_bench::cases()?;
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [] => cases.iter().for_each(|(name, _)| println!("{name}")),
        [wanted, calls] => {
            let (_, run) =
                cases.iter_mut().find(|(name, _)| name == wanted).ok_or("no case has that name")?;
            for _ in 0..calls.parse::<u32>()? {
                std::hint::black_box(run());
            }
        }
        _ => return Err("usage: dsp-case [CASE CALLS]".into()),
    }
    Ok(())
}

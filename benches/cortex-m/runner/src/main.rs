//! Builds the benchmark, runs it in QEMU or on a board, and checks the budgets.

mod cost;
mod host;
mod image;
mod profile;
mod table;
mod target;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc;
use std::thread;

use anyhow::{Context, Result, bail, ensure};
use bench_cases::Budget;
use cost::Cost;
use host::{CASES, Entry, Reference};
use image::Image;
use target::{Board, Core, Target};

const USAGE: &str = "\
Usage: benches/cortex-m/run [OPTIONS] [CASE]...

Measures the named cases, or all, in QEMU. It fails on a wrong time, on another output than the host's,
and past a budget.

  --core m0|m3|m4f   Only this core
  --signal NAME      Only this signal
  --symbols          Also list the largest symbols and stack frames
  --profile          Also list the functions that work the most
  --chip NAME        Count cycles on a board, through probe-rs; needs --core and --memory
  --memory DIR       The directory of the board's memory.x";

struct Options {
    cases: Vec<String>,
    core: Option<Core>,
    signal: Option<String>,
    lists_symbols: bool,
    profiles: bool,
    board: Option<Board>,
}

/// A case that is built for a target.
struct Job<'a> {
    case: &'static Entry,
    target: Target<'a>,
    footprint: Image,
    added_flash: u64,
    bench: PathBuf,
    sampled_bench: Option<PathBuf>,
}

fn main() -> Result<ExitCode> {
    let Some(options) = Options::parse()? else {
        println!("{USAGE}\n\nCases: {}", CASES.iter().map(|case| case.name).collect::<Vec<_>>().join(" "));
        return Ok(ExitCode::SUCCESS);
    };
    target::check_tools(options.board.as_ref())?;
    let chosen = options.chosen();
    ensure!(!chosen.is_empty(), "none of these cases runs on that core");
    table::print_head(if options.board.is_some() { "cycles" } else { "emulated instructions" });
    let mut faults = BTreeSet::new();
    // One thread builds the next job while this one runs the last.
    thread::scope(|scope| {
        let (sender, jobs) = mpsc::channel();
        let options = &options;
        scope.spawn(move || {
            chosen.into_iter().all(|(case, target)| sender.send(Job::build(case, target, options)).is_ok())
        });
        jobs.into_iter().try_for_each(|job| job?.run(options, &mut faults))
    })?;
    for fault in &faults {
        eprintln!("FAILED {fault}");
    }
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

impl Options {
    /// Gives `None` for `--help`.
    fn parse() -> Result<Option<Self>> {
        let mut arguments = pico_args::Arguments::from_env();
        if arguments.contains(["-h", "--help"]) {
            return Ok(None);
        }
        let core = arguments.opt_value_from_str("--core")?;
        let memory: Option<PathBuf> = arguments.opt_value_from_str("--memory")?;
        let board = match (arguments.opt_value_from_str("--chip")?, memory, core) {
            (None, None, _) => None,
            (Some(chip), Some(memory), Some(_)) => {
                ensure!(memory.join("memory.x").is_file(), "{} holds no memory.x", memory.display());
                Some(Board { chip, memory: memory.canonicalize()? })
            }
            _ => bail!("a board needs all of --chip, --core and --memory"),
        };
        let (signal, lists_symbols) =
            (arguments.opt_value_from_str("--signal")?, arguments.contains("--symbols"));
        let profiles = arguments.contains("--profile");
        let cases: Vec<String> =
            arguments.finish().iter().map(|name| name.to_string_lossy().to_lowercase()).collect();
        if let Some(name) = cases.iter().find(|&name| CASES.iter().all(|case| case.name != name)) {
            bail!("`{name}` is no case and no option; --help lists them");
        }
        Ok(Some(Self { cases, core, signal, lists_symbols, profiles, board }))
    }

    /// The cases to run, each on its own cores unless it is named together with another.
    fn chosen(&self) -> Vec<(&'static Entry, Target<'_>)> {
        let mut chosen = Vec::new();
        for case in CASES {
            let is_named = self.cases.iter().any(|name| name == case.name);
            let cores = match &self.core {
                _ if !is_named && !self.cases.is_empty() => &[],
                Some(core) if is_named || case.cores.contains(core) => std::slice::from_ref(core),
                Some(_) => &[],
                None => case.cores,
            };
            chosen.extend(
                cores
                    .iter()
                    .map(|&core| (case, Target { core, profile: case.profile, board: self.board.as_ref() })),
            );
        }
        chosen
    }
}

impl<'a> Job<'a> {
    fn build(case: &'static Entry, target: Target<'a>, options: &Options) -> Result<Self> {
        let flags: &[&str] = if options.lists_symbols { &["-Zemit-stack-sizes"] } else { &[] };
        let empty = Image::read(&target.build("footprint", "none", &[])?)?;
        let footprint = Image::read(&target.build("footprint", case.name, flags)?)?;
        let bench = target.build("bench", case.name, &[])?;
        let sampled_bench =
            options.profiles.then(|| target.build("bench", case.name, &["--cfg=profile"])).transpose()?;
        Ok(Self { case, target, added_flash: footprint.flash - empty.flash, footprint, bench, sampled_bench })
    }

    fn run(&self, options: &Options, faults: &mut BTreeSet<String>) -> Result<()> {
        let (case, core) = (self.case, format!("{:?}", self.target.core));
        let is_emulated = self.target.board.is_none();
        // The budgets for work are in instructions, and a board counts cycles.
        let budget = match case.budget {
            budget if is_emulated => budget,
            Budget { state, flash, stack, is_lean, .. } => {
                Budget { state, flash, stack, is_lean, ..Budget::NONE }
            }
        };
        let mut found = if budget.is_lean { self.footprint.baggage() } else { Vec::new() };
        let mut signals = (case.decode)();
        signals.retain(|signal| options.signal.as_ref().is_none_or(|name| name == signal.name));
        ensure!(!signals.is_empty(), "{} has no such signal", case.name);
        for signal in &signals {
            let cost = self
                .measure(signal)
                .with_context(|| format!("{} on {core}, {} signal", case.name, signal.name))?;
            let label = format!("{:14}{core:5}", case.name);
            found.extend(table::print_row(&label, self.added_flash, &cost, signal, &budget));
            found.extend(signal.fault.iter().map(|fault| format!("{} signal: {fault}", signal.name)));
            if let Some(elf) = &self.sampled_bench {
                profile::print(&self.target.run(elf, &signal.bytes)?, &Image::read(elf)?, signal);
            }
        }
        if options.lists_symbols {
            let symbols = || self.footprint.symbols.iter();
            table::print_top("Bytes of flash", symbols().map(|symbol| (symbol.size, &*symbol.name)));
            table::print_top("Bytes of stack frame", symbols().map(|symbol| (symbol.frame, &*symbol.name)));
        }
        faults.extend(found.iter().map(|fault| format!("{} on {core}: {fault}", case.name)));
        Ok(())
    }

    fn measure(&self, signal: &Reference) -> Result<Cost> {
        let text = self.target.run(&self.bench, &signal.bytes)?;
        Cost::read(&text, signal, self.case.calls_per_second, self.target.board.is_none())
    }
}

//! Building the firmware for a core, and running it in QEMU or on a board.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};

/// A processor that the benchmark runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Core {
    M0,
    M3,
    M4F,
}

impl Core {
    fn triple(self) -> &'static str {
        match self {
            Self::M0 => "thumbv6m-none-eabi",
            Self::M3 => "thumbv7m-none-eabi",
            Self::M4F => "thumbv7em-none-eabihf",
        }
    }

    /// QEMU's machine, and the directory of its memory map.
    fn machine(self) -> (&'static str, &'static str) {
        match self {
            Self::M0 => ("microbit", "memory/microbit"),
            Self::M3 => ("mps2-an385", "memory/mps2"),
            Self::M4F => ("mps2-an386", "memory/mps2"),
        }
    }
}

impl FromStr for Core {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name.to_lowercase().as_str() {
            "m0" => Self::M0,
            "m3" => Self::M3,
            "m4f" => Self::M4F,
            _ => bail!("the cores are m0, m3 and m4f"),
        })
    }
}

/// A real board behind a debug probe.
pub struct Board {
    /// The name by which probe-rs knows the chip.
    pub chip: String,
    /// The directory of its `memory.x`.
    pub memory: PathBuf,
}

/// A core in QEMU, or on a board.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub core: Core,
    /// The Cargo profile to build with.
    pub profile: &'static str,
    pub board: Option<&'a Board>,
}

fn workspace() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// Fails with advice unless the program that runs the firmware is installed.
pub fn check_tools(board: Option<&Board>) -> Result<()> {
    let (program, advice) = match board {
        Some(_) => ("probe-rs", "cargo install probe-rs-tools"),
        None => ("qemu-system-arm", "on Debian, apt-get install qemu-system-arm"),
    };
    Command::new(program)
        .arg("--version")
        .output()
        .with_context(|| format!("{program} is missing: {advice}"))?;
    Ok(())
}

impl Target<'_> {
    /// Builds `program` for `case` with further `flags` for rustc, and gives the path of its ELF file.
    pub fn build(self, program: &str, case: &str, flags: &[&str]) -> Result<PathBuf> {
        let (triple, output) = (self.core.triple(), workspace().join("target"));
        let memory = self.board.map_or(workspace().join(self.core.machine().1), |board| board.memory.clone());
        let mut cargo = Command::new(workspace().join("../../.ci/cross"));
        cargo.current_dir(workspace()).args([
            "rustc",
            "--quiet",
            "--profile",
            self.profile,
            "-p",
            "bench-firmware",
        ]);
        cargo.args(["--bin", program, "--target", triple, "--target-dir"]).arg(&output);
        cargo.args(["--", "-Clink-arg=-Tlink.x", "--cfg", &format!("case=\"{case}\""), "-L"]).arg(memory);
        if self.board.is_some() && self.core != Core::M0 {
            cargo.args(["--cfg", "dwt"]);
        }
        if flags.iter().any(|flag| flag.starts_with("-Z")) {
            cargo.env("RUSTC_BOOTSTRAP", "1");
        }
        ensure!(cargo.args(flags).status().context("cannot start .ci/cross")?.success(), "the build failed");
        let elf = output.join(format!("runs/{case}-{:?}/{program}{}.elf", self.core, flags.concat()));
        fs::create_dir_all(elf.with_file_name(""))?;
        fs::copy(output.join(triple).join(self.profile).join(program), &elf)?;
        Ok(elf)
    }

    /// Runs a build of `bench` on a signal, and gives what it printed.
    pub fn run(self, elf: &Path, signal: &[u8]) -> Result<String> {
        fs::write(elf.with_file_name("signal"), signal)?;
        let mut command;
        if let Some(board) = self.board {
            command = Command::new("probe-rs");
            command.args(["run", "--chip", &board.chip, "--semihosting-file", "signal=signal"]);
        } else {
            command = Command::new("qemu-system-arm");
            command.args(["-machine", self.core.machine().0, "-icount", "shift=6", "-display", "none"]);
            command.args(["-nodefaults", "-semihosting-config", "enable=on,target=native", "-kernel"]);
        }
        let output = command.arg(elf).current_dir(elf.with_file_name("")).stdin(Stdio::null()).output()?;
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        let last_lines =
            text.lines().filter(|line| !line.starts_with("second")).collect::<Vec<_>>().join("\n");
        ensure!(output.status.success(), "{last_lines}\n{}", String::from_utf8_lossy(&output.stderr));
        Ok(text)
    }
}

//! `--chrony`, with signals that come in real time after a back-dated start.

use std::fs;
use std::io::Write;
use std::os::unix::net::UnixDatagram;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::{self, sleep};
use std::time::{Duration, SystemTime};

use rustix::time::{ClockId, clock_gettime};
use timesignal::Utc;

use crate::{assert_fails, generate, program, run};

/// The seconds of signal that come at once, which are enough for a lock.
const BACKLOG_S: f64 = 400.0;
/// Only a failure waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

fn unix_now() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs_f64()
}

#[derive(Clone, Copy)]
enum Kind {
    Levels,
    /// Edges, stamped by a clock that is this far ahead of Unix time.
    Edges(f64),
    /// Edges with a board's `micros()`, which wraps just before the signal catches up with the present.
    Micros,
}

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

/// Decodes WWVB from a module that is 50 ms late, with true time `offset_s` ahead of this computer's.
fn live(socket: &Path, kind: Kind, offset_s: f64, options: &str) -> Running {
    let start = (unix_now() + offset_s - BACKLOG_S).floor();
    let (utc, began) = (Utc::from_unix(start as i64).unwrap(), start - offset_s);
    let (made, read) = match kind {
        Kind::Levels => ("", "--rate 100"),
        Kind::Edges(_) => ("--format edges", ""),
        Kind::Micros => ("--format edges", "--time-unit us"),
    };
    let signal = generate(&format!("-s wwvb --start {utc} --duration 15min --delay 50ms {made} {options}"));
    let signal = String::from_utf8(signal).unwrap();
    let edges = (signal.lines().skip(1).map(|row| row.split_once(',').unwrap()))
        .map(|(time, level)| (began + time.parse::<f64>().unwrap(), level));
    let pieces: Vec<(f64, String)> = match kind {
        Kind::Micros => edges
            .map(|(due, level)| {
                (due, format!("{},{level}\n", ((due - began - BACKLOG_S) * 1e6) as i64 as u32))
            })
            .collect(),
        Kind::Levels => (signal.lines().flat_map(str::chars).enumerate())
            .map(|(n, level)| (began + n as f64 / 100.0, level.to_string()))
            .collect(),
        Kind::Edges(ahead_s) => edges
            .map(|(due, level)| {
                let edge = if level == "1" { "rising" } else { "falling" };
                (due, format!("{:.9}\t{edge}\t\"GPIO17\"\n", due + ahead_s))
            })
            .collect(),
    };
    let mut child = program(&format!("decode --delay 50ms {read} - --chrony")).arg(socket).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    thread::spawn(move || {
        pieces.iter().try_for_each(|(due, text)| {
            sleep(Duration::from_secs_f64((due - unix_now()).max(0.0)));
            stdin.write_all(text.as_bytes())
        })
    });
    Running(child)
}

/// A socket in place of chronyd's.
struct Mock {
    socket: UnixDatagram,
    path: std::path::PathBuf,
    _folder: tempfile::TempDir,
}

impl Mock {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("radio.sock");
        Self { socket: UnixDatagram::bind(&path).unwrap(), path, _folder: folder }
    }

    /// The offset and the leap flag of the next datagram.
    fn next(&self, wait: Duration) -> Option<(f64, i32)> {
        let mut bytes = [0; 64];
        self.socket.set_read_timeout(Some(wait)).unwrap();
        let length = self.socket.recv(&mut bytes).ok()?;
        let rest = &bytes[length - 24..length];
        let words: Vec<i32> = rest[8..].as_chunks().0.iter().map(|&word| i32::from_ne_bytes(word)).collect();
        assert_eq!((words[0], words[3]), (0, 0x534f_434b));
        Some((f64::from_ne_bytes(rest[..8].try_into().unwrap()), words[1]))
    }

    #[track_caller]
    fn assert_offset(&self, offset_s: f64) -> i32 {
        let (sent_s, leap) = self.next(PATIENCE).expect("nothing was sent");
        assert!((sent_s - offset_s).abs() < 0.03, "{sent_s} for {offset_s}");
        leap
    }
}

#[test]
fn edges_on_any_clock_and_samples_give_the_offset() {
    let monotonic = clock_gettime(ClockId::Monotonic);
    let ahead_s = monotonic.tv_sec as f64 + monotonic.tv_nsec as f64 / 1e9 - unix_now();
    // An uptime of less than the backlog would make negative stamps.
    let booted = Kind::Edges(if monotonic.tv_sec > 1000 { ahead_s } else { ahead_s + 5000.0 });
    let runs = [(Kind::Edges(0.0), 0.25), (booted, -3.5), (Kind::Levels, 7200.125), (Kind::Micros, 1.5)].map(
        |(kind, offset_s)| {
            let mock = Mock::new();
            (live(&mock.path, kind, offset_s, ""), mock, offset_s)
        },
    );
    for (_running, mock, offset_s) in &runs {
        assert_eq!(mock.assert_offset(*offset_s), 0);
    }
}

#[test]
fn a_leap_second_is_flagged_on_its_day_only() {
    let runs = [("2088-12-31T00:30:00Z", 1), ("2088-12-30T23:30:00Z", 0)].map(|(utc, leap)| {
        let (mock, offset_s) = (Mock::new(), utc.parse::<Utc>().unwrap().unix() as f64 - unix_now());
        (live(&mock.path, Kind::Edges(0.0), offset_s, "--leap-second insert"), mock, offset_s, leap)
    });
    for (_running, mock, offset_s, leap) in &runs {
        assert_eq!(mock.assert_offset(*offset_s), *leap);
    }
}

#[test]
fn nothing_is_sent_in_holdover_or_from_a_recording_at_its_own_pace() {
    let (silent, control) = (Mock::new(), Mock::new());
    let _runs = [
        live(&silent.path, Kind::Levels, 0.0, "--dropout 200..900"),
        live(&silent.path, Kind::Edges(-600.0), -600.0, ""),
        live(&silent.path, Kind::Levels, -3600.0, ""),
        live(&control.path, Kind::Levels, 0.0, ""),
    ];
    for _ in 0..4 {
        control.assert_offset(0.0);
    }
    assert_eq!(silent.next(Duration::from_millis(1)), None);
}

#[test]
fn a_recording_is_refused() {
    let (mock, file) = (Mock::new(), tempfile::NamedTempFile::new().unwrap());
    let (call, signal) = (format!("decode --rate 100 --chrony {}", mock.path.display()), generate("-s msf"));
    fs::write(&file, &signal).unwrap();
    assert_fails(&run(&format!("{call} {}", file.path().display()), b""), 2, "needs a live signal");
    assert_fails(&run(&format!("{call} -"), &signal), 2, "nothing was sent to chrony: the signal");
    assert_eq!(mock.next(Duration::from_millis(1)), None);
}

#[test]
fn the_end_of_the_input_is_told() {
    let mock = Mock::new();
    let output = run(&format!("decode --rate 100 --chrony {} -", mock.path.display()), b"0011");
    assert_fails(&output, 1, "not feeding chrony: the input has ended");
}

/// With `-x` it leaves the clock alone, and it has no port and no server.
fn chronyd(folder: &Path) -> Running {
    let at = |name: &str| folder.join(name).display().to_string();
    let user = Command::new("id").arg("-un").output().unwrap().stdout;
    let mut command = Command::new("chronyd");
    command
        .args(["-x", "-d", "-U", "-u", str::from_utf8(&user).unwrap().trim(), "port 0", "cmdport 0"])
        .args([
            format!("bindcmdaddress {}", at("chronyd.sock")),
            format!("pidfile {}", at("chronyd.pid")),
            // A source that is not selected keeps its offset: chronyd does not move its own idea of the time to it.
            format!("refclock SOCK {} refid WWVB poll 2 noselect", at("radio.sock")),
        ]);
    Running(command.stderr(Stdio::null()).spawn().expect("chronyd must be installed"))
}

/// How far the system clock is ahead of the source, once `chronyc sources` shows it as reached.
fn measured_offset(folder: &Path) -> f64 {
    let measured = (0..PATIENCE.as_secs()).find_map(|_| {
        sleep(Duration::from_secs(1));
        let mut chronyc = Command::new("chronyc");
        let sources = chronyc.args(["-n", "-c", "-h"]).arg(folder.join("chronyd.sock")).arg("sources");
        let line = String::from_utf8(sources.output().unwrap().stdout).unwrap();
        let fields: Vec<&str> = line.split(',').collect();
        (fields.get(2) == Some(&"WWVB") && fields[5] != "0").then(|| fields[8].parse().unwrap())
    });
    measured.expect("chronyd never heard the source")
}

#[test]
#[ignore = "needs chronyd; .ci/chrony installs it and runs this"]
fn chronyd_measures_the_offset_though_it_starts_late_and_restarts() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::Builder::new().permissions(fs::Permissions::from_mode(0o700)).tempdir().unwrap();
    let _decoder = live(&folder.path().join("radio.sock"), Kind::Edges(0.0), 0.25, "");
    for _ in 0..2 {
        // The first wait outlasts the proof that the signal is live, so datagrams go to no one.
        sleep(Duration::from_secs(10));
        let _chronyd = chronyd(folder.path());
        let offset_s = measured_offset(folder.path());
        println!("chronyc sources: {offset_s} s");
        assert!((offset_s + 0.25).abs() < 0.005, "{offset_s}");
        // A chronyd that was killed leaves this behind.
        fs::remove_file(folder.path().join("chronyd.pid")).unwrap();
    }
}

//! A live pipe, a terminal and Ctrl-C.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::{Child, ExitStatus};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};

use crate::{generate, program};

/// Only a failure waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// The program, with its standard error on a terminal and its other streams on pipes.
struct OnTerminal {
    child: Child,
    screen: Receiver<Vec<u8>>,
    shown: String,
}

impl OnTerminal {
    fn start(arguments: &str) -> Self {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let master = openpt(flags).unwrap();
        unlockpt(&master).unwrap();
        tcsetwinsize(&master, Winsize { ws_row: 24, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
        let terminal = ioctl_tiocgptpeer(&master, flags).unwrap();
        let child = program(arguments).env("TERM", "xterm").stderr(terminal).spawn().unwrap();
        let (sender, screen) = mpsc::channel();
        std::thread::spawn(move || {
            let (mut master, mut bytes) = (File::from(master), [0; 4096]);
            while let Ok(count @ 1..) = master.read(&mut bytes) {
                sender.send(bytes[..count].to_vec()).ok();
            }
        });
        Self { child, screen, shown: String::new() }
    }

    /// Writes to the input, and leaves it open.
    fn feed(&mut self, options: &str) {
        let signal = generate(&format!("-s dcf77 --start 2026-07-14T11:30:20Z {options}"));
        self.child.stdin.as_mut().unwrap().write_all(&signal).unwrap();
    }

    #[track_caller]
    fn await_text(&mut self, text: &str) {
        let deadline = std::time::Instant::now() + PATIENCE;
        while !self.shown.contains(text) {
            let bytes =
                self.screen.recv_timeout(deadline.saturating_duration_since(std::time::Instant::now()));
            self.shown +=
                &String::from_utf8_lossy(&bytes.unwrap_or_else(|_| panic!("{text:?}: {:?}", self.shown)));
        }
    }

    fn interrupt(&mut self) -> ExitStatus {
        kill_process(Pid::from_child(&self.child), Signal::INT).unwrap();
        self.await_end()
    }

    /// Unlike `Child::wait`, this leaves the input open.
    fn await_end(&mut self) -> ExitStatus {
        let ended = (0..PATIENCE.as_millis() / 10).find_map(|_| {
            std::thread::sleep(Duration::from_millis(10));
            self.child.try_wait().unwrap()
        });
        ended.expect("the program runs on")
    }
}

impl Drop for OnTerminal {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

#[test]
fn a_pipe_has_a_status_line_and_ctrl_c_ends_it_like_its_end() {
    let mut live = OnTerminal::start("decode --rate 100 -");
    live.await_text("waiting for input");
    live.feed("--duration 200");
    live.await_text("dcf77 2026-07-14T11:33:39Z: locked, signal quality ");
    assert_eq!(live.interrupt().code(), Some(0));

    let mut live = OnTerminal::start("decode --rate 50 -");
    live.feed("--duration 200");
    live.await_text("station unknown: ");
    assert_eq!(live.interrupt().code(), Some(1));
    live.await_text("try --rate 100");
}

#[test]
fn a_closed_output_ends_it_while_it_waits_for_input() {
    let mut live = OnTerminal::start("decode --rate 100 -");
    live.feed("--duration 200");
    live.await_text("locked");
    drop(live.child.stdout.take());
    assert_eq!(live.await_end().code(), Some(0));
}

#[test]
fn a_file_has_a_progress_bar_and_ctrl_c_ends_it_though_its_output_is_not_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, generate("-s msf --start 2026-07-14T11:30:20Z --duration 2d --rate 40")).unwrap();
    let mut long = OnTerminal::start(&format!("decode --json --rate 40 {}", file.path().display()));
    long.await_text(" %, ");
    long.await_text("[=");
    assert_eq!(long.interrupt().code(), Some(130));
}

#[test]
fn a_serial_port_does_not_echo_and_may_begin_within_a_row() {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let board = openpt(flags).unwrap();
    unlockpt(&board).unwrap();
    let port = ioctl_tiocgptpeer(&board, flags).unwrap();
    let echoes = || tcgetattr(&port).unwrap().local_modes.contains(LocalModes::ECHO);
    assert!(echoes());
    let path = ptsname(&board, Vec::new()).unwrap();
    let mut live = OnTerminal::start(&format!("decode {}", path.to_str().unwrap()));
    live.await_text("waiting for input");
    assert!(!echoes());

    let rows = generate("-s dcf77 --start 2026-07-14T11:30:20Z --duration 200 --format edges");
    let rows = str::from_utf8(&rows).unwrap().split_once('\n').unwrap().1;
    let mut board = File::from(board);
    board.write_all(format!("125,0\n{rows}").as_bytes()).unwrap();
    live.await_text("locked");
}

//! The progress bar of a file and the status line of a pipe. They are drawn only if standard error is a terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::input::Progress;
use crate::values;

/// Nothing is drawn for work that is done within this time.
const QUICK: Duration = Duration::from_millis(400);
/// A file's status is renewed this often. A pipe's always is, since any piece may be the last for a while.
const RENEWAL: Duration = Duration::from_millis(100);
/// An input that has given nothing for this long is said to have stalled. DCF77 has 2 s without an edge.
const STALL: Duration = Duration::from_secs(4);

const BAR: &str = "[{bar:24}] {percent:>3} %, {eta} left  {wide_msg}";
const LINE: &str = "{elapsed_precise}  {wide_msg}";

/// Its clones share one line of the terminal.
#[derive(Clone)]
pub(crate) struct Terminal(Arc<Inner>);

struct Inner {
    is_terminal: bool,
    /// Whether the records may land on the same screen.
    is_shared: bool,
    bar: ProgressBar,
    progress: OnceLock<Progress>,
    /// The latest status, and when it was given.
    status: Mutex<(String, Instant)>,
}

impl Terminal {
    pub(crate) fn new() -> Self {
        let is_terminal = io::stderr().is_terminal();
        Self(Arc::new(Inner {
            is_terminal,
            is_shared: is_terminal && io::stdout().is_terminal(),
            bar: ProgressBar::hidden(),
            progress: OnceLock::new(),
            status: Mutex::new(("waiting for input".to_owned(), Instant::now())),
        }))
    }

    pub(crate) fn follow(&self, progress: Progress) {
        self.0.progress.get_or_init(|| progress);
    }

    /// Whether the input is a regular file.
    pub(crate) fn has_file(&self) -> bool {
        self.0.progress.get().is_some_and(|progress| progress.length().is_some())
    }

    /// Says that input has come. The `status` is asked for only if it is wanted.
    pub(crate) fn offer(&self, status: impl FnOnce() -> String) {
        if self.0.is_terminal
            && let mut latest = self.status()
            && (!self.has_file() || latest.1.elapsed() >= RENEWAL)
        {
            *latest = (status(), Instant::now());
        }
    }

    pub(crate) fn draw(&self) {
        self.pass_on_warnings();
        let Inner { is_terminal, bar, progress, .. } = &*self.0;
        if !is_terminal || bar.elapsed() < QUICK {
            return;
        }
        let mut template = LINE;
        if let Some((length, position)) =
            progress.get().and_then(|read| Some((read.length()?, read.position())))
        {
            template = BAR;
            bar.update(|state| {
                state.set_len(length);
                state.set_pos(position);
            });
        }
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style.progress_chars("=> "));
        }
        if bar.is_hidden() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        let (status, given) = self.status().clone();
        let quiet = given.elapsed();
        bar.set_message(if quiet < STALL || self.has_file() {
            status
        } else {
            format!("no input for {} s; {status}", quiet.as_secs())
        });
    }

    pub(crate) fn clear(&self) {
        self.0.bar.finish_and_clear();
        self.pass_on_warnings();
    }

    fn pass_on_warnings(&self) {
        for warning in self.0.progress.get().map(Progress::take_warnings).unwrap_or_default() {
            self.note(&format!("warning: {warning}"));
        }
    }

    /// Writes whole lines to standard output at once.
    pub(crate) fn print(&self, lines: &str) -> io::Result<()> {
        let write = || {
            let mut out = io::stdout().lock();
            out.write_all(lines.as_bytes()).and_then(|()| out.flush())
        };
        if self.0.is_shared { self.0.bar.suspend(write) } else { write() }
    }

    /// Writes a line to standard error, and carries on if it cannot.
    pub(crate) fn note(&self, text: &str) {
        let text = values::harmless(text);
        self.0.bar.suspend(|| writeln!(io::stderr(), "timesignal: {text}").ok());
    }

    fn status(&self) -> MutexGuard<'_, (String, Instant)> {
        self.0.status.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

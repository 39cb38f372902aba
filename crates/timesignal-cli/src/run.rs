//! Runs a job over an input until that ends, Ctrl-C is pressed, or nobody reads the output any more.
//!
//! A read may block for ever, so it has a thread of its own. The main thread keeps watch, and finishes the job.

use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use signal_hook::consts::SIGINT;

use crate::Outcome;
use crate::input::{self, Input, Options};
use crate::signal::Piece;
use crate::terminal::Terminal;

/// How often the main thread looks round.
const GLANCE: Duration = Duration::from_millis(100);
/// After Ctrl-C, a job that is still busy or cannot write is given up after this many glances.
const PATIENCE: u32 = 20;

pub(crate) trait Job: Send + 'static {
    /// Whether the job has no purpose once standard output is closed.
    const NEEDS_STDOUT: bool;

    fn take(&mut self, piece: Piece<'_>) -> Result<()>;

    /// How things stand, for the status line.
    fn status(&self) -> String;

    /// Takes it that no more signal will come, even if that is for a fault in the input.
    fn finish(self) -> Result<Outcome>;
}

/// What a job is made from.
pub(crate) struct Opened<'a> {
    pub(crate) input: &'a Input,
    /// Whether the input is a regular file, and so a recording.
    pub(crate) is_file: bool,
    pub(crate) terminal: Terminal,
}

struct Shared<J> {
    /// The job, from when the input is open until it is to be finished.
    job: Mutex<Option<J>>,
    is_interrupted: Arc<AtomicBool>,
    terminal: Terminal,
}

pub(crate) fn run<J: Job>(
    file: &Path,
    options: &Options,
    begin: impl FnOnce(Opened<'_>) -> Result<J> + Send + 'static,
) -> Result<Outcome> {
    let shared =
        Arc::new(Shared { job: Mutex::new(None), is_interrupted: Arc::default(), terminal: Terminal::new() });
    // A second Ctrl-C ends the program on the spot.
    let flag = || Arc::clone(&shared.is_interrupted);
    signal_hook::flag::register_conditional_shutdown(SIGINT, Outcome::INTERRUPTED.into(), flag())?;
    signal_hook::flag::register(SIGINT, flag())?;

    let (sender, ended) = mpsc::channel();
    let (reader, file, options) = (Arc::clone(&shared), file.to_owned(), options.clone());
    thread::spawn(move || sender.send(reader.read(&file, &options, begin)));
    let watched = shared.watch(&ended);
    shared.terminal.clear();
    let (job, read) = watched?;

    let is_interrupted = shared.is_interrupted();
    let outcome = job.map_or(Ok(Outcome::Interrupted), J::finish);
    // Ctrl-C is how a live input ends. It also stops the writer of a pipe, perhaps in the middle of a line.
    match is_interrupted {
        true if shared.terminal.has_file() => outcome.map(|_| Outcome::Interrupted),
        true => outcome,
        false => read.and(outcome),
    }
}

impl<J: Job> Shared<J> {
    fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Ordering::Relaxed)
    }

    fn read(
        &self,
        file: &Path,
        options: &Options,
        begin: impl FnOnce(Opened<'_>) -> Result<J>,
    ) -> Result<()> {
        let name = || input::name(file);
        let slot = || self.job.lock().map_err(|_| anyhow!("the job has failed"));
        let (mut input, progress) = input::open_with_progress(file, options).with_context(name)?;
        let is_file = progress.length().is_some();
        self.terminal.follow(progress);
        let job = begin(Opened { input: &input, is_file, terminal: self.terminal.clone() })?;
        *slot()? = Some(job);
        while !self.is_interrupted()
            && let Some(piece) = Piece::read(&mut input).with_context(name)?
            && let Some(job) = slot()?.as_mut()
        {
            job.take(piece)?;
            self.terminal.offer(|| job.status());
        }
        Ok(())
    }

    /// Waits for the reading to end, and gives the job and how the reading went.
    fn watch(&self, ended: &mpsc::Receiver<Result<()>>) -> Result<(Option<J>, Result<()>)> {
        let mut patience = PATIENCE;
        loop {
            match ended.recv_timeout(GLANCE) {
                Ok(read) => return Ok((self.job.lock().ok().and_then(|mut job| job.take()), read)),
                Err(RecvTimeoutError::Disconnected) => return Err(anyhow!("the reading has failed")),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if J::NEEDS_STDOUT && is_stdout_closed() {
                return Err(io::Error::from(io::ErrorKind::BrokenPipe).into());
            }
            if self.is_interrupted() {
                patience -= 1;
                match self.job.try_lock() {
                    Ok(mut job) => return Ok((job.take(), Ok(()))),
                    Err(_) if patience == 0 => return Ok((None, Ok(()))),
                    Err(_) => {}
                }
            } else {
                self.terminal.draw();
            }
        }
    }
}

#[cfg(unix)]
fn is_stdout_closed() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let stdout = io::stdout();
    let mut files = [PollFd::new(&stdout, PollFlags::empty())];
    poll(&mut files, Some(&Timespec::default())).is_ok()
        && files[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
}

/// Elsewhere, only the next write tells.
#[cfg(not(unix))]
fn is_stdout_closed() -> bool {
    false
}

//! Stands in for the feed on systems that have no chrony.

use std::path::Path;

use anyhow::{Result, bail};
use timesignal::Fix;

use crate::input::Input;
use crate::signal::Piece;
use crate::terminal::Terminal;

pub(crate) struct Arrival<'a> {
    pub(crate) piece: Piece<'a>,
    pub(crate) origin: i128,
}

/// None can be made.
pub(crate) enum Feed {}

impl Feed {
    pub(crate) fn new(_: &Path, _: &Input, _: Terminal) -> Result<Self> {
        bail!("--chrony needs a Unix system")
    }

    pub(crate) fn admit<'a>(&mut self, _: Piece<'a>) -> Arrival<'a> {
        match *self {}
    }

    pub(crate) fn offer(&mut self, _: &Arrival<'_>, _: Option<Fix>) {}

    pub(crate) fn tell_end(&self) {}

    pub(crate) fn finish(self) -> Result<()> {
        match self {}
    }
}

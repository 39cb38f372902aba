//! The frame parsers, on a valid frame with some of its symbols changed.

use arbitrary::Arbitrary;
use timesignal::chu::{FormatA, FormatB};
use timesignal::{
    Century, Framer, Instant, MinuteFrame, Second, Soft, Stage, Symbol, Utc, als162, bpc, dcf77, jjy, msf,
    phase, wwv, wwvb,
};

use crate::pick;
use crate::referee::assert_valid;
use crate::start::Start;

const SYMBOLS: [Symbol; 7] =
    [Symbol::Zero, Symbol::One, Symbol::Two, Symbol::Three, Symbol::Marker, Symbol::Morse, Symbol::Gap];

#[derive(Arbitrary, Debug)]
pub struct Case {
    code: Code,
    start: Start,
    first_year: u16,
    edits: Vec<Edit>,
}

#[derive(Arbitrary, Debug)]
enum Code {
    Wwvb,
    Dcf77,
    Msf,
    Jjy,
    Wwv,
    WwvbPhase,
    Dcf77Phase,
    /// The first half of a burst, and the bits to turn over in a flawless second half.
    Chu([u8; 5], Option<[u8; 5]>),
    Text(String),
    Bpc,
    Als162,
}

#[derive(Arbitrary, Debug)]
enum Edit {
    Set { second: u8, symbol: u8 },
    Insert { second: u8, symbol: u8 },
    Remove { second: u8 },
}

impl Case {
    pub fn check(&self) {
        let sent = self.start.utc.minute_start(0);
        match &self.code {
            Code::Wwvb => self.minute(wwvb::Frame::new(sent)),
            Code::Dcf77 => self.minute(dcf77::Frame::new(sent)),
            Code::Msf => self.minute(msf::Frame::new(sent)),
            Code::Jjy => self.minute(jjy::Frame::new(sent, self.start.leap, None)),
            Code::Bpc => self.minute(bpc::Minute::new(sent)),
            Code::Als162 => self.minute(als162::Frame::new(sent)),
            Code::Wwv => self.minute(wwv::Frame::new(sent)),
            Code::WwvbPhase => self.minute(phase::wwvb::Frame::new(sent, false, true)),
            Code::Dcf77Phase => self.minute(phase::dcf77::Frame::beside(dcf77::Frame::new(sent))),
            Code::Chu(half, faults) => self.burst(*half, faults.unwrap_or_default()),
            Code::Text(text) => text.parse::<Utc>().into_iter().for_each(assert_valid),
        }
    }

    fn minute<F: MinuteFrame>(&self, frame: F) {
        assert_reads_back(frame, Century::DEFAULT);
        let mut symbols = frame.emit().to_vec();
        for edit in &self.edits {
            let place = |second: u8| usize::from(second) % symbols.len().max(1);
            let (range, symbol) = match *edit {
                Edit::Set { second, symbol } => (place(second)..place(second) + 1, Some(symbol)),
                Edit::Insert { second, symbol } => (place(second)..place(second), Some(symbol)),
                Edit::Remove { second } => (place(second)..place(second) + 1, None),
            };
            let symbol = symbol.map(|symbol| pick(&SYMBOLS, symbol));
            symbols.splice(range.start..range.end.min(symbols.len()), symbol);
        }
        let century = Century::starting(self.first_year).unwrap_or_default();
        let Ok(read) = F::parse(&symbols, century) else { return };
        assert_reads_back(read, century);
        assert_eq!(read.emit().len(), symbols.len(), "{read:?}");
        assert!(read.notices().dut1_tenths.is_none_or(|tenths| tenths.abs() <= 9), "{read:?}");
        if let Some(sent) = read.sent() {
            assert_valid(sent);
            assert_eq!(sent, sent.minute_start(0));
            // The year is that of the station's zone, so UTC may still be in the one before.
            assert!(
                (century.first_year() - 1..century.first_year() + 100).contains(&sent.date().year()),
                "{sent}"
            );
        }
    }

    fn burst(&self, half: [u8; 5], faults: [u8; 5]) {
        let bytes =
            |mask: u8| std::array::from_fn(|n| half[n % 5] ^ if n < 5 { 0 } else { mask ^ faults[n % 5] });
        if let Ok(a) = FormatA::parse(bytes(0)) {
            assert_eq!(a.emit(), bytes(0));
            if let Some(utc) = a.utc(self.first_year) {
                assert_valid(utc);
                assert_eq!((FormatA::new(utc), utc.date().year()), (a, self.first_year));
            }
        }
        if let Ok(b) = FormatB::parse(bytes(0xff)) {
            assert_eq!(faults, [0; 5]);
            assert_eq!(FormatB::parse(b.emit()), Ok(b));
            assert!(b.dut1_tenths.abs() <= 9 && b.tai_minus_utc <= 99, "{b:?}");
        }
    }
}

/// What a frame emits is that frame again, to `parse` and to a [`Framer`].
fn assert_reads_back<F: MinuteFrame>(frame: F, century: Century) {
    let symbols = frame.emit();
    assert_eq!(F::parse(&symbols, century), Ok(frame), "{symbols}");
    let mut framer = Framer::<F>::new(century);
    let seconds = (0..).zip(symbols.iter());
    let mut framed = seconds.filter_map(|(n, &symbol)| {
        framer.push(Second::new(Instant::from_millis(n * 1000), Soft::ERASED, Some(symbol)))
    });
    assert!(framed.any(|framed| (framed.frame, framed.start) == (frame, Instant::ZERO)), "{symbols}");
}

//! Whole receivers on simulated signals.

/// Makes a test for every station, and for both sizes of receiver, of each generic function.
macro_rules! for_every_receiver {
    ($($(#[$attribute:meta])* $test:ident),* $(,)?) => {$(
        mod $test {
            for_every_receiver!(@ $(#[$attribute])* $test wwvb Wwvb);
            for_every_receiver!(@ $(#[$attribute])* $test dcf77 Dcf77);
            for_every_receiver!(@ $(#[$attribute])* $test msf Msf);
            for_every_receiver!(@ $(#[$attribute])* $test jjy Jjy);
        }
    )*};
    (@ $(#[$attribute:meta])* $test:ident $name:ident $station:ident) => {
        #[test]
        $(#[$attribute])*
        fn $name() {
            super::$test::<timesignal::$station>(crate::rig::Size::Default);
            super::$test::<timesignal::$station>(crate::rig::Size::Small);
        }
    };
}

mod acquisition;
mod bpc;
mod calendar;
mod hostile;
mod leaps;
mod outages;
mod resuming;
mod rig;
mod splices;
mod status;

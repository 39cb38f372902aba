//! What the bare-metal programs share.
#![no_std]

/// Defines `Selected` as the case that `--cfg case="name"` names.
#[macro_export]
macro_rules! select {
    ($($name:literal: $case:ty, $cores:tt;)*) => {
        $(#[cfg(case = $name)] type Selected = $case;)*
    };
}

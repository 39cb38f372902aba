//! The cases as the host runs them, which is what a target must match.

use bench_cases::timesignal::Lock;
use bench_cases::*;

use crate::target::Core;

/// A case, without its type.
pub struct Entry {
    pub name: &'static str,
    pub cores: &'static [Core],
    pub budget: Budget,
    pub profile: &'static str,
    pub calls_per_second: usize,
    pub decode: fn() -> Vec<Reference>,
}

/// One signal and what the host made of it.
pub struct Reference {
    pub name: &'static str,
    pub bytes: Vec<u8>,
    /// At the end of each second, the digest so far and whether the case was locked.
    pub seconds: Vec<(Digest, bool)>,
    /// A wrong time or a missing lock.
    pub fault: Option<String>,
}

macro_rules! list {
    ($($name:literal: $case:ty, [$($core:ident),*];)*) => {
        /// Every case.
        pub const CASES: &[Entry] = &[$(Entry {
            name: $name,
            cores: &[$(Core::$core),*],
            budget: <$case>::BUDGET,
            profile: <$case>::PROFILE,
            calls_per_second: <$case>::CALLS_PER_SECOND,
            decode: || <$case>::signals().iter().map(decode::<$case>).collect(),
        }),*];
    };
}
cases!(list);

fn decode<C: Case>(signal: &Signal<C::Input>) -> Reference {
    let (mut case, mut digest, mut seconds, mut fault) = (C::new(), Digest::EMPTY, Vec::new(), None);
    for inputs in signal.inputs.chunks_exact(C::CALLS_PER_SECOND) {
        for (call, input) in inputs.iter().enumerate() {
            case.feed(input).inspect(|output| digest.add(call, output));
        }
        digest.add(inputs.len(), &case.report());
        let now = case.now();
        seconds.push((digest, now.is_some_and(|fix| fix.lock() == Lock::Locked)));
        if let Some(fix) = now.filter(|fix| !(signal.is_right)(fix)) {
            fault.get_or_insert(format!("{} is not the time after {} s", fix.utc(), seconds.len()));
        }
    }
    if let Some(limit) = signal.lock_within
        && !seconds.iter().take(limit).any(|&(_, is_locked)| is_locked)
    {
        fault.get_or_insert(format!("no lock within {limit} s"));
    }
    Reference { name: signal.name, bytes: bytemuck::cast_slice(&signal.inputs).to_vec(), seconds, fault }
}

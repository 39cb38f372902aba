//! A receiver in memory that C owns.

use core::mem::MaybeUninit;

use timesignal::TravelReceiver;

/// The size of a receiver, in words of 8 bytes. It has room for later releases.
pub const TS_RECEIVER_WORDS: usize = 640;

/// Marks memory that holds a receiver. Zeros and stale bytes almost never have it.
const READY: u64 = u64::from_le_bytes(*b"timesig1");

/// The memory of a receiver. Make it static or put it on a stack, and call `ts_init`. It may be copied, and needs no
/// freeing. Calls on one receiver must not overlap.
#[derive(Debug)]
#[repr(C)]
pub struct TsReceiver {
    mark: u64,
    words: [MaybeUninit<u64>; TS_RECEIVER_WORDS],
}

const _: () = assert!(size_of::<TravelReceiver>() <= 8 * TS_RECEIVER_WORDS);
const _: () = assert!(align_of::<TravelReceiver>() <= align_of::<u64>());

impl TsReceiver {
    /// Puts `receiver` into `memory`.
    ///
    /// # Safety
    ///
    /// `memory` must be valid for writes.
    pub(crate) unsafe fn fill(memory: *mut Self, receiver: TravelReceiver) {
        // SAFETY: The caller vouches for the memory, and the assertions above for its size and alignment.
        unsafe {
            (&raw mut (*memory).words).cast::<TravelReceiver>().write(receiver);
            (&raw mut (*memory).mark).write(READY);
        }
    }

    pub(crate) fn get(&self) -> Option<&TravelReceiver> {
        // SAFETY: Only `fill` writes the mark, and it has then written a receiver.
        (self.mark == READY).then(|| unsafe { &*self.words.as_ptr().cast() })
    }

    pub(crate) fn get_mut(&mut self) -> Option<&mut TravelReceiver> {
        // SAFETY: As in `get`.
        (self.mark == READY).then(|| unsafe { &mut *self.words.as_mut_ptr().cast() })
    }
}

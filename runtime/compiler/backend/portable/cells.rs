//! Cells of each size, and scans over them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A number in memory.
pub(super) trait Cell: Sized {
    const MASK: u64 = u64::MAX >> (64 - 8 * size_of::<Self>());

    /// # Safety
    ///
    /// `address` is aligned, and may be read.
    unsafe fn read(address: u64) -> u64;

    /// # Safety
    ///
    /// `address` is aligned, and may be written.
    unsafe fn write(address: u64, value: u64);
}

macro_rules! plain_cells {
    ($($type:ty),*) => {$(
        impl Cell for $type {
            #[inline(always)]
            unsafe fn read(address: u64) -> u64 {
                // SAFETY: the caller vouches for the address.
                unsafe { *(address as *const Self) }.into()
            }

            #[inline(always)]
            unsafe fn write(address: u64, value: u64) {
                // SAFETY: the caller vouches for the address.
                unsafe { *(address as *mut Self) = value as Self }
            }
        }
    )*};
}
plain_cells!(u8, u16, u32);

/// Atomic, since the safepoint timer writes words of the context while the code runs.
impl Cell for u64 {
    #[inline(always)]
    unsafe fn read(address: u64) -> u64 {
        // SAFETY: the caller vouches for the address.
        unsafe { AtomicU64::from_ptr(address as *mut u64) }.load(Relaxed)
    }

    #[inline(always)]
    unsafe fn write(address: u64, value: u64) {
        // SAFETY: the caller vouches for the address.
        unsafe { AtomicU64::from_ptr(address as *mut u64) }.store(value, Relaxed);
    }
}

/// # Safety
///
/// `address` is aligned, and may be read and written.
#[inline(always)]
pub(super) unsafe fn update<C: Cell>(address: u64, by: u64) {
    // SAFETY: the caller vouches for the address.
    unsafe { C::write(address, C::read(address).wrapping_add(by)) }
}

/// The address of the first zero among the cells at `address`, `address + stride` and so on.
///
/// # Safety
///
/// There is one, and everything up to 128 bytes beyond it may be read.
#[inline(always)]
pub(super) unsafe fn scan<C: Cell>(mut address: u64, stride: i64) -> u64 {
    loop {
        for _ in 0..8 {
            // SAFETY: no cell before this one was zero.
            if unsafe { C::read(address) } == 0 {
                return address;
            }
            address = address.wrapping_add_signed(stride);
        }
        if stride.abs() <= 4 {
            // SAFETY: likewise.
            return unsafe { scan_by_words::<C>(address, stride) };
        }
    }
}

/// Goes on with a scan that has turned out long, and has several cells to a word.
///
/// # Safety
///
/// As for [`scan`].
#[inline(always)]
unsafe fn scan_by_words<C: Cell>(address: u64, stride: i64) -> u64 {
    /// For each stride, a bit at the start of each of its cells in a word, and the bytes to the
    /// next.
    const PATTERNS: [(u64, i64); 4] = [
        (0x0101_0101_0101_0101, 8),
        (0x0001_0001_0001_0001, 8),
        (0x0001_0000_0100_0001, 9),
        (0x0001_0000_0001, 8),
    ];
    let (starts, step) = PATTERNS[(stride.unsigned_abs() - 1) as usize % PATTERNS.len()];
    let (size, step) = (size_of::<C>() as u64, step * stride.signum());
    let below_tops = u64::MAX / C::MASK * (C::MASK >> 1);
    // The first cell is the word's lowest when going right, and its highest when going left.
    let (mut address, tops) = match stride > 0 {
        true => (address, starts << (8 * size - 1)),
        false => (address + size - 8, starts.reverse_bits()),
    };
    loop {
        // SAFETY: no cell before the word's first was zero.
        let word = u64::from_le_bytes(unsafe { *(address as *const [u8; 8]) });
        let zeros = tops & !(((word & below_tops) + below_tops) | word);
        if zeros != 0 {
            let top = if stride > 0 { zeros.trailing_zeros() } else { zeros.ilog2() };
            return address + u64::from(top / 8) + 1 - size;
        }
        address = address.wrapping_add_signed(step);
    }
}

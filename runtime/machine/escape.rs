//! A run's calls to its dialect's own function.

use std::ffi::c_void;

use brainprism_os::crash::blaming;

use crate::abi;

const SUSPECT: &str = "the dialect's own function";

/// The function, and the state that it keeps for one run.
pub(crate) struct Escape {
    table: abi::Escape,
    state: *mut c_void,
}

impl Escape {
    /// # Safety
    /// The table's functions must keep the rules of the ABI.
    pub(super) unsafe fn begin(table: abi::Escape) -> Self {
        // SAFETY: passed on to the caller.
        let state = table.begin.map(|begin| blaming(SUSPECT, || unsafe { begin() }));
        Self { table, state: state.unwrap_or(std::ptr::null_mut()) }
    }

    /// Gives its result, or the message of its fault.
    pub fn call(&mut self, value: i32, left: u64, right: u64) -> Result<u64, Box<str>> {
        let (Some(call), mut result) = (self.table.call, 0) else { return Ok(0) };
        // SAFETY: `begin` vouches for the function, and so for the message that it gives.
        blaming(SUSPECT, || unsafe {
            let abi::Text { bytes, length } = call(self.state, value, left, right, &mut result);
            if length == 0 || bytes.is_null() {
                return Ok(result);
            }
            let message = std::slice::from_raw_parts(bytes, length);
            Err(String::from_utf8_lossy(message).into())
        })
    }
}

impl Drop for Escape {
    fn drop(&mut self) {
        // SAFETY: `begin` vouches for the function, and the state is not used again.
        self.table.end.into_iter().for_each(|end| blaming(SUSPECT, || unsafe { end(self.state) }));
    }
}

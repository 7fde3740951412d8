//! Machine code: as bytes, and mapped so that it can be entered.

use std::io;
use std::ops::Range;

use brainprism_os::memory::Executable;

use super::{Code, Context, Departure, Label};

/// Position-independent machine code.
///
/// At offset 0 is a C function that takes the arguments of [`Code::enter`] and does what that says.
pub(crate) struct Assembly {
    pub bytes: Vec<u8>,
    /// The offset of each label.
    pub labels: Vec<u32>,
}

/// Machine code for this processor, in executable memory.
pub(crate) struct Native {
    map: Executable,
    labels: Vec<u32>,
}

impl Native {
    /// Maps code that was assembled for [`Target::HOST`](crate::Target::HOST).
    pub fn load(Assembly { bytes, labels }: Assembly) -> io::Result<Self> {
        Ok(Self { map: brainprism_os::memory::executable(&bytes)?, labels })
    }
}

impl Code for Native {
    fn address(&self, label: Label) -> u64 {
        self.map.as_ptr() as u64 + u64::from(self.labels[label.0 as usize])
    }

    fn extent(&self) -> Range<u64> {
        self.map.as_ptr() as u64..self.map.as_ptr_range().end as u64
    }

    unsafe fn enter(&self, context: &Context, address: u64) -> Departure {
        #[cfg(target_arch = "x86_64")]
        type Entry = unsafe extern "sysv64" fn(&Context, u64) -> Departure;
        #[cfg(not(target_arch = "x86_64"))]
        type Entry = unsafe extern "C" fn(&Context, u64) -> Departure;
        // Another thread may have made the code, and on aarch64 each must empty its own pipeline.
        dynasmrt::cache_control::prepare_for_execution(&self.map);
        // SAFETY: an assembly starts with a function of this type, and the caller vouches for what
        // the code goes on to touch.
        unsafe { std::mem::transmute::<*const u8, Entry>(self.map.as_ptr())(context, address) }
    }
}

//! WebAssembly in a browser: one thread, no files and no signals.

pub mod clock;
pub mod memory;

pub mod crash {
    /// Does nothing: a trap is the page's to explain.
    pub fn explain() {}
}

pub mod paths {
    use std::path::{Path, PathBuf};

    /// There is no data folder.
    pub fn data_folder() -> Option<PathBuf> {
        None
    }

    /// Fails, as there are no files.
    pub fn canonical(path: &Path) -> std::io::Result<PathBuf> {
        path.canonicalize()
    }
}

pub mod sampling {
    use std::time::Duration;

    use crate::registers::Observer;

    /// Nothing interrupts a thread here.
    pub const READS_REGISTERS: bool = false;

    #[derive(Clone, Copy)]
    pub(crate) struct Subject;

    impl Subject {
        pub unsafe fn this_thread(_: &Observer) -> Self {
            Self
        }

        pub fn target(self) -> Self {
            self
        }

        pub unsafe fn interrupt(self) -> Duration {
            Duration::ZERO
        }
    }

    pub(crate) fn pause(_: Duration, _is_idle: bool) {}
}

pub mod signals {
    use std::ffi::c_int;
    use std::time::Duration;

    pub(crate) fn install() {}

    pub(crate) fn terminate() {}

    pub(crate) unsafe fn start_timer(_: Duration, _: extern "C" fn(c_int)) -> bool {
        false
    }

    /// Does nothing, as there is no timer here.
    pub fn hasten_timer(_: Duration) {}
}

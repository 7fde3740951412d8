//! The architectures.

/// An architecture that code can be generated for, on any host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// x86-64.
    X86_64,
    /// 64-bit Arm.
    Aarch64,
}

impl Target {
    /// The architecture of this machine, if the JIT supports it.
    pub const HOST: Option<Self> = if cfg!(target_arch = "x86_64") {
        Some(Self::X86_64)
    } else if cfg!(all(target_arch = "aarch64", target_endian = "little")) {
        Some(Self::Aarch64)
    } else {
        None
    };
}

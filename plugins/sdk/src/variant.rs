//! Dialects that share their code, and differ in data.

use std::any::Any;

use crate::abi::{self, Text};
use crate::{Descriptor, Dialect};

/// One of several dialects that a single [`Dialect`] serves, which finds it by
/// [`Host::variant`](crate::Host::variant). Its fields replace the constants of the same names.
#[derive(Clone, Copy)]
pub struct Variant {
    /// See [`Dialect::NAME`].
    pub name: &'static str,
    /// See [`Dialect::SUMMARY`].
    pub summary: &'static str,
    /// See [`Dialect::EXTENSIONS`].
    pub extensions: &'static str,
    /// See [`Dialect::VERSION`].
    pub version: &'static str,
    /// Whatever else sets it apart.
    pub data: &'static (dyn Any + Sync),
}

impl Variant {
    /// The variant as `D` serves it, for [`Descriptor::plugin`].
    pub const fn served_by<D: Dialect>(&'static self) -> Descriptor {
        Descriptor(abi::Dialect {
            name: Text::new(self.name),
            summary: Text::new(self.summary),
            extensions: Text::new(self.extensions),
            version: Text::new(self.version),
            data: std::ptr::from_ref(self).cast(),
            ..Descriptor::of::<D>().0
        })
    }
}

//! What crosses between the brainprism host and a dialect plugin.
//!
//! - [`Op`] and [`Machine`] are the *op stream*: a program, in a form that names no dialect.
//!   [`Code`] has the table of what ops there are.
//! - [`Plugin`] and the tables it points to are the *calling convention*.
//! - [`Easel`] is how a dialect may tell an editor of its palette and colours.
//!
//! Every type that crosses is `#[repr(C)]` and valid for any bit pattern, so the host can look at whatever
//! a plugin sends before it trusts it. That is why the enumerations are newtypes with constants.

#![no_std]

mod codes;
mod easel;
mod escape;
mod op;
mod plugin;
mod rules;

pub use codes::*;
pub use easel::*;
pub use escape::*;
pub use op::*;
pub use plugin::*;
pub use rules::*;

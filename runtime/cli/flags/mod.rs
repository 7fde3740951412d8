//! The groups of flags that several commands share, and what is done with them.

pub mod input;
pub mod limits;
pub mod load;
pub mod machine;
pub mod origins;
pub mod overwrites;
pub mod position;
pub mod prepare;
pub mod settings;
pub mod tape;
pub mod values;
pub mod watchpoint;
pub mod words;

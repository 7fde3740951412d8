//! One lane of a strided loop: the cells that lie a whole number of strides apart.

/// What one iteration does to a lane. The offset is from the pointer in focus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lane {
    pub offset: i32,
    /// The cell becomes `constant`, plus its own value if it `keeps` that.
    pub keeps: bool,
    pub constant: u64,
    /// If the cell also gains the one a stride behind it, what is left in that one.
    pub leaves: Option<u64>,
}

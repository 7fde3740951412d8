//! Offsets, and the rectangles of cells that they span.
//!
//! An offset counts columns. In *flat* code for a grid, its high bits also count planes and rows, so
//! that a move in any direction is an addition, and the passes need know of only one.

/// An offset, taken apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Displacement {
    pub columns: i32,
    /// Counted from the first plane, which is where flat code keeps the pointer.
    pub plane: i32,
    pub rows: i32,
}

impl Displacement {
    pub const PLANES: i32 = 4;
    const PLANE: i32 = 1 << 22;

    #[inline]
    pub fn of(offset: i32) -> Self {
        let lines = (offset + Self::PLANE / 2) >> Self::PLANE.ilog2();
        let (rows, plane) = (lines.div_euclid(Self::PLANES), lines.rem_euclid(Self::PLANES));
        Self { columns: offset - lines * Self::PLANE, plane, rows }
    }

    pub fn offset(self) -> i32 {
        (self.rows * Self::PLANES + self.plane) * Self::PLANE + self.columns
    }

    /// How many cells away it is in memory, where each of a row's `planes` takes `pitch` cells.
    pub fn cells(self, planes: u32, pitch: usize) -> i64 {
        i64::from(self.rows * planes as i32 + self.plane) * pitch as i64 + i64::from(self.columns)
    }
}

/// Whether an offset is so small that another such can be added to it. Passes let go of the others.
#[inline]
pub(crate) fn is_near(offset: i32) -> bool {
    let Displacement { columns, rows, .. } = Displacement::of(offset);
    columns.abs() < 1 << 19 && rows.abs() < 32
}

/// The columns from `low` to `high` of the rows from `top` to `bottom`, in every plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extent {
    pub low: i32,
    pub high: i32,
    pub top: i16,
    pub bottom: i16,
}

impl Extent {
    #[inline]
    pub fn at(offset: i32) -> Self {
        let Displacement { columns, rows, .. } = Displacement::of(offset);
        Self { low: columns, high: columns, top: rows as i16, bottom: rows as i16 }
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        let (low, high) = (self.low.min(other.low), self.high.max(other.high));
        Self { low, high, top: self.top.min(other.top), bottom: self.bottom.max(other.bottom) }
    }

    pub fn intersection(self, other: Self) -> Self {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        Self { low, high, top: self.top.max(other.top), bottom: self.bottom.min(other.bottom) }
    }

    pub fn contains(self, other: Self) -> bool {
        self.union(other) == self
    }

    pub fn shifted(self, distance: i32) -> Self {
        let Displacement { columns, rows, .. } = Displacement::of(distance);
        let [low, high] = [self.low, self.high].map(|it| it.saturating_add(columns));
        let [top, bottom] = [self.top, self.bottom].map(|it| it.saturating_add(rows as i16));
        Self { low, high, top, bottom }
    }

    /// How many columns its further side is from offset 0.
    pub fn columns_out(self) -> u32 {
        self.low.unsigned_abs().max(self.high.unsigned_abs())
    }

    pub fn rows_out(self) -> u32 {
        self.top.unsigned_abs().max(self.bottom.unsigned_abs()).into()
    }
}

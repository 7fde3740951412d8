//! What branches go to, and where that is.

/// The offset of a destination that is yet to be bound.
const UNBOUND: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Destination {
    Label(u32),
    /// A scan routine, by number.
    Scan(u32),
    Exit,
}

/// Where the destinations are, and what is yet to be aimed at them.
#[derive(Default)]
pub(super) struct Links {
    pub labels: Vec<u32>,
    scans: Vec<u32>,
    exit: Vec<u32>,
    /// Branches forwards, oldest first. All can still reach an island put at the end of the code.
    pub branches: Vec<(Destination, u32)>,
    pub veneers: Vec<(Destination, u32)>,
}

impl Links {
    pub fn offset(&mut self, destination: Destination) -> &mut u32 {
        let (offsets, index) = match destination {
            Destination::Label(index) => (&mut self.labels, index as usize),
            Destination::Scan(index) => (&mut self.scans, index as usize),
            Destination::Exit => (&mut self.exit, 0),
        };
        if offsets.len() <= index {
            offsets.resize(index + 1, UNBOUND);
        }
        &mut offsets[index]
    }

    pub fn find(&mut self, destination: Destination) -> Option<u32> {
        Some(*self.offset(destination)).filter(|&offset| offset != UNBOUND)
    }
}

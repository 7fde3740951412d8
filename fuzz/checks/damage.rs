//! What can befall a file.

use arbitrary::{Result, Unstructured};

/// A few changed bytes, and perhaps a lost end.
pub struct Damage {
    changes: Vec<(u16, u8)>,
    cut: Option<u16>,
}

impl Damage {
    pub fn of(data: &mut Unstructured) -> Result<Self> {
        let changes = (0..data.int_in_range(0..=3)?).map(|_| data.arbitrary());
        let changes = changes.collect::<Result<_>>()?;
        Ok(Self { changes, cut: data.ratio(1, 4)?.then_some(data.arbitrary()?) })
    }

    pub fn done_to(&self, mut file: Vec<u8>) -> Vec<u8> {
        let length = file.len().max(1);
        for &(at, byte) in &self.changes {
            file.get_mut(usize::from(at) % length).into_iter().for_each(|old| *old = byte);
        }
        file.truncate(self.cut.map_or(length, |cut| usize::from(cut) % length));
        file
    }
}

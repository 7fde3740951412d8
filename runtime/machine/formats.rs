//! Cells as bytes, as decimal numbers, as characters and as bits.

use smallvec::SmallVec;

use super::{Cause, Streams};
use crate::program::{Io, Width};

/// 2⁶⁴ divides ten to this power, so digits before the last so many make no difference to a cell.
const SIGNIFICANT_DIGITS: usize = 64;

/// The bytes that a cell is printed as.
#[inline]
pub(crate) fn encode(cell: u64, io: Io) -> Result<SmallVec<[u8; 24]>, Cause> {
    Ok(match io {
        Io::Bytes => smallvec::smallvec![cell as u8],
        Io::Decimal => format!("{cell}\n").as_bytes().into(),
        Io::Utf8 => {
            let character = cell.try_into().ok().and_then(char::from_u32);
            character.ok_or(Cause::NotACharacter(cell))?.encode_utf8(&mut [0; 4]).as_bytes().into()
        }
    })
}

impl Streams<'_> {
    /// The next value of the input, of which the low bits count; or nothing at its end.
    pub fn read(&mut self, io: Io, width: Width) -> Result<Option<u64>, Cause> {
        let value = match io {
            Io::Bytes => self.next_byte()?.map(u64::from),
            Io::Decimal => self.next_number()?,
            Io::Utf8 => match self.next_character()? {
                Some(it) if u64::from(it) > width.largest() => {
                    return Err(Cause::WideCharacter(it));
                }
                character => character.map(u64::from),
            },
        };
        if value.is_none() {
            self.count_read_past_end();
        }
        Ok(value)
    }

    /// The next bit of the input, or nothing at its end.
    pub fn read_bit(&mut self, is_highest_first: bool) -> Result<Option<u64>, Cause> {
        if self.bits.input.1 == 0 {
            let Some(byte) = self.read(Io::Bytes, Width::Bits8)? else { return Ok(None) };
            self.bits.input = (byte as u8, 8);
        }
        let (byte, left) = &mut self.bits.input;
        *left -= 1;
        Ok(Some((*byte >> if is_highest_first { *left } else { 7 - *left } & 1).into()))
    }

    pub fn write_bit(&mut self, cell: u64, is_highest_first: bool) -> Result<(), Cause> {
        let (byte, count) = &mut self.bits.output;
        *byte |= (cell as u8 & 1) << if is_highest_first { 7 - *count } else { *count };
        *count += 1;
        if *count == 8 { self.complete_byte() } else { Ok(()) }
    }

    /// Writes the bits that have been gathered, if there are any.
    pub fn complete_byte(&mut self) -> Result<(), Cause> {
        match std::mem::take(&mut self.bits.output) {
            (_, 0) => Ok(()),
            (byte, _) => self.write(&[byte]),
        }
    }

    fn next_number(&mut self) -> Result<Option<u64>, Cause> {
        let mut next = self.next_byte()?;
        while let Some(byte) = next {
            match byte {
                b'0'..=b'9' => self.token.push(byte),
                b'+' | b'-' if self.token.is_empty() => self.token.push(byte),
                b' ' | b'\t'..=b'\r' if self.token.is_empty() => {}
                b' ' | b'\t'..=b'\r' => break,
                _ => return Err(Cause::NotANumber(byte)),
            }
            if self.token.len() > 1 + SIGNIFICANT_DIGITS {
                self.token.remove(1);
            }
            next = self.further_byte()?;
        }
        let number = |digits: &[u8]| {
            digits
                .iter()
                .fold(0_u64, |sum, it| sum.wrapping_mul(10).wrapping_add((it - b'0').into()))
        };
        match &std::mem::take(&mut self.token)[..] {
            [] => Ok(None),
            &[sign @ (b'+' | b'-')] => Err(Cause::NotANumber(sign)),
            [b'-', digits @ ..] => Ok(Some(number(digits).wrapping_neg())),
            [b'+', digits @ ..] | digits => Ok(Some(number(digits))),
        }
    }

    fn next_character(&mut self) -> Result<Option<char>, Cause> {
        while let Some(byte) = self.next_byte()? {
            self.token.push(byte);
            match str::from_utf8(&self.token).map(|text| text.chars().next()) {
                Err(error) if error.error_len().is_none() => {}
                Err(_) => return Err(Cause::NotUtf8),
                Ok(character) => {
                    self.token.clear();
                    return Ok(character);
                }
            }
        }
        if self.token.is_empty() { Ok(None) } else { Err(Cause::NotUtf8) }
    }
}

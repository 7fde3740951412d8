//! Tells pictures, compressed files and text apart by their first bytes.
//!
//! Any text is a program, and may well begin with `BM` or `P1`. So a signature that is made of
//! letters counts only if a header follows it.

use std::fmt;
use std::path::Path;

/// How many bytes of a file decide its format.
pub(super) const HEAD: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Text,
    Picture(PictureFormat),
    Compressed(Compression),
    /// A kind of file that is never a program, though its bytes would run as one.
    Foreign(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    Gzip,
    Zstd,
}

impl fmt::Display for Compression {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if *self == Self::Gzip { "gzip" } else { "zstd" })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PictureFormat {
    Bmp,
    Gif,
    Jpeg,
    Png,
    Pnm,
    Qoi,
    Tiff,
    WebP,
}

/// The signatures of binary files: where each stands, its bytes, and what it means.
const SIGNATURES: &[(usize, &[u8], Format)] = &[
    (0, b"BM", Format::Picture(PictureFormat::Bmp)),
    (0, b"GIF8", Format::Picture(PictureFormat::Gif)),
    (0, b"qoif", Format::Picture(PictureFormat::Qoi)),
    (0, b"II*\0", Format::Picture(PictureFormat::Tiff)),
    (0, b"MM\0*", Format::Picture(PictureFormat::Tiff)),
    (0, b"II+\0\x08", Format::Picture(PictureFormat::Tiff)),
    (0, b"MM\0+\0\x08", Format::Picture(PictureFormat::Tiff)),
    (8, b"WEBP", Format::Picture(PictureFormat::WebP)),
    (4, b"ftyp", Format::Foreign("an AVIF or HEIF picture, or a video")),
    (4, b"JXL ", Format::Foreign("a JPEG XL picture")),
    (4, b"jP  ", Format::Foreign("a JPEG 2000 picture")),
    (0, b"\0\0\x01\0", Format::Foreign("an icon")),
    (0, b"\n\x05\x01", Format::Foreign("a PCX picture")),
    (0, b"8BPS", Format::Foreign("a Photoshop document")),
    (0, b"gimp xcf", Format::Foreign("a GIMP document")),
    (0, b"PK\x03\x04", Format::Foreign("a ZIP archive or an office document")),
    (0, b"\x1F\x8B\x08", Format::Compressed(Compression::Gzip)),
    (0, b"\xFD7zXZ\0", Format::Foreign("compressed with xz")),
    (0, b"\x7FELF", Format::Foreign("an executable or a library")),
];

impl Format {
    pub(super) fn of(bytes: &[u8]) -> Self {
        let head = &bytes[..bytes.len().min(HEAD)];
        match head {
            [0x89, b'P', b'N', b'G', ..] => Self::Picture(PictureFormat::Png),
            [0xFF, 0xD8, 0xFF, ..] => Self::Picture(PictureFormat::Jpeg),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                Self::Compressed(Compression::Zstd)
            }
            [b'B', b'Z', b'h', _, rest @ ..] if rest.starts_with(b"1AY&SY") => {
                Self::Foreign("compressed with bzip2")
            }
            [b'P', kind @ b'1'..=b'7', rest @ ..] if is_pnm(*kind, rest) => {
                Self::Picture(PictureFormat::Pnm)
            }
            _ if head.starts_with(b"%PDF-1.") => Self::Foreign("a PDF document"),
            _ if head.starts_with(b"{\\rtf1") => Self::Foreign("a rich text document"),
            _ if head.iter().take(32).copied().any(is_binary) => SIGNATURES
                .iter()
                .find(|(at, signature, _)| head.get(*at..at + signature.len()) == Some(signature))
                .map_or(Self::Text, |&(.., format)| format),
            _ => Self::Text,
        }
    }
}

fn is_binary(byte: u8) -> bool {
    byte < b'\t'
}

fn is_pnm(kind: u8, rest: &[u8]) -> bool {
    let mut words = rest
        .split(|byte| matches!(byte, b'\n' | b'\r'))
        .filter_map(|line| line.split(|&byte| byte == b'#').next())
        .flat_map(|line| line.split(u8::is_ascii_whitespace))
        .filter(|word| !word.is_empty())
        .peekable();
    let is_number = |word: &[u8]| word.iter().all(u8::is_ascii_digit);
    rest.first().is_some_and(u8::is_ascii_whitespace)
        && words.peek().is_some()
        && match kind {
            b'1'..=b'3' => words.all(is_number),
            b'4' => words.take(2).all(is_number),
            b'5' | b'6' => words.take(3).all(is_number),
            _ => words.any(|word| word == b"ENDHDR"),
        }
}

/// A file's name, less the ending that a compressor gave it.
pub(super) fn unpacked_name(name: &str) -> &str {
    let is_packed =
        |ending: &str| ["gz", "zst", "zstd"].iter().any(|it| ending.eq_ignore_ascii_case(it));
    name.rsplit_once('.').filter(|(_, ending)| is_packed(ending)).map_or(name, |(stem, _)| stem)
}

/// Whether a name ends like that of a picture, in any format.
pub(super) fn names_picture(name: &str) -> bool {
    const EXTENSIONS: &str = "apng avif bmp dds exr ff gif hdr ico jfif jpeg jpg pam pbm pgm png pnm ppm \
        qoi svg tga tif tiff webp";
    let extension = Path::new(unpacked_name(name)).extension().unwrap_or_default();
    EXTENSIONS.split(' ').any(|known| extension.eq_ignore_ascii_case(known))
}

/// Whether bytes are neither binary, nor what a failed download leaves in place of a picture.
pub(super) fn is_plain_text(bytes: &[u8]) -> bool {
    const STAND_INS: [&[u8]; 5] = [b"<!doctype", b"<html", b"<?xml", b"<svg", b"version https://"];
    let head = bytes[..bytes.len().min(HEAD)].trim_ascii_start().to_ascii_lowercase();
    !head.iter().copied().any(is_binary) && !STAND_INS.iter().any(|start| head.starts_with(start))
}

//! Compressed files, and archives of one file. Each is unpacked as it is read, in bounded memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use bzip2::bufread::MultiBzDecoder;
use flate2::CrcReader;
use flate2::bufread::{DeflateDecoder, GzDecoder};
use lzma_rust2::XzReader;
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// The most that a decoder may set aside, which is twice what the strongest usual settings ask for.
const MOST_DECODER_BYTES: u32 = 256 << 20;
const MOST_FILES_NAMED: usize = 5;
pub(super) const OFFICE_DOCUMENT: &str = "a spreadsheet or another office document";

type Bytes = Box<dyn Read>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Packing {
    Gzip,
    Xz,
    Bzip2,
    Zstd,
    Zip,
}

impl Packing {
    /// That of a file which starts with these bytes.
    pub(crate) fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            [0x1f, 0x8b, ..] => Self::Gzip,
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            // Text may start with `BZh`, so the mark of the first block, or of the end, must follow.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
            {
                Self::Bzip2
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            _ => return None,
        })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
            Self::Zip => "zip",
        }
    }

    fn decode(self, source: impl BufRead + 'static) -> Bytes {
        match self {
            Self::Gzip => Box::new(Members(Some(GzDecoder::new(source)))),
            Self::Xz => Box::new(XzReader::new_mem_limit(
                source,
                true,
                MOST_DECODER_BYTES >> 10,
            )),
            Self::Bzip2 => Box::new(MultiBzDecoder::new(source)),
            Self::Zstd => Box::new(Frames::new(source)),
            Self::Zip => Box::new(DeflateDecoder::new(source)),
        }
    }
}

/// How the file is packed, if it is, and its plain bytes.
pub(crate) fn unpack(path: &Path) -> io::Result<(Option<Packing>, Bytes)> {
    let mut source = BufReader::new(File::open(path)?);
    let Some(packing) = Packing::of(source.fill_buf()?) else {
        return Ok((None, Box::new(source)));
    };
    let bytes = match packing {
        Packing::Zip => only_file(source.into_inner())?,
        _ => packing.decode(source),
    };
    Ok((Some(packing), Box::new(Blamed(packing, bytes))))
}

/// Says in its errors that unpacking failed.
struct Blamed(Packing, Bytes);

impl Read for Blamed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|cause| damaged(self.0, cause))
    }
}

fn damaged(packing: Packing, cause: impl std::fmt::Display) -> io::Error {
    let name = packing.name();
    io::Error::other(format!(
        "it cannot be unpacked as {name}, and may be cut short or damaged: {cause}"
    ))
}

fn only_file(mut file: File) -> io::Result<Bytes> {
    let broken = |cause| damaged(Packing::Zip, cause);
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    let archive = ZipArchive::from_file(file.try_clone()?, &mut buffer).map_err(broken)?;
    let (mut entries, mut names, mut found) = (archive.entries(&mut buffer), Vec::new(), None);
    while let Some(entry) = entries.next_entry().map_err(broken)? {
        let name = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
        if ["[Content_Types].xml", "mimetype"].contains(&name.as_str()) {
            return Err(not_text(OFFICE_DOCUMENT));
        }
        if entry.is_dir() || name.starts_with("__MACOSX/") || name.ends_with(".DS_Store") {
            continue;
        }
        if entry.flags().is_encrypted() {
            return Err(io::Error::other(
                "the zip archive has a password; unpack it first",
            ));
        }
        found = Some((entry.wayfinder(), entry.compression_method(), entry.crc32()));
        names.extend((names.len() < MOST_FILES_NAMED).then(|| format!("{name:?}")));
    }
    let (place, method, checksum) = match found {
        Some(found) if names.len() == 1 => found,
        Some(_) => {
            return Err(io::Error::other(format!(
                "it is a zip archive of several files, such as {}; unpack the one to read",
                names.join(", ")
            )));
        }
        None => return Err(io::Error::other("it is an empty zip archive")),
    };
    let (start, end) = (archive.get_entry(place).map_err(broken)?).compressed_data_range();
    file.seek(SeekFrom::Start(start))?;
    let data = BufReader::new(file.take(end.saturating_sub(start)));
    let bytes: Bytes = match method {
        CompressionMethod::STORE => Box::new(data),
        CompressionMethod::DEFLATE => Packing::Zip.decode(data),
        CompressionMethod::BZIP2 => Packing::Bzip2.decode(data),
        CompressionMethod::XZ => Packing::Xz.decode(data),
        CompressionMethod::ZSTD => Packing::Zstd.decode(data),
        _ => {
            let cause = format!("the zip archive uses the method {method}; unpack it first");
            return Err(io::Error::other(cause));
        }
    };
    Ok(Box::new(Checked(CrcReader::new(bytes), checksum)))
}

/// Fails at its end unless the bytes have this CRC-32.
struct Checked(CrcReader<Bytes>, u32);

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if !buffer.is_empty() && self.0.crc().sum() != self.1 => Err(wrong_checksum()),
            read => Ok(read),
        }
    }
}

fn wrong_checksum() -> io::Error {
    io::Error::other("the checksum is wrong")
}

/// All the members of a gzip file. The crate's own reader refuses the zeros that may pad them.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let read = member.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            let source = member.get_mut();
            while let zeros @ 1.. = source.fill_buf()?.iter().take_while(|it| **it == 0).count() {
                source.consume(zeros);
            }
            let has_more = !source.fill_buf()?.is_empty();
            let source = self.0.take().map(GzDecoder::into_inner);
            self.0 = source.filter(|_| has_more).map(GzDecoder::new);
        }
        Ok(0)
    }
}

/// All the frames of a zstd file. The crate's own reader stops at the first, and checks no sum.
struct Frames<R> {
    source: R,
    decoder: FrameDecoder,
    in_frame: bool,
}

impl<R: BufRead> Frames<R> {
    fn new(source: R) -> Self {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(MOST_DECODER_BYTES.into());
        Self {
            source,
            decoder,
            in_frame: false,
        }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.decoder.reset(&mut self.source) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut frame = self.source.by_ref().take(length.into());
                if io::copy(&mut frame, &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(cause) => return Err(io::Error::other(cause)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(buffer);
            } else if self.decoder.is_finished() {
                self.in_frame = false;
                let stated = self.decoder.get_checksum_from_data();
                if stated.is_some() && stated != self.decoder.get_calculated_checksum() {
                    return Err(wrong_checksum());
                }
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                (self.decoder.decode_blocks(&mut self.source, one_block))
                    .map_err(io::Error::other)?;
            }
        }
    }
}

pub(super) fn not_text(kind: &str) -> io::Error {
    io::Error::other(format!(
        "it seems to be {kind}; save what it holds as plain text or CSV"
    ))
}

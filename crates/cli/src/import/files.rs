//! Text files, however they were saved.

use super::record::Record;
use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

#[derive(clap::Args)]
#[command(next_help_heading = "Files")]
pub struct Dialect {
    /// [default: by the contents]
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,
    /// Such as windows-1252 [default: by the byte order mark, else UTF-8]
    #[arg(long, value_name = "LABEL", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// What stands between a CSV file's cells [default: found in the header]
    #[arg(long, value_name = "CHAR", value_parser = delimiter)]
    pub delimiter: Option<u8>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    #[value(alias = "tsv")]
    Csv,
    #[value(alias = "json", alias = "ndjson")]
    Jsonl,
    /// What mysql --batch prints
    Mysql,
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as windows-1252 or shift_jis")
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[byte] if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err("expected one ASCII character, or tab"),
    }
}

pub type Visit<'a> = &'a mut dyn FnMut(u64, &Record) -> Result<()>;

/// A file's contents in UTF-8, unless it has bytes that are not.
pub struct Text {
    /// A copy of how it starts.
    pub head: Vec<u8>,
    pub bytes: BufReader<Box<dyn Read>>,
    pub line_end: u8,
    line: u64,
    /// Where the record that is being read begins.
    pub record_line: u64,
    encoding: &'static Encoding,
}

pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// The start of a stream, and all of it again.
fn peek(mut stream: impl Read + 'static) -> std::io::Result<(Vec<u8>, Box<dyn Read>)> {
    let mut head = Vec::new();
    stream.by_ref().take(64 << 10).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

pub fn open(path: &Path, dialect: &Dialect) -> Result<Text> {
    let open = || {
        let (raw, stream) = match path == Path::new("-") {
            true => peek(std::io::stdin())?,
            false => peek(std::fs::File::open(path)?)?,
        };
        let unmarked = match raw[..] {
            [0x1F, 0x8B, ..]
            | [0x28, 0xB5, 0x2F, 0xFD, ..]
            | [0xFD, b'7', b'z', ..]
            | [b'B', b'Z', b'h', _, b'1', ..] => {
                bail!("it is compressed\nUnpack it, or pipe it in and name - as the file.")
            }
            [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
                bail!("it is a spreadsheet or a zip file\nSave it as CSV.")
            }
            [b'P', b'A', b'R', b'1', ..] => {
                bail!("it is Parquet\nConvert it to CSV or JSON Lines.")
            }
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                bail!("it is UTF-32\nSave it as UTF-8.")
            }
            [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
            [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
            _ => UTF_8,
        };
        let marked = Encoding::for_bom(&raw).map(|(encoding, _)| encoding);
        let encoding = marked.or(dialect.encoding).unwrap_or(unmarked);
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder
            .encoding(Some(encoding).filter(|own| *own != UTF_8))
            .utf8_passthru(true)
            .strip_bom(true);
        let (head, stream) = peek(decoder.build(stream))?;
        let first_end = head.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(0);
        let is_lone = head[first_end..].iter().find(|&&byte| byte != b'\r') != Some(&b'\n');
        let line_end = if head.get(first_end) == Some(&b'\r') && is_lone { b'\r' } else { b'\n' };
        Ok(Text {
            head,
            bytes: BufReader::with_capacity(64 << 10, stream),
            line_end,
            line: 1,
            record_line: 1,
            encoding,
        })
    };
    open().with_context(|| format!("cannot read {}", name(path)))
}

impl Text {
    /// Skips line ends, and tells whether anything follows.
    pub fn next_record(&mut self) -> Result<bool> {
        loop {
            self.record_line = self.line;
            match self.bytes.fill_buf()?.first() {
                Some(&byte @ (b'\r' | b'\n')) => self.passed(&[byte]),
                next => return Ok(next.is_some()),
            }
            self.bytes.consume(1);
        }
    }

    pub fn passed(&mut self, bytes: &[u8]) {
        self.line += bytes.iter().filter(|&&byte| byte == self.line_end).count() as u64;
    }

    pub fn checked<'a>(&self, bytes: &'a [u8]) -> Result<&'a str> {
        // The decoder has put this character where it could not read.
        let is_lossy =
            |text: &&str| self.encoding != UTF_8 && text.contains(char::REPLACEMENT_CHARACTER);
        let text =
            std::str::from_utf8(bytes).ok().filter(|text| !is_lossy(text)).with_context(|| {
                format!(
                    "it is not {} text\nName the file's encoding, as in --encoding windows-1252.",
                    self.encoding.name()
                )
            })?;
        ensure!(!text.contains('\0'), "it has a NUL character, which PostgreSQL cannot store");
        Ok(text)
    }
}

//! Keys, checkpoints and proofs on disk.

use anyhow::{Context, Result, bail};
use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

/// An entry can hold a gigabyte, and so can its proof; a wrong file should still fail soon.
const LARGEST: u64 = 4 << 30;

/// Reads text however a mail program, an editor or PowerShell saved it.
pub fn read_text(path: &Path) -> Result<String> {
    let read = || {
        let mut bytes = Vec::new();
        File::open(path)?.take(LARGEST).read_to_end(&mut bytes)?;
        let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
            String::from_utf16(
                &bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>(),
            )
            .ok()
        };
        let text = match &bytes[..] {
            [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
            [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
            _ => String::from_utf8(bytes).ok(),
        };
        let Some(text) = text else { bail!("it is neither UTF-8 nor UTF-16 text") };
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        Ok(text.trim().lines().map(|line| format!("{}\n", line.trim())).collect())
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Never overwrites.
pub fn create(path: &Path, mode: u32, text: &str) -> Result<()> {
    let write = || {
        let mut file = OpenOptions::new().write(true).create_new(true).mode(mode).open(path)?;
        file.write_all(text.as_bytes())?;
        file.sync_all()
    };
    write().with_context(|| format!("cannot create {}", path.display()))
}

/// After a crash the file is either the old one or the new.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    let draft = with_suffix(path, ".new");
    let _ = std::fs::remove_file(&draft);
    create(&draft, 0o644, text)?;
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::rename(&draft, path)
        .and_then(|()| File::open(folder)?.sync_all())
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Keeps other processes out until the result is dropped.
pub fn lock(path: &Path) -> Result<File> {
    let lock = with_suffix(path, ".lock");
    let take = || File::create(&lock).and_then(|file| file.lock().map(|()| file));
    take().with_context(|| format!("cannot lock {}", lock.display()))
}

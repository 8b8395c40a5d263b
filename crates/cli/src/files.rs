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
        let (text, _, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
        if is_malformed {
            bail!("it is neither UTF-8 nor UTF-16 text")
        }
        // Of files that were joined, each may have had its own mark.
        let text = text
            .replace("=\u{feff}", "=\n")
            .replace("\n\u{feff}", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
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
    std::fs::rename(&draft, path)
        .and_then(|()| File::open(folder_of(path))?.sync_all())
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Keeps other processes out until the result is dropped.
pub fn lock(path: &Path) -> Result<File> {
    let lock = with_suffix(path, ".lock");
    let take = || File::create(&lock).and_then(|file| file.lock().map(|()| file));
    take().with_context(|| format!("cannot lock {}", lock.display()))
}

/// A failed write leaves no half of a file, and no harm to an older one. Only its owner can read it.
pub fn write_whole<T>(path: &Path, write: impl FnOnce(&File) -> Result<T>) -> Result<T> {
    anyhow::ensure!(
        !path.exists() || path.is_file(),
        "{} is not a regular file\nLeave out -o to write to standard output.",
        path.display()
    );
    let unwritable = || format!("cannot write {}", path.display());
    let draft = tempfile::NamedTempFile::new_in(folder_of(path)).with_context(unwritable)?;
    let result = write(draft.as_file())?;
    draft.as_file().sync_all()?;
    draft.persist(path).with_context(unwritable)?;
    Ok(result)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn append(path: &Path, text: &str) -> Result<()> {
    let write = || {
        let mut file = OpenOptions::new().append(true).create(true).open(path)?;
        file.write_all(text.as_bytes())?;
        file.sync_all()
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

//! An archive's files on a local disk, which only their owner may read.

use anyhow::{Context, Result};
use std::fs::{self, DirBuilder, File, Permissions};
use std::io::{self, Seek};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::Path;

pub fn create(folder: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)
}

pub fn open(path: &Path) -> io::Result<Option<File>> {
    match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        file => file.map(Some),
    }
}

/// After a crash the file is either the old one or the new.
pub fn replace(path: &Path, mut contents: &File) -> Result<()> {
    let (folder, name) = path.parent().zip(path.file_name()).context("it has no folder")?;
    let missing = folder.ancestors().take_while(|folder| !folder.exists()).count();
    create(folder)?;
    let mut draft =
        tempfile::Builder::new().prefix(&format!("{}#", name.display())).tempfile_in(folder)?;
    contents.rewind()?;
    io::copy(&mut contents, draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(folder
        .ancestors()
        .take(missing + 1)
        .try_for_each(|folder| File::open(folder)?.sync_all())?)
}

/// Removes the drafts of interrupted writes, which no erasure would reach, and shuts others out.
pub fn tidy_up(path: &Path) -> io::Result<()> {
    let (name, metadata) =
        (path.file_name().unwrap_or_default().to_string_lossy(), fs::metadata(path)?);
    if name.contains(".parquet#") || name.starts_with("tail.jsonl#") {
        return fs::remove_file(path);
    }
    let mode = metadata.permissions().mode();
    // Some mounted file systems have one mode for all.
    if mode & 0o007 != 0
        && let Err(error) = fs::set_permissions(path, Permissions::from_mode(mode & !0o007))
    {
        crate::render::output::tell(&format!(
            "warning: others can read {}: {error}",
            path.display()
        ));
    }
    match metadata.is_dir() {
        true => fs::read_dir(path)?.try_for_each(|entry| tidy_up(&entry?.path())),
        false => Ok(()),
    }
}

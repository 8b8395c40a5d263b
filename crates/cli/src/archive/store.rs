//! The folder or bucket, and the names of the files in it.

use crate::network;
use anyhow::{Context, Result, bail, ensure};
use futures_util::TryStreamExt;
use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey};
use object_store::buffered::BufWriter;
use object_store::local::LocalFileSystem;
use object_store::path::Path;
use object_store::prefix::PrefixStore;
use object_store::{ClientConfigKey, ObjectStore, ObjectStoreExt};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::PathBuf;
use std::sync::Arc;
use tokio::io::AsyncWriteExt;

pub struct Store {
    /// The same however the URL was spelled.
    pub location: String,
    folder: Option<PathBuf>,
    objects: Arc<dyn ObjectStore>,
    runtime: tokio::runtime::Runtime,
}

/// One log's files.
#[derive(Clone)]
pub struct Shelf {
    /// `server=NODE/log=UUID`.
    pub prefix: String,
    /// By rising `seq`.
    pub parts: Vec<PartName>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct PartName {
    pub first_seq: i64,
    pub last_seq: i64,
    pub path: String,
}

fn tidy(name: &str) -> String {
    name.chars()
        .map(|char| if char.is_ascii_alphanumeric() || "._-".contains(char) { char } else { '_' })
        .collect()
}

pub fn log_name(origin: &str) -> String {
    tidy(origin.rsplit('/').next().unwrap_or_default())
}

impl Shelf {
    pub fn new(node: Option<&str>, origin: &str) -> Self {
        Self {
            prefix: format!("server={}/log={}", tidy(node.unwrap_or("default")), log_name(origin)),
            parts: Vec::new(),
        }
    }

    pub fn part(&self, first_seq: i64, last_seq: i64) -> PartName {
        let segment = first_seq / ledger::SEGMENT_WIDTH;
        PartName {
            first_seq,
            last_seq,
            path: format!(
                "entries/{}/segment={segment:06}/part-{first_seq}-{last_seq}.parquet",
                self.prefix
            ),
        }
    }

    pub fn tail(&self) -> String {
        format!("seals/{}/tail.jsonl", self.prefix)
    }
}

impl Store {
    pub fn open(url: &str, create: bool) -> Result<Self> {
        let runtime = network::runtime()?;
        if let Some(rest) = url.strip_prefix("s3://") {
            let (bucket, prefix) = rest.split_once('/').unwrap_or((rest, ""));
            let prefix = Path::parse(prefix)?;
            let mut builder = AmazonS3Builder::from_env().with_bucket_name(bucket);
            // Two stores can each have a bucket of this name.
            let endpoint = [AmazonS3ConfigKey::S3Endpoint, AmazonS3ConfigKey::Endpoint]
                .iter()
                .find_map(|key| url::Url::parse(&builder.get_config_value(key)?).ok());
            // Object Lock demands a checksum, which other stores may not know. The library's own
            // limit of 30 seconds would fail a large part on a slow link.
            let defaults = [
                (AmazonS3ConfigKey::Checksum, endpoint.is_none().then_some("sha256")),
                (AmazonS3ConfigKey::Client(ClientConfigKey::Timeout), Some("1h")),
                (AmazonS3ConfigKey::Client(ClientConfigKey::ReadTimeout), Some("60s")),
            ];
            for (key, value) in defaults {
                let variable =
                    format!("AWS_{}", key.as_ref().trim_start_matches("aws_").to_uppercase());
                if let Some(value) = value.filter(|_| std::env::var_os(variable).is_none()) {
                    builder = builder.with_config(key, value);
                }
            }
            let host = endpoint.map(|url| {
                format!(" at {}", &url[url::Position::BeforeHost..url::Position::AfterPort])
            });
            let location = format!("s3://{bucket}/{prefix}{}", host.unwrap_or_default());
            let objects = Arc::new(PrefixStore::new(builder.build()?, prefix));
            return Ok(Self { location, folder: None, objects, runtime });
        }
        let folder = match url::Url::parse(url) {
            Ok(url) if url.scheme() == "file" => {
                url.to_file_path().ok().context("the file URL names another host")?
            }
            _ if url.contains("://") => {
                bail!("an archive is a folder, or a URL that starts with s3:// or file://")
            }
            _ => url.into(),
        };
        let made = if create { std::fs::create_dir_all(&folder) } else { Ok(()) };
        let folder = made
            .and_then(|()| folder.canonicalize())
            .with_context(|| format!("cannot use the folder {}", folder.display()))?;
        let objects = Arc::new(LocalFileSystem::new_with_prefix(&folder)?.with_fsync(true));
        Ok(Self { location: folder.display().to_string(), folder: Some(folder), objects, runtime })
    }

    /// By the log's name. Any other Parquet file is an error, since queries would read it too.
    pub fn shelves(&self) -> Result<BTreeMap<String, Shelf>> {
        let mut shelves = BTreeMap::new();
        for folder in ["entries", "seals"] {
            let objects: Vec<_> = self
                .runtime
                .block_on(self.objects.list(Some(&Path::from(folder))).try_collect())?;
            for path in objects
                .iter()
                .map(|object| object.location.as_ref())
                .filter(|path| path.ends_with(".parquet") || path.ends_with("/tail.jsonl"))
            {
                let seqs = |name: &str| {
                    let (first, last) =
                        name.strip_prefix("part-")?.strip_suffix(".parquet")?.split_once('-')?;
                    Some(PartName {
                        first_seq: first.parse().ok()?,
                        last_seq: last.parse().ok()?,
                        path: path.into(),
                    })
                };
                let (server, log, part) = match path.split('/').collect::<Vec<_>>()[..] {
                    ["seals", server, log, "tail.jsonl"] => (server, log, None),
                    ["entries", server, log, _, name] if seqs(name).is_some() => {
                        (server, log, seqs(name))
                    }
                    _ => bail!("{path} does not belong in the archive"),
                };
                let shelf = Shelf { prefix: format!("{server}/{log}"), parts: Vec::new() };
                shelves
                    .entry(log.trim_start_matches("log=").to_owned())
                    .or_insert(shelf)
                    .parts
                    .extend(part);
            }
        }
        shelves.values_mut().for_each(|shelf: &mut Shelf| shelf.parts.sort());
        Ok(shelves)
    }

    /// A copy in a temporary file; `None` if there is no such file.
    pub fn download(&self, path: &str) -> Result<Option<File>> {
        let copy = async {
            let mut chunks = match self.objects.get(&Path::parse(path)?).await {
                Err(object_store::Error::NotFound { .. }) => return Ok(None),
                found => found?.into_stream(),
            };
            let mut file = tempfile::tempfile()?;
            while let Some(chunk) = chunks.try_next().await? {
                file.write_all(&chunk)?;
            }
            file.rewind()?;
            anyhow::Ok(Some(file))
        };
        self.runtime.block_on(copy).with_context(|| format!("cannot read {path}"))
    }

    /// As `download`, for a file that has been listed.
    pub fn require(&self, path: &str) -> Result<File> {
        self.download(path)?.with_context(|| format!("{path} has vanished"))
    }

    /// Replaces the file in one step, and reads it back.
    pub fn upload(&self, path: &str, file: &File) -> Result<()> {
        let copy = async {
            let writer = BufWriter::new(self.objects.clone(), Path::parse(path)?);
            let mut writer = writer.with_max_concurrency(2);
            if let Err(error) = send(file, &mut writer).await {
                // No erasure would reach the pieces of an unfinished upload.
                let _ = writer.abort().await;
                return Err(error);
            }
            anyhow::Ok(writer.shutdown().await?)
        };
        self.runtime.block_on(copy).with_context(|| format!("cannot write {path}"))?;
        let stored = self.download(path)?.as_ref().map(digest).transpose()?;
        ensure!(stored == Some(digest(file)?), "{path} did not read back as it was written");
        Ok(())
    }

    /// An interrupted write leaves a draft in a folder, where erasure would not reach it.
    pub fn remove_drafts(&self, shelf: &Shelf) -> Result<()> {
        fn sweep(folder: &std::path::Path) -> std::io::Result<()> {
            for entry in std::fs::read_dir(folder)? {
                let entry = entry?;
                let name = entry.file_name().to_string_lossy().into_owned();
                if entry.file_type()?.is_dir() {
                    sweep(&entry.path())?;
                } else if name.contains(".parquet#") || name.starts_with("tail.jsonl#") {
                    std::fs::remove_file(entry.path())?;
                }
            }
            Ok(())
        }
        let folders = self
            .folder
            .iter()
            .flat_map(|root| ["entries", "seals"].map(|kind| root.join(kind).join(&shelf.prefix)));
        Ok(folders.filter(|folder| folder.exists()).try_for_each(|folder| sweep(&folder))?)
    }
}

async fn send(mut file: &File, writer: &mut BufWriter) -> Result<()> {
    let mut buffer = vec![0; 1 << 20];
    file.rewind()?;
    while let count @ 1.. = file.read(&mut buffer)? {
        writer.write_all(&buffer[..count]).await?;
    }
    Ok(())
}

fn digest(mut file: &File) -> Result<[u8; 32]> {
    let mut hasher = Sha256::new();
    file.rewind()?;
    std::io::copy(&mut file, &mut hasher)?;
    Ok(hasher.finalize().into())
}

//! The folder or bucket, and the names of the files in it.

use super::folder;
use crate::network;
use crate::render::columnar::Source;
use anyhow::{Context, Result, bail, ensure};
use futures_util::TryStreamExt;
use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey};
use object_store::buffered::BufWriter;
use object_store::local::LocalFileSystem;
use object_store::path::Path;
use object_store::prefix::PrefixStore;
use object_store::{ClientConfigKey, ObjectStore, ObjectStoreExt};
use object_store::{GetOptions, ObjectMeta};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::{Mutex, PoisonError};
use tokio::io::AsyncWriteExt;

pub struct Store {
    /// The same however the URL was spelled.
    pub location: String,
    folder: Option<PathBuf>,
    objects: Arc<dyn ObjectStore>,
    /// Without the read timeout, which would cover a whole upload.
    for_uploads: Arc<dyn ObjectStore>,
    runtime: Arc<tokio::runtime::Runtime>,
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
        let runtime = Arc::new(network::runtime()?);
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
            let patient = builder
                .clone()
                .with_config(AmazonS3ConfigKey::Client(ClientConfigKey::ReadTimeout), "1h");
            let for_uploads = Arc::new(PrefixStore::new(patient.build()?, prefix.clone()));
            if std::env::var_os("AWS_READ_TIMEOUT").is_none() {
                builder = builder
                    .with_config(AmazonS3ConfigKey::Client(ClientConfigKey::ReadTimeout), "60s");
            }
            let objects = Arc::new(PrefixStore::new(builder.build()?, prefix));
            return Ok(Self { location, folder: None, objects, for_uploads, runtime });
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
        let made = if create { folder::create(&folder) } else { Ok(()) };
        let folder = made
            .and_then(|()| folder.canonicalize())
            .with_context(|| format!("cannot use the folder {}", folder.display()))?;
        let objects = Arc::new(LocalFileSystem::new_with_prefix(&folder)?);
        Ok(Self {
            location: folder.display().to_string(),
            folder: Some(folder),
            for_uploads: objects.clone(),
            objects,
            runtime,
        })
    }

    /// By the name that the database has for it.
    pub fn open_listed(location: &str) -> Result<Self> {
        let url = location
            .rsplit_once(" at ")
            .filter(|_| location.starts_with("s3://"))
            .map_or(location, |(url, _)| url);
        let store = Self::open(url, false)?;
        ensure!(
            store.folder.is_some() || store.location == location,
            "the AWS_* variables lead to {}",
            store.location
        );
        Ok(store)
    }

    fn list(&self) -> Result<Vec<ObjectMeta>> {
        let mut all = Vec::new();
        for folder in ["entries", "seals"] {
            all.extend(
                self.runtime.block_on(
                    self.objects.list(Some(&Path::from(folder))).try_collect::<Vec<_>>(),
                )?,
            );
        }
        all.sort_by(|left, right| left.location.cmp(&right.location));
        Ok(all)
    }

    /// Repeats a check that finds fault while the archiver changes the files under it.
    pub fn check_undisturbed<T>(
        &self,
        mut check: impl FnMut() -> Result<T>,
        is_fine: impl Fn(&T) -> bool,
    ) -> Result<T> {
        for _ in 0..10 {
            let (before, outcome) = (self.list()?, check());
            if outcome.as_ref().is_ok_and(&is_fine) || self.list()? == before {
                return outcome;
            }
        }
        bail!("{} keeps changing\nTry again when archive has finished.", self.location)
    }

    /// For a listed file of which little is needed. It stays the same file, or reading fails.
    pub fn source(&self, path: &str) -> Result<Source> {
        const BLOCK: u64 = 2 << 20;
        if self.folder.is_some() {
            return Ok(Source::of_file(&self.require(path)?)?);
        }
        let (objects, runtime, path) =
            (self.objects.clone(), self.runtime.clone(), Path::parse(path)?);
        let ObjectMeta { size, e_tag, .. } = runtime.block_on(objects.head(&path))?;
        let last = Mutex::new((u64::MAX, bytes::Bytes::new()));
        Ok(Source::new(size, move |buffer, offset| {
            // From the end, where the footer and the filters are.
            let end = size - (size - 1 - offset) / BLOCK * BLOCK;
            let (start, mut last) =
                (end.saturating_sub(BLOCK), last.lock().unwrap_or_else(PoisonError::into_inner));
            if last.0 != start {
                let options = GetOptions {
                    range: Some((start..end).into()),
                    if_match: e_tag.clone(),
                    ..GetOptions::default()
                };
                *last = (
                    start,
                    runtime.block_on(async {
                        objects.get_opts(&path, options).await?.bytes().await
                    })?,
                );
            }
            last.1.get((offset - start) as usize..).unwrap_or_default().read(buffer)
        }))
    }

    /// By the log's name. Any other Parquet file is an error, since queries would read it too.
    pub fn shelves(&self) -> Result<BTreeMap<String, Shelf>> {
        let mut shelves = BTreeMap::new();
        for path in self
            .list()?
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
        shelves.values_mut().for_each(|shelf: &mut Shelf| shelf.parts.sort());
        Ok(shelves)
    }

    /// `None` if there is no such file.
    pub fn download(&self, path: &str) -> Result<Option<File>> {
        if let Some(root) = &self.folder {
            return folder::open(&root.join(path)).with_context(|| format!("cannot read {path}"));
        }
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
            let writer = BufWriter::new(self.for_uploads.clone(), Path::parse(path)?);
            let mut writer = writer.with_max_concurrency(2);
            if let Err(error) = send(file, &mut writer).await {
                // No erasure would reach the pieces of an unfinished upload.
                let _ = writer.abort().await;
                return Err(error);
            }
            anyhow::Ok(writer.shutdown().await?)
        };
        let written = match &self.folder {
            Some(root) => folder::replace(&root.join(path), file),
            None => self.runtime.block_on(copy),
        };
        written.with_context(|| format!("cannot write {path}"))?;
        let stored = self.download(path)?.as_ref().map(digest).transpose()?;
        ensure!(stored == Some(digest(file)?), "{path} did not read back as it was written");
        Ok(())
    }

    pub fn tidy_up(&self, shelf: &Shelf) -> Result<()> {
        let folders = self
            .folder
            .iter()
            .flat_map(|root| ["entries", "seals"].map(|kind| root.join(kind).join(&shelf.prefix)));
        Ok(folders
            .filter(|folder| folder.exists())
            .try_for_each(|folder| folder::tidy_up(&folder))?)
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

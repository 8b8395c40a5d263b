//! A file that is read in pieces, wherever it lies.

use bytes::Bytes;
use parquet::file::reader::{ChunkReader, Length};
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::os::unix::fs::FileExt;
use std::sync::Arc;

/// Fills some of a buffer from an offset, and tells how much.
type ReadAt = dyn Fn(&mut [u8], u64) -> io::Result<usize> + Send + Sync;

#[derive(Clone)]
pub struct Source {
    read_at: Arc<ReadAt>,
    size: u64,
    offset: u64,
}

impl Source {
    pub fn new(
        size: u64,
        read_at: impl Fn(&mut [u8], u64) -> io::Result<usize> + Send + Sync + 'static,
    ) -> Self {
        Self { read_at: Arc::new(read_at), size, offset: 0 }
    }

    pub fn of_file(file: &File) -> io::Result<Self> {
        let file = file.try_clone()?;
        Ok(Self::new(file.metadata()?.len(), move |buffer, offset| file.read_at(buffer, offset)))
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = if self.offset < self.size { (self.read_at)(buffer, self.offset)? } else { 0 };
        self.offset += count as u64;
        Ok(count)
    }
}

impl Length for Source {
    fn len(&self) -> u64 {
        self.size
    }
}

impl ChunkReader for Source {
    type T = BufReader<Self>;

    fn get_read(&self, offset: u64) -> parquet::errors::Result<Self::T> {
        Ok(BufReader::with_capacity(1024, Self { offset, ..self.clone() }))
    }

    fn get_bytes(&self, offset: u64, length: usize) -> parquet::errors::Result<Bytes> {
        // A damaged length must not take all memory.
        let mut bytes = vec![0; length.min(self.size as usize + 1)];
        Self { offset, ..self.clone() }.read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

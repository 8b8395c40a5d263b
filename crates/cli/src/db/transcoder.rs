//! Text from a database that is not UTF-8.
//!
//! The server's own conversion would fail a whole query for one character that Unicode lacks. So
//! entries are fetched as bytes, and converted here with the server's help. Bytes that cannot
//! be converted stay as they are behind a 0xFF, as when they are sealed.

use super::libpq::Connection;
use anyhow::Result;
use std::cell::RefCell;
use std::collections::HashMap;

pub struct Transcoder {
    /// A second one, since a failed conversion would abort the first's transaction.
    connection: Connection,
    /// By run of bytes outside ASCII. In a server's encodings such a run holds whole characters.
    known: RefCell<HashMap<Vec<u8>, Option<Vec<u8>>>>,
}

impl Transcoder {
    pub fn new(connection: Connection) -> Self {
        Self { connection, known: RefCell::default() }
    }

    pub fn to_utf8(&self, text: &[u8]) -> Result<Vec<u8>> {
        const MOST_REMEMBERED: usize = 100_000;
        let (mut converted, mut known) = (Vec::new(), self.known.borrow_mut());
        for run in text.chunk_by(|left, right| left.is_ascii() == right.is_ascii()) {
            if run.is_ascii() {
                converted.extend_from_slice(run);
                continue;
            }
            if !known.contains_key(run) {
                if known.len() >= MOST_REMEMBERED {
                    known.clear();
                }
                known.insert(run.into(), self.ask(run)?);
            }
            match &known[run] {
                Some(utf8) => converted.extend_from_slice(utf8),
                None => converted.extend([0xFF].iter().chain(run)),
            }
        }
        Ok(converted)
    }

    fn ask(&self, run: &[u8]) -> Result<Option<Vec<u8>>> {
        let parameters = [format!("\\x{}", hex::encode(run)), self.connection.server_encoding()];
        match self.connection.query("SELECT pg_catalog.convert($1, $2, 'UTF8')", &parameters) {
            Ok(rows) => Ok(rows.get(0).and_then(|row| row.bytes(0)).map(<[u8]>::to_vec)),
            Err(error)
                if error
                    .downcast_ref::<crate::db::libpq::Refusal>()
                    .is_some_and(|refusal| refusal.state.starts_with("22")) =>
            {
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }
}

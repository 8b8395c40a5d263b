//! Reads any number of rows in flat memory.

use super::database::{Database, NO_PARAMETERS};
use super::libpq::{Row, Rows};
use anyhow::Result;

impl Database {
    /// Needs a transaction.
    pub(super) fn cursor(
        &self,
        name: &'static str,
        sql: &str,
        parameters: &[impl AsRef<str>],
    ) -> Result<Cursor<'_>> {
        self.query(&format!("DECLARE {name} NO SCROLL CURSOR FOR {sql}"), parameters)?;
        self.fetched.borrow_mut().remove(name);
        Ok(Cursor { database: self, name, page: None, next: 0 })
    }

    /// Asks for the page after it too, so that the server and this program work at the same time.
    fn next_page(&self, cursor: &'static str) -> Result<Rows> {
        // Few enough to fit the socket's buffer.
        let (sql, connection) = (format!("FETCH 250 FROM {cursor}"), self.idle());
        let page = self
            .fetched
            .borrow_mut()
            .remove(cursor)
            .unwrap_or_else(|| connection.query(&sql, NO_PARAMETERS))?;
        if page.len() > 0 {
            connection.send(&sql, NO_PARAMETERS)?;
            self.fetching.set(Some(cursor));
        }
        Ok(page)
    }
}

pub struct Cursor<'a> {
    database: &'a Database,
    name: &'static str,
    page: Option<Rows>,
    next: usize,
}

impl Cursor<'_> {
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>> {
        if self.page.as_ref().is_none_or(|page| self.next >= page.len()) {
            (self.page, self.next) = (Some(self.database.next_page(self.name)?), 0);
        }
        self.next += 1;
        Ok(self.page.as_ref().and_then(|page| page.get(self.next - 1)))
    }
}

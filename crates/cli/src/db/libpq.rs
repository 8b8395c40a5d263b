//! A small safe wrapper over libpq. Using PostgreSQL's own client is what makes every variable,
//! file and TLS mode mean what it means to psql.

use anyhow::{Result, bail, ensure};
use pq_sys::*;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::{NonNull, null};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// With a number that no other has had.
pub struct Connection(NonNull<PGconn>, usize);

/// Lets another thread cancel a connection's statement.
pub struct Cancel(usize);

impl Cancel {
    /// False once the connection has been closed.
    pub fn send(&self) -> bool {
        cancellers().get(&self.0).map(Canceller::send).is_some()
    }
}

impl Canceller {
    fn send(&self) {
        let mut error = [0; 256];
        // SAFETY: it is live until it is dropped, and the buffer has that size.
        unsafe { PQcancel(self.0.as_ptr(), error.as_mut_ptr(), error.len() as c_int) };
    }
}

/// What cancels a connection's statement.
struct Canceller(NonNull<PGcancel>);

// SAFETY: libpq makes these to be used from another thread.
unsafe impl Send for Canceller {}

/// By the connection's number.
static CANCELLERS: Mutex<BTreeMap<usize, Canceller>> = Mutex::new(BTreeMap::new());

fn cancellers() -> MutexGuard<'static, BTreeMap<usize, Canceller>> {
    CANCELLERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Otherwise the server would work on after Ctrl-C or SIGTERM.
pub fn cancel_on_interrupt(status: i32) -> Result<()> {
    Ok(ctrlc::set_handler(move || {
        let all = cancellers();
        all.values().for_each(Canceller::send);
        std::process::exit(status);
    })?)
}

impl Drop for Canceller {
    fn drop(&mut self) {
        // SAFETY: it is ours.
        unsafe { PQfreeCancel(self.0.as_ptr()) }
    }
}

// SAFETY: libpq lets any thread use a connection, one at a time.
unsafe impl Send for Connection {}

/// The server's error.
#[derive(Debug)]
pub struct Refusal {
    pub state: String,
    message: String,
    /// Where in the statement, such as a line of a COPY.
    pub context: Option<String>,
}

impl Refusal {
    /// The connection is lost, the time is up, or the server is in trouble: no fault of the
    /// statement.
    pub fn is_about_the_server(&self) -> bool {
        matches!(self.state.get(..2), None | Some("08" | "53" | "57" | "58" | "XX"))
    }
}

impl std::error::Error for Refusal {}

impl std::fmt::Display for Refusal {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.message)
    }
}

/// A result, in binary format.
pub struct Rows(NonNull<PGresult>);

// SAFETY: a result is plain memory, independent of its connection.
unsafe impl Send for Rows {}

#[derive(Clone, Copy)]
pub struct Row<'a>(&'a Rows, c_int);

/// # Safety
/// `text` is null or a C string.
unsafe fn string(text: *const c_char) -> Option<String> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_string_lossy().trim_end().into())
}

thread_local!(static KEPT_NOTICES: RefCell<Option<Vec<String>>> = const { RefCell::new(None) });

unsafe extern "C" fn receive_notice(_: *mut c_void, notice: *const PGresult) {
    // SAFETY: libpq passes a live result.
    let (message, whole) = unsafe {
        (string(PQresultErrorField(notice, b'M'.into())), string(PQresultErrorMessage(notice)))
    };
    KEPT_NOTICES.with_borrow_mut(|kept| match kept {
        Some(kept) => kept.extend(message.filter(|message| !kept.contains(message))),
        None => crate::render::output::tell(&whole.unwrap_or_default()),
    });
}

/// For a reader that looks for pruned entries itself.
pub fn without_notice_of_pruning<T>(work: impl FnOnce() -> T) -> T {
    let (result, mut notices) = keep_notices(work);
    notices.retain(|notice| !notice.starts_with("older entries may have been pruned"));
    KEPT_NOTICES.with_borrow_mut(|kept| match kept {
        Some(kept) => kept.extend(notices),
        None => notices
            .iter()
            .for_each(|notice| crate::render::output::tell(&format!("NOTICE:  {notice}"))),
    });
    result
}

/// Gives the distinct notices that arrive during `work`, instead of printing them.
pub fn keep_notices<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    let outer = KEPT_NOTICES.replace(Some(Vec::new()));
    (work(), KEPT_NOTICES.replace(outer).unwrap_or_default())
}

impl Connection {
    pub fn open(dbname: Option<&str>, encoding: &CStr) -> Result<Self> {
        let dbname = CString::new(dbname.unwrap_or_default())?;
        // A server that has failed over may never answer again. What `dbname` says goes ahead of these.
        let patience = if std::env::var_os("PGCONNECT_TIMEOUT").is_some() { c"" } else { c"30" };
        let options = [
            (c"connect_timeout", patience),
            (c"keepalives_idle", c"30"),
            (c"keepalives_interval", c"10"),
            (c"dbname", &dbname),
            (c"fallback_application_name", c"audit-spine"),
            (c"client_encoding", encoding),
        ];
        let (names, values): (Vec<_>, Vec<_>) = options
            .iter()
            .map(|(name, value)| (name.as_ptr(), value.as_ptr()))
            .chain([(null(), null())])
            .unzip();
        // SAFETY: both lists end with null. The connection is finished on drop, also if it failed.
        unsafe {
            let Some(raw) = NonNull::new(PQconnectdbParams(names.as_ptr(), values.as_ptr(), 1))
            else {
                bail!("out of memory")
            };
            static COUNT: AtomicUsize = AtomicUsize::new(0);
            let connection = Self(raw, COUNT.fetch_add(1, Relaxed));
            if PQstatus(raw.as_ptr()) != ConnStatusType::CONNECTION_OK {
                bail!("{}", connection.last_error());
            }
            PQsetNoticeReceiver(raw.as_ptr(), Some(receive_notice), std::ptr::null_mut());
            cancellers().extend(
                NonNull::new(PQgetCancel(raw.as_ptr())).map(|it| (connection.1, Canceller(it))),
            );
            Ok(connection)
        }
    }

    pub fn canceller(&self) -> Cancel {
        Cancel(self.1)
    }

    fn last_error(&self) -> String {
        // SAFETY: the connection is live.
        unsafe { string(PQerrorMessage(self.0.as_ptr())) }.unwrap_or_default()
    }

    pub fn server_encoding(&self) -> String {
        // SAFETY: the connection is live.
        unsafe { string(PQparameterStatus(self.0.as_ptr(), c"server_encoding".as_ptr())) }
            .unwrap_or_default()
    }

    pub fn server_version(&self) -> i32 {
        // SAFETY: the connection is live.
        unsafe { PQserverVersion(self.0.as_ptr()) }
    }

    /// Several statements in one exchange.
    pub fn execute(&self, statements: &str) -> Result<()> {
        let statements = CString::new(statements)?;
        // SAFETY: the connection is live. It gives the result of the last statement that ran.
        self.checked(unsafe { PQexec(self.0.as_ptr(), statements.as_ptr()) }).map(drop)
    }

    /// Parameters are text, read as the types that the statement gives them.
    pub fn query(&self, sql: &str, parameters: &[impl AsRef<str>]) -> Result<Rows> {
        self.send(sql, parameters)?;
        self.receive()
    }

    /// Nothing else can be sent until `receive`.
    pub fn send(&self, sql: &str, parameters: &[impl AsRef<str>]) -> Result<()> {
        let sql = CString::new(sql)?;
        let texts = parameters
            .iter()
            .map(|text| CString::new(text.as_ref()))
            .collect::<Result<Vec<_>, _>>()?;
        let values: Vec<_> = texts.iter().map(|text| text.as_ptr()).collect();
        // SAFETY: there are that many C strings.
        let status = unsafe {
            PQsendQueryParams(
                self.0.as_ptr(),
                sql.as_ptr(),
                values.len() as c_int,
                null(),
                values.as_ptr(),
                null(),
                null(),
                1,
            )
        };
        if status == 1 { Ok(()) } else { self.checked(std::ptr::null_mut()).map(drop) }
    }

    pub fn receive(&self) -> Result<Rows> {
        // SAFETY: the connection is live.
        let next = || unsafe { PQgetResult(self.0.as_ptr()) };
        let first = next();
        // SAFETY: the result is live or null.
        let is_copying = unsafe { PQresultStatus(first) } == ExecStatusType::PGRES_COPY_IN;
        let result = self.checked(first);
        // Null marks the end. A lost connection can add an error before it.
        while !is_copying && NonNull::new(next()).map(Rows).is_some() {}
        result
    }

    fn checked(&self, result: *mut PGresult) -> Result<Rows> {
        use ExecStatusType::{PGRES_COMMAND_OK, PGRES_COPY_IN, PGRES_TUPLES_OK};
        let Some(rows) = NonNull::new(result).map(Rows) else {
            return Err(Refusal {
                state: String::new(),
                message: self.last_error(),
                context: None,
            }
            .into());
        };
        // SAFETY: the result is live until `rows` is dropped.
        let status = unsafe { PQresultStatus(result) };
        if let PGRES_TUPLES_OK | PGRES_COMMAND_OK | PGRES_COPY_IN = status {
            return Ok(rows);
        }
        // SAFETY: as above.
        let field = |&code: &u8| unsafe { string(PQresultErrorField(result, code.into())) };
        // The message, its detail and its hint, without the statement: that is ours.
        let parts: Vec<_> = b"MDH".iter().filter_map(field).collect();
        let message = if parts.is_empty() { self.last_error() } else { parts.join("\n") };
        Err(Refusal { state: field(&b'C').unwrap_or_default(), message, context: field(&b'W') }
            .into())
    }

    pub fn is_outside_transaction(&self) -> bool {
        // SAFETY: the connection is live.
        unsafe { PQtransactionStatus(self.0.as_ptr()) == PGTransactionStatusType::PQTRANS_IDLE }
    }

    pub fn is_in_transaction(&self) -> bool {
        // SAFETY: the connection is live.
        unsafe { PQtransactionStatus(self.0.as_ptr()) == PGTransactionStatusType::PQTRANS_INTRANS }
    }

    /// A whole `COPY ... FROM STDIN`. Nothing else can be sent until `receive`.
    pub fn copy_in(&self, sql: &str, data: &[u8]) -> Result<()> {
        self.query(sql, &[""; 0])?;
        // SAFETY: the connection is live, and copies the bytes.
        let is_sent = unsafe {
            PQputCopyData(self.0.as_ptr(), data.as_ptr().cast(), data.len().try_into()?) == 1
                && PQputCopyEnd(self.0.as_ptr(), null()) == 1
        };
        ensure!(is_sent, "{}", self.last_error());
        Ok(())
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        cancellers().remove(&self.1);
        // SAFETY: the connection is ours.
        unsafe { PQfinish(self.0.as_ptr()) }
    }
}

impl Rows {
    pub fn len(&self) -> usize {
        // SAFETY: the result is live.
        unsafe { PQntuples(self.0.as_ptr()) as usize }
    }

    pub fn get(&self, index: usize) -> Option<Row<'_>> {
        (index < self.len()).then_some(Row(self, index as c_int))
    }

    pub fn iter(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.len()).map(|index| Row(self, index as c_int))
    }
}

impl Drop for Rows {
    fn drop(&mut self) {
        // SAFETY: the result is ours.
        unsafe { PQclear(self.0.as_ptr()) }
    }
}

impl<'a> Row<'a> {
    pub fn width(self) -> usize {
        // SAFETY: the result is live.
        unsafe { PQnfields(self.0.0.as_ptr()) as usize }
    }

    pub fn bytes(self, column: usize) -> Option<&'a [u8]> {
        let (result, row, column) = (self.0.0.as_ptr(), self.1, column as c_int);
        // SAFETY: a field that does not exist counts as NULL; others live as long as the result.
        unsafe {
            let value = || {
                std::slice::from_raw_parts(
                    PQgetvalue(result, row, column).cast(),
                    PQgetlength(result, row, column) as usize,
                )
            };
            (PQgetisnull(result, row, column) == 0).then(value)
        }
    }

    /// A `bigint`, or a `timestamptz` as microseconds since 2000.
    pub fn integer(self, column: usize) -> Option<i64> {
        Some(i64::from_be_bytes(self.bytes(column)?.try_into().ok()?))
    }

    pub fn text(self, column: usize) -> Option<String> {
        self.bytes(column).map(|bytes| String::from_utf8_lossy(bytes).into())
    }

    pub fn is_true(self, column: usize) -> bool {
        self.bytes(column) == Some(&[1])
    }
}

//! The statement that the client is running.

use super::{memory, pointers, text};
use pgrx::pg_sys;
use std::ops::{Range, RangeInclusive};

guarded_functions! {
    fn core_yylex(value: *mut pg_sys::core_YYSTYPE, location: *mut i32, scanner: pg_sys::core_yyscan_t) -> i32;
}

/// The grammar keeps these numbers fixed: FCONST to XCONST, and ICONST.
const CONSTANTS: [RangeInclusive<i32>; 2] = [260..=264, 266..=266];

/// Tells one text that the client sent from the next, without reading it.
#[derive(Clone, Copy)]
pub struct Sent(usize, i64);

#[inline]
pub fn sent() -> Sent {
    // SAFETY: reads a global.
    Sent(
        unsafe { pg_sys::debug_query_string } as usize,
        super::unguarded::GetCurrentStatementStartTimestamp(),
    )
}

impl Sent {
    /// A driver commits with a message that has no text, and deferred triggers fire then.
    pub fn goes_on_as(self, now: Self) -> bool {
        self.1 == now.1 && (self.0 == now.0 || now.0 == 0)
    }
}

/// It may hold several statements.
pub fn with_sent<T>(read: impl FnOnce(&[u8]) -> T) -> Option<T> {
    // SAFETY: the text lives until its last statement ends.
    unsafe { text::borrow(pg_sys::debug_query_string) }.map(read)
}

/// Where the running statement stands among several that were sent together. Those run in the
/// portal that has no name, also while a function of theirs reads from another.
pub fn place() -> Option<Range<usize>> {
    // SAFETY: a portal lives until its statement ends, and lists its plans.
    let plan = unsafe {
        let portal = pg_sys::GetPortalByName(c"".as_ptr()).as_ref()?;
        (portal.sourceText == pg_sys::debug_query_string).then_some(())?;
        pointers::<pg_sys::PlannedStmt>(portal.stmts).first()?.as_ref()?
    };
    let start = usize::try_from(plan.stmt_location).ok()?;
    Some(start..if plan.stmt_len > 0 { start + plan.stmt_len as usize } else { usize::MAX })
}

/// Of several that were sent together, only the one that is running.
pub fn with_text<T>(read: impl FnOnce(&[u8]) -> T) -> Option<T> {
    with_sent(|whole| {
        let part = place().and_then(|place| whole.get(place.start..place.end.min(whole.len())));
        read(part.unwrap_or(whole))
    })
}

/// Whether a backslash escapes in a plain literal.
pub fn has_escapes() -> bool {
    // SAFETY: reads a global.
    unsafe { !pg_sys::standard_conforming_strings }
}

/// With `?` for each literal and no comments, by the server's own scanner. It has at most `most` bytes.
///
/// It ends at a quote that follows a backslash. What that means depends on a setting, which may have
/// changed since the statement was read.
pub fn without_literals(statement: &[u8], most: usize) -> Vec<u8> {
    let (mut plain, mut doubt) = (statement.to_vec(), usize::MAX);
    for at in (0..plain.len()).filter(|&at| statement[at] == b'\\') {
        plain[at] = b' ';
        if statement.get(at + 1) == Some(&b'\'') {
            (plain[at], plain[at + 1], doubt) = (b'\'', b' ', doubt.min(at));
        }
    }
    let (source, mut out) = (text::c_bytes(&plain), Vec::new());
    // SAFETY: the scanner works on a copy in the scratch memory, in which it ends each token with a NUL.
    memory::scratch(|_| unsafe {
        let (mut state, mut value) =
            (pg_sys::core_yy_extra_type::default(), pg_sys::core_YYSTYPE::default());
        let keywords =
            (&raw const pg_sys::ScanKeywords, (&raw const pg_sys::ScanKeywordTokens).cast());
        let scanner = pg_sys::scanner_init(source.as_ptr(), &mut state, keywords.0, keywords.1);
        state.escape_string_warning = false;
        let (mut start, mut end) = (0, 0);
        while let token @ 1.. = core_yylex(&mut value, &mut start, scanner) {
            let word = text::borrow(state.scanbuf.add(start as usize)).unwrap_or_default();
            let is_literal = CONSTANTS.iter().any(|range| range.contains(&token))
                || word.eq_ignore_ascii_case(b"true")
                || word.eq_ignore_ascii_case(b"false");
            out.extend((start as usize > end && !out.is_empty()).then_some(b' '));
            end = start as usize + word.len();
            let word = if is_literal { b"?" } else { word };
            if out.len() + word.len() + 4 > most || end > doubt {
                return out.extend_from_slice(b"...");
            }
            out.extend_from_slice(word);
        }
    });
    out
}

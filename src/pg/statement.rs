//! The statement that the client is running.

use super::{memory, pointers, text};
use pgrx::pg_sys;
use std::ops::RangeInclusive;

guarded_functions! {
    fn core_yylex(value: *mut pg_sys::core_YYSTYPE, location: *mut i32, scanner: pg_sys::core_yyscan_t) -> i32;
}

/// The grammar keeps these numbers fixed: FCONST to XCONST, and ICONST.
const CONSTANTS: [RangeInclusive<i32>; 2] = [260..=264, 266..=266];

/// Of several that were sent together, only the one that is running.
pub fn with_text<T>(read: impl FnOnce(&[u8]) -> T) -> Option<T> {
    // SAFETY: the text and the portal live until the statement ends, and a portal lists its plans.
    unsafe {
        let whole = text::borrow(pg_sys::debug_query_string)?;
        let portal = pg_sys::ActivePortal
            .as_ref()
            .filter(|portal| portal.sourceText == pg_sys::debug_query_string);
        let plan = portal
            .and_then(|portal| pointers::<pg_sys::PlannedStmt>(portal.stmts).first()?.as_ref());
        let part = plan.and_then(|plan| {
            let rest = whole.get(usize::try_from(plan.stmt_location).ok()?..)?;
            if plan.stmt_len > 0 { rest.get(..plan.stmt_len as usize) } else { Some(rest) }
        });
        Some(read(part.unwrap_or(whole)))
    }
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

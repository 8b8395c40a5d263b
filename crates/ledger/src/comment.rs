//! The context that a statement carries in a comment at its start or end, in sqlcommenter's format.

use percent_encoding::percent_decode;
use std::ops::Range;

/// Each stands for the setting of its name, with `.` for the first `_`.
pub const KEYS: [&str; 7] = [
    "audit_actor",
    "audit_tenant",
    "audit_request_id",
    "audit_ip",
    "audit_reason",
    "audit_metadata",
    "audit_after",
];

/// In the order of `KEYS`, as they are written.
pub type Values<'a> = [Option<&'a [u8]>; KEYS.len()];

#[derive(Debug, PartialEq)]
pub enum Fault {
    Unquoted(&'static str),
    TwoValues(&'static str),
}

/// Whether it is worth looking at more closely.
pub fn may_have_context(text: &[u8]) -> bool {
    let mut starts = memchr::memchr_iter(b'*', text);
    starts.any(|star| text[..star].ends_with(b"/"))
        && memchr::memmem::find(text, b"audit_").is_some()
}

/// The text between two semicolons.
#[derive(Debug, Default, PartialEq)]
pub struct Part {
    pub end: usize,
    /// The insides of the comments before its first word, and after its last.
    pub leading: Vec<Range<usize>>,
    pub trailing: Vec<Range<usize>>,
    /// Of the first part: those that stand alone between two semicolons, and so speak for all parts.
    pub shared: Vec<Range<usize>>,
}

/// Follows the server's scanner as far as quoting goes. Comments after the last semicolon count
/// for the last statement. `escapes` is the opposite of `standard_conforming_strings`.
pub fn split(text: &[u8], escapes: bool) -> Vec<Part> {
    let (mut parts, mut part, mut has_word, mut at) = (Vec::new(), Part::default(), false, 0);
    let mut shared = Vec::new();
    while let Some(&byte) = text.get(at) {
        let rest = &text[at..];
        if rest.starts_with(b"/*") {
            let Some(length) = block_comment(rest) else { break };
            let inside = at + 2..at + length - 2;
            if has_word { &mut part.trailing } else { &mut part.leading }.push(inside);
            at += length;
        } else if let skipped @ 1.. = blank(rest) {
            at += skipped;
        } else if byte == b';' {
            if std::mem::take(&mut has_word) {
                parts.push(Part { end: at, ..std::mem::take(&mut part) });
            } else {
                shared.append(&mut part.leading);
            }
            at += 1;
        } else {
            part.trailing.clear();
            has_word = true;
            at += word(rest, escapes);
        }
    }
    match parts.last_mut().filter(|_| !has_word) {
        Some(last) => last.trailing.append(&mut part.leading),
        None => parts.push(Part { end: text.len(), ..part }),
    }
    parts[0].shared = shared;
    parts
}

/// The length of the spaces and `--` comments that it starts with.
fn blank(text: &[u8]) -> usize {
    let mut at = 0;
    loop {
        match &text[at..] {
            [b' ' | b'\t'..=b'\r', ..] => at += 1,
            rest @ [b'-', b'-', ..] => {
                at += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())
            }
            _ => return at,
        }
    }
}

fn block_comment(text: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        match text.get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_' || !byte.is_ascii()
}

/// The length of the name, literal or sign that it starts with.
fn word(text: &[u8], escapes: bool) -> usize {
    let run = |test: fn(u8) -> bool| 1 + text[1..].iter().take_while(|&&byte| test(byte)).count();
    let through = |end: &[u8], from: usize| {
        memchr::memmem::find(&text[from..], end).map_or(text.len(), |at| from + at + end.len())
    };
    match text {
        [b'\'', ..] => string(text, escapes),
        [b'e' | b'E', b'\'', ..] => 1 + string(&text[1..], true),
        [b'b' | b'B' | b'x' | b'X', b'\'', ..] => 1 + string(&text[1..], false),
        [b'"', ..] => through(b"\"", 1),
        [b'$', b'0'..=b'9', ..] => 1,
        [b'$', ..] => {
            let tag = run(|byte| is_letter(byte) || byte.is_ascii_digit());
            if text.get(tag) == Some(&b'$') { through(&text[..=tag], tag + 1) } else { 1 }
        }
        [first, ..] if is_letter(*first) => {
            run(|byte| is_letter(byte) || byte.is_ascii_digit() || byte == b'$')
        }
        _ => 1,
    }
}

fn string(text: &[u8], escapes: bool) -> usize {
    let mut at = 1;
    while let Some(found) = text.get(at..).and_then(|rest| memchr::memchr2(b'\'', b'\\', rest)) {
        at += found + 1;
        if text[at - 1] == b'\\' {
            at += usize::from(escapes);
            continue;
        }
        // A doubled quote, or one on a later line, goes on with the same literal.
        let gap = &text[at..at + blank(&text[at..])];
        let joins = gap.is_empty() || gap.contains(&b'\n') || gap.contains(&b'\r');
        if !joins || text.get(at + gap.len()) != Some(&b'\'') {
            return at;
        }
        at += gap.len() + 1;
    }
    text.len()
}

/// Other keys, and comments that are prose, are passed over.
pub fn values<'a>(comments: impl IntoIterator<Item = &'a [u8]>) -> Result<Values<'a>, Fault> {
    let mut values = Values::default();
    for mut rest in comments {
        while let Some(equals) = memchr::memchr(b'=', rest) {
            let name = rest[..equals].rsplit(|&byte| byte == b',').next().unwrap_or_default();
            let place = KEYS.iter().position(|key| key.as_bytes() == name.trim_ascii());
            rest = rest[equals + 1..].trim_ascii_start();
            let quoted = quoted(rest);
            rest = &rest[quoted.map_or(0, |value| value.len() + 2)..];
            let Some(place) = place else { continue };
            let is_last = matches!(rest.trim_ascii_start(), [] | [b',', ..]);
            let value = quoted.filter(|_| is_last).ok_or(Fault::Unquoted(KEYS[place]))?;
            if *values[place].get_or_insert(value) != value {
                return Err(Fault::TwoValues(KEYS[place]));
            }
        }
    }
    Ok(values)
}

fn quoted(text: &[u8]) -> Option<&[u8]> {
    let inside = text.strip_prefix(b"'")?;
    let mut quotes = memchr::memchr_iter(b'\'', inside);
    quotes.find(|&at| !inside[..at].ends_with(b"\\")).map(|end| &inside[..end])
}

/// `None` unless it is UTF-8 text.
pub fn decode(value: &[u8]) -> Option<String> {
    let value = str::from_utf8(value).ok()?.replace("\\'", "'");
    let decoded = percent_decode(value.as_bytes()).decode_utf8().ok()?;
    (!decoded.contains('\0')).then(|| decoded.into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn actors(text: &str, escapes: bool) -> Result<Vec<String>, Fault> {
        let actor = |part: Part| {
            let all = part.leading.into_iter().chain(part.trailing);
            let values = values(all.map(|range| &text.as_bytes()[range]))?;
            Ok(values[0].and_then(decode).unwrap_or_default())
        };
        split(text.as_bytes(), escapes).into_iter().map(actor).collect()
    }

    #[test]
    fn a_comment_counts_at_either_end() {
        for (text, expected) in [
            ("/*audit_actor='a'*/ DELETE FROM t", &["a"][..]),
            ("DELETE FROM t /* x */ /* db='1,2', audit_actor = 'o\\'%C3%AB+' */ -- y", &["o'ë+"]),
            ("DELETE FROM t; /*audit_actor='a'*/", &["a"]),
            ("A /*audit_actor='a'*/; B; /*audit_actor='c'*/ C;", &["a", "", "c"]),
            ("SELECT 'C:\\', a$b$, $1 /*audit_actor='a'*/", &["a"]),
            ("SELECT /*audit_actor='a'*/ 1", &[""]),
            ("SELECT 1 /*note='x,audit_actor=\\'a\\''*/", &[""]),
        ] {
            assert_eq!(actors(text, false).unwrap(), expected, "{text}");
        }
    }

    #[test]
    fn quoted_text_is_no_comment() {
        for (text, escapes) in [
            ("SELECT $x$ $$; /*audit_actor='m'*/$x$", false),
            ("SELECT \"; /*audit_actor='m'*/ \"", false),
            ("SELECT 1 -- /*audit_actor='m'*/", false),
            ("SELECT E'\\'; /*audit_actor=m*/ --'", false),
            ("SELECT E'a'\n'\\'; /*audit_actor=m*/ --'", false),
            ("SELECT E'a''\\'; /*audit_actor=m*/ --'", false),
            ("SELECT '\\'; /*audit_actor=m*/ --'", true),
        ] {
            assert_eq!(actors(text, escapes).unwrap(), [""], "{text}");
        }
    }

    #[test]
    fn doubt_is_refused() {
        let fault = |text| actors(text, false).unwrap_err();
        assert_eq!(fault("A /*audit_actor=a*/"), Fault::Unquoted("audit_actor"));
        assert_eq!(fault("A /*audit_ip='o'neil'*/"), Fault::Unquoted("audit_ip"));
        let twice = "/*audit_actor='a'*/ A /*audit_actor='b'*/";
        assert_eq!(fault(twice), Fault::TwoValues("audit_actor"));
    }

    proptest::proptest! {
        #[test]
        fn no_text_panics(text in r#"(/\*|\*/|--|audit_ip=|[eé'"\\$;,% \n0a])*"#, escapes: bool) {
            let _ = actors(&text, escapes);
        }
    }
}

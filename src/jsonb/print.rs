//! jsonb as text, exactly as the server prints it.

use super::{Container, Item, number};

#[derive(Clone, Copy, PartialEq)]
pub enum Numbers {
    AsStored,
    /// Equal numbers give equal text.
    Trimmed,
}

/// Keeps its own stack, so that no depth of nesting can overflow the process's.
pub fn json(out: &mut Vec<u8>, value: Item, numbers: Numbers) {
    let mut open: Vec<(Container, bool, usize)> = Vec::new();
    let mut next = Some(value);
    loop {
        match next.take() {
            Some(Item::Null) => out.extend_from_slice(b"null"),
            Some(Item::Bool(value)) => {
                out.extend_from_slice(if value { b"true" } else { b"false" })
            }
            Some(Item::Number(numeric)) => number::print(out, numeric, numbers == Numbers::Trimmed),
            Some(Item::Text(text)) => string(out, text),
            Some(Item::Array(array)) => {
                out.push(b'[');
                open.push((array, false, 0));
            }
            Some(Item::Object(object)) => {
                out.push(b'{');
                open.push((object, true, 0));
            }
            None => {}
        }
        let Some((container, is_object, index)) = open.last_mut() else { return };
        if *index == container.count() {
            out.push(if *is_object { b'}' } else { b']' });
            open.pop();
            continue;
        }
        if *index > 0 {
            out.extend_from_slice(b", ");
        }
        if *is_object {
            string(out, container.key(*index));
            out.extend_from_slice(b": ");
        }
        next = Some(container.child(*index + if *is_object { container.count() } else { 0 }));
        *index += 1;
    }
}

/// As `json`, but a string comes without its quotes: SQL's `#>> '{}'`.
pub fn plain(out: &mut Vec<u8>, value: Item, numbers: Numbers) {
    match value {
        Item::Text(text) => out.extend_from_slice(text),
        other => json(out, other, numbers),
    }
}

fn string(out: &mut Vec<u8>, text: &[u8]) {
    out.push(b'"');
    for &byte in text {
        match byte {
            b'"' | b'\\' => out.extend([b'\\', byte]),
            0x08 => out.extend_from_slice(b"\\b"),
            0x0C => out.extend_from_slice(b"\\f"),
            b'\n' => out.extend_from_slice(b"\\n"),
            b'\r' => out.extend_from_slice(b"\\r"),
            b'\t' => out.extend_from_slice(b"\\t"),
            ..b' ' => out.extend_from_slice(format!("\\u{byte:04x}").as_bytes()),
            _ => out.push(byte),
        }
    }
    out.push(b'"');
}

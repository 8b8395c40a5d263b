//! The context in the comments of the statement that the client is running.

use crate::pg::statement::{self, Sent};
use crate::pg::utf8;
use ledger::comment::{self, Fault, KEYS, Part};
use std::cell::Cell;
use std::rc::Rc;

/// In the order of `KEYS`, and in the database's encoding.
pub type Values = [Option<Vec<u8>>; KEYS.len()];

/// So that a statement is read once, and not for every row.
struct Known {
    sent: Sent,
    parts: Vec<Part>,
    /// The first and the last part of a statement, and what its comments say.
    last: Option<([usize; 2], Rc<Values>)>,
}

/// `None` if it has no comment that matters.
#[inline]
pub fn current() -> Option<Rc<Values>> {
    thread_local!(static KNOWN: Cell<Option<Known>> = const { Cell::new(None) });
    let sent = statement::sent();
    let mut known = KNOWN.take().filter(|known| known.sent.goes_on_as(sent)).unwrap_or_else(|| {
        let split = |text: &[u8]| {
            comment::may_have_context(text).then(|| comment::split(text, statement::has_escapes()))
        };
        Known { sent, parts: statement::with_sent(split).flatten().unwrap_or_default(), last: None }
    });
    let values = known.values();
    KNOWN.set(Some(known));
    values
}

impl Known {
    fn values(&mut self) -> Option<Rc<Values>> {
        let span = match self.parts.len() {
            0 => return None,
            1 => [0, 0],
            // A function's body or a rule can have semicolons of its own.
            count => {
                let place = statement::place()?;
                [place.start, place.end]
                    .map(|at| self.parts.partition_point(|part| part.end < at).min(count - 1))
            }
        };
        self.last.take_if(|(own, _)| *own != span);
        let ranges = self.parts[span[0]].leading.iter().chain(&self.parts[span[1]].trailing);
        let read = |text: &[u8]| {
            let mut own = read(ranges.map(|range| &text[range.clone()]));
            let shared = read(self.parts[0].shared.iter().map(|range| &text[range.clone()]));
            own.iter_mut().zip(shared).for_each(|(own, shared)| *own = own.take().or(shared));
            own
        };
        let read = || (span, Rc::new(statement::with_sent(read).unwrap_or_default()));
        Some(self.last.get_or_insert_with(read).1.clone())
    }
}

fn read<'a>(comments: impl Iterator<Item = &'a [u8]>) -> Values {
    let refuse = |key: &str, problem: &str| -> ! {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "{key} in the statement's comment {problem}")
            .hint(format!("Write it once, percent-encoded, as in /*{key}='o%27neil'*/."))
            .raise()
    };
    let written = comment::values(comments).unwrap_or_else(|fault| match fault {
        Fault::Unquoted(key) => refuse(key, "is not one quoted value"),
        Fault::TwoValues(key) => refuse(key, "has two values"),
    });
    std::array::from_fn(|place| {
        let text = comment::decode(&utf8::from_server(written[place]?))
            .unwrap_or_else(|| refuse(KEYS[place], "is not UTF-8 text"));
        Some(utf8::to_server(text.as_bytes()).into())
    })
}

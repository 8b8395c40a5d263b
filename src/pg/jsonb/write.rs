//! Writes jsonb.

use super::number;
use super::read::{
    ARRAY, HAS_OFFSET, Item, Jsonb, JsonbBuf, Kind, OBJECT, OFFSET_STRIDE, SCALAR, SIZE_LIMIT,
    key_order,
};
use crate::pg::memory;

/// The value would take a jsonb past its size limit.
#[derive(Debug)]
pub struct TooLarge;

impl TooLarge {
    pub fn raise(self) -> ! {
        report!(ERRCODE_PROGRAM_LIMIT_EXCEEDED, "a value is larger than jsonb can hold")
            .hint("Leave its largest parts out.")
            .raise()
    }
}

type Written = Result<(), TooLarge>;

/// A buffer that takes one value after another.
#[derive(Default)]
pub struct Writer(Vec<u8>);

impl Writer {
    #[inline]
    pub fn write(&mut self, fill: impl FnOnce(Slot) -> Written) -> Result<Jsonb<'_>, TooLarge> {
        let mut kind = Kind::Null;
        self.0.clear();
        fill(Slot { out: &mut self.0, kind: &mut kind })?;
        if kind != Kind::Container {
            let wrapper = [ARRAY | SCALAR | 1, kind as u32 | HAS_OFFSET | self.0.len() as u32];
            self.0.splice(..0, wrapper.into_iter().flat_map(u32::to_ne_bytes));
        }
        (self.0.len() <= SIZE_LIMIT).then(|| Jsonb::new(&self.0)).ok_or(TooLarge)
    }

    pub fn recycle(&mut self) {
        memory::recycle(&mut self.0);
    }
}

impl JsonbBuf {
    pub fn write(fill: impl FnOnce(Slot) -> Written) -> Result<Self, TooLarge> {
        let mut writer = Writer(Vec::with_capacity(64));
        writer.write(fill)?;
        Ok(Self(writer.0))
    }
}

impl From<Item<'_>> for JsonbBuf {
    fn from(item: Item) -> Self {
        Self::write(|slot| slot.item(item)).unwrap_or_else(|error| error.raise())
    }
}

/// The place for one value. Unless one is written to its end, it holds null.
pub struct Slot<'a> {
    out: &'a mut Vec<u8>,
    kind: &'a mut Kind,
}

impl Slot<'_> {
    #[inline]
    pub fn item(mut self, item: Item) -> Written {
        *self.kind = match item {
            Item::Null => Kind::Null,
            Item::Bool(false) => Kind::False,
            Item::Bool(true) => Kind::True,
            Item::Text(text) => self.append(text).map(|()| Kind::Text)?,
            Item::Number(numeric) => {
                self.aligned_word((numeric.0.len() as u32 + 4) << 2);
                self.append(numeric.0).map(|()| Kind::Number)?
            }
            Item::Array(container) | Item::Object(container) => {
                self.align();
                self.append(container.0).map(|()| Kind::Container)?
            }
        };
        Ok(())
    }

    #[inline]
    pub fn integer(self, value: i64) -> Written {
        self.item(Item::Number(number::Numeric(number::from_integer(value, &mut [0; 12]))))
    }

    pub fn array(self, count: usize, element: impl FnMut(usize, Slot) -> Written) -> Written {
        self.container(ARRAY | count as u32, count, element)
    }

    /// The keys are distinct, and in `key_order`.
    #[inline]
    pub fn object<'k>(
        self,
        count: usize,
        key: impl Fn(usize) -> &'k [u8],
        mut value: impl FnMut(usize, Slot) -> Written,
    ) -> Written {
        self.container(OBJECT | count as u32, count.saturating_mul(2), |index, slot| {
            match index.checked_sub(count) {
                None => slot.item(Item::Text(key(index))),
                Some(index) => value(index, slot),
            }
        })
    }

    #[inline]
    fn container(
        mut self,
        header: u32,
        children: usize,
        mut child: impl FnMut(usize, Slot) -> Written,
    ) -> Written {
        self.require_room(children.saturating_mul(4))?;
        self.aligned_word(header);
        let entries = self.out.len();
        let data = entries + 4 * children;
        self.out.resize(data, 0);
        for index in 0..children {
            let (start, mut kind) = (self.out.len(), Kind::Null);
            child(index, Slot { out: self.out, kind: &mut kind })?;
            self.require_room(0)?;
            let (from, flag) =
                if index.is_multiple_of(OFFSET_STRIDE) { (data, HAS_OFFSET) } else { (start, 0) };
            let entry = kind as u32 | flag | (self.out.len() - from) as u32;
            self.out[entries + 4 * index..][..4].copy_from_slice(&entry.to_ne_bytes());
        }
        *self.kind = Kind::Container;
        Ok(())
    }

    #[inline]
    fn require_room(&self, more: usize) -> Written {
        (self.out.len().saturating_add(more) <= SIZE_LIMIT).then_some(()).ok_or(TooLarge)
    }

    #[inline]
    fn append(&mut self, bytes: &[u8]) -> Written {
        self.require_room(bytes.len())?;
        self.out.extend_from_slice(bytes);
        Ok(())
    }

    #[inline]
    fn align(&mut self) {
        self.out.resize(self.out.len().next_multiple_of(4), 0);
    }

    #[inline]
    fn aligned_word(&mut self, word: u32) {
        self.align();
        self.out.extend_from_slice(&word.to_ne_bytes());
    }
}

/// Of two members with one key, the later stays.
pub fn object<'a>(
    members: impl IntoIterator<Item = (&'a [u8], Item<'a>)>,
) -> Result<JsonbBuf, TooLarge> {
    let mut members: Vec<_> = members.into_iter().collect();
    members.reverse();
    members.sort_by(|left, right| key_order(left.0, right.0));
    members.dedup_by_key(|member| member.0);
    JsonbBuf::write(|slot| {
        slot.object(
            members.len(),
            |index| members[index].0,
            |index, slot| slot.item(members[index].1),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_found_past_the_offset_stride() {
        let keys: Vec<String> = (0..100).map(|n| format!("k{n}")).collect();
        let stored =
            object(keys.iter().map(|key| (key.as_bytes(), Item::Text(&key.as_bytes()[1..]))))
                .unwrap();
        for key in &keys {
            assert_eq!(stored.root().get(key.as_bytes()), Some(Item::Text(&key.as_bytes()[1..])));
        }
        assert_eq!(stored.root().get(b"k100"), None);
    }

    #[test]
    fn the_later_of_two_members_stays() {
        let stored = object([(&b"a"[..], Item::Null), (b"a", Item::Bool(true))]).unwrap();
        assert_eq!(stored.root().members().collect::<Vec<_>>(), [(&b"a"[..], Item::Bool(true))]);
    }

    #[test]
    fn a_lone_scalar_reads_back() {
        assert_eq!(
            JsonbBuf::write(|slot| slot.item(Item::Text(b"x"))).unwrap().root(),
            Item::Text(b"x")
        );
    }

    #[test]
    fn a_slot_that_is_left_or_abandoned_holds_null() {
        let element = |index, slot: Slot| match index {
            0 => Ok(()),
            1 => slot.array(2, |_, slot| slot.integer(7).and(Err(TooLarge))).or(Ok(())),
            _ => slot.item(Item::Text(b"x")),
        };
        let stored = JsonbBuf::write(|slot| slot.array(3, element)).unwrap();
        let Item::Array(array) = stored.root() else { panic!() };
        assert_eq!(
            array.elements().collect::<Vec<_>>(),
            [Item::Null, Item::Null, Item::Text(b"x")]
        );
    }
}

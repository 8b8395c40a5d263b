//! An entry's leaf in the tree.
//!
//! What may be erased is not hashed directly. Each such *field* gives a commitment, under a salt
//! derived from the entry's seed, and the leaf covers the commitments. So a field can be swapped
//! for its commitment without changing the leaf, and with its salt gone no guess can be tested.

mod version;

pub use version::{COLUMN, EXTRA_KEY, METADATA_KEY, VALUE, Version};

use crate::columns::{self, ALL, ERASED, ERASURE, Entry, SCALARS, SEED, VALUES};
use crate::json::{self, Zeros};
use crate::text::from_bytes;
use crate::{Hash, sha256, tree};

use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, BTreeSet};

const SALT_DOMAIN: &[u8] = &[2];
const COMMITMENT_DOMAIN: &[u8] = &[3];

pub type Salt = [u8; 16];

pub struct Field<'a> {
    pub prefix: &'static str,
    /// As JSON prints it, without the quotes.
    pub key: &'a [u8],
    /// `None` once it is erased.
    pub salt: Option<Salt>,
    pub commitment: Hash,
    /// A value has a slot for each of `VALUES`, and any other field one.
    pub slots: [Option<&'a [u8]>; VALUES.len()],
    /// The leaf does not hold its key, which a user chose, so that can be erased too.
    pub is_anonymous: bool,
}

impl Field<'_> {
    pub fn name(&self) -> String {
        format!("{}{}", self.prefix, json::unescape(self.key))
    }

    /// As a user would give it.
    pub fn key_text(&self) -> String {
        if self.key.contains(&b'\\') {
            json::unescape(self.key)
        } else {
            from_bytes(self.key).into()
        }
    }

    /// The key under which an anonymous field can be erased.
    pub fn alias(&self) -> String {
        format!("#{}", hex::encode(&self.commitment[..8]))
    }

    fn key_in_leaf(&self) -> &[u8] {
        if self.is_anonymous { b"" } else { self.key }
    }
}

pub struct Leaf<'a> {
    pub hash: Hash,
    /// In the order of the leaf.
    pub fields: Vec<Field<'a>>,
    /// `erased`, `seed` and `erasure` agree with one another, and with the fields.
    pub is_well_formed: bool,
}

fn frame(out: &mut Vec<u8>, bytes: Option<&[u8]>) {
    out.push(bytes.is_some().into());
    if let Some(bytes) = bytes {
        out.extend_from_slice(&(bytes.len() as u32).to_be_bytes());
        out.extend_from_slice(bytes);
    }
}

fn from_hex<const N: usize>(quoted: &[u8]) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    hex::decode_to_slice(quoted.strip_prefix(b"\"")?.strip_suffix(b"\"")?, &mut bytes).ok()?;
    Some(bytes)
}

fn split_name(name: &[u8]) -> Option<(&'static str, &[u8])> {
    [COLUMN, EXTRA_KEY, METADATA_KEY, VALUE]
        .into_iter()
        .find_map(|prefix| Some((prefix, name.strip_prefix(prefix.as_bytes())?)))
}

impl<'a> Leaf<'a> {
    /// Leaves the leaf's bytes in `buffer`.
    pub fn of(entry: &Entry<'a>, version: Version, buffer: &mut Vec<u8>) -> Self {
        let (fields, is_well_formed) = fields(entry, version);
        let objects = || version.objects().map(|(column, ..)| column);
        let mut is_erasable = [false; columns::COUNT];
        for column in
            objects().chain([ERASED, SEED, ERASURE]).chain(version.scalars(entry).iter().copied())
        {
            is_erasable[column] = true;
        }
        buffer.clear();
        buffer.push(version as u8);
        (0..columns::COUNT)
            .filter(|column| !is_erasable[*column])
            .for_each(|column| frame(buffer, entry.0[column]));
        // An empty object has no field to tell it from NULL.
        buffer.extend(objects().map(|column| u8::from(entry.0[column] == Some(b"{}"))));
        for field in &fields {
            let key = field.key_in_leaf();
            buffer.extend_from_slice(&((field.prefix.len() + key.len()) as u32).to_be_bytes());
            [field.prefix.as_bytes(), key, &field.commitment]
                .iter()
                .for_each(|part| buffer.extend_from_slice(part));
        }
        Self { hash: tree::leaf_hash(buffer), fields, is_well_formed }
    }
}

/// A piece of a field: the field's prefix and key, the piece's slot in it, and its bytes.
type Part<'a> = (&'static str, &'a [u8], usize, &'a [u8]);

fn parts<'a>(entry: &Entry<'a>, version: Version) -> Vec<Part<'a>> {
    let whole = |column: usize, bytes: &'a [u8]| (COLUMN, ALL[column].0.as_bytes(), 0, bytes);
    let mut parts = Vec::with_capacity(32);
    // This field has no contents. It is there so that the leaf depends on the seed.
    parts.push(whole(SEED, &[]));
    parts.extend(
        version.scalars(entry).iter().filter_map(|&column| Some(whole(column, entry.0[column]?))),
    );
    for (column, prefix, slot) in version.objects() {
        match entry.0[column] {
            Some(text) if json::is_object(text) => {
                parts.extend(json::members(text).map(|(key, value)| (prefix, key, slot, value)))
            }
            other => parts.extend(other.map(|text| whole(column, text))),
        }
    }
    parts.sort_unstable_by_key(|part| (part.0.as_bytes()[0], part.1, part.2));
    parts
}

/// Frames each slot as `frame` does, but never holds its bytes whole.
fn commit(salt: &Salt, name: Option<[&[u8]; 2]>, slots: &[Option<&[u8]>], zeros: Zeros) -> Hash {
    let mut hash = Sha256::new().chain_update(COMMITMENT_DOMAIN).chain_update(salt);
    if let Some([prefix, key]) = name {
        hash = hash
            .chain_update(((prefix.len() + key.len()) as u32).to_be_bytes())
            .chain_update(prefix)
            .chain_update(key);
    }
    for &slot in slots {
        hash.update([u8::from(slot.is_some())]);
        if let Some(text) = slot {
            let mut length = 0u32;
            zeros.spell_out(text, |piece| length = length.wrapping_add(piece.len() as u32));
            hash.update(length.to_be_bytes());
            zeros.spell_out(text, |piece| hash.update(piece));
        }
    }
    hash.finalize().into()
}

fn fields<'a>(entry: &Entry<'a>, version: Version) -> (Vec<Field<'a>>, bool) {
    let (seed, erasure) = (entry.0[SEED], entry.0[ERASURE].unwrap_or_default());
    let [salts, commitments] = ["salts", "commitments"]
        .map(|name| json::members(json::member(erasure, name).unwrap_or_default()));
    let mut salts: BTreeMap<_, _> = salts.map(|(name, salt)| (split_name(name), salt)).collect();
    let is_erased = entry.0[ERASED] != Some(&[0]);
    let mut is_well_formed = seed.is_none() == is_erased && entry.0[ERASURE].is_some() == is_erased;

    // Text from a proof file or an archive could otherwise carry bytes that no field covers.
    is_well_formed &=
        version.objects().filter_map(|(column, ..)| entry.0[column]).all(json::is_well_printed);

    let is_anonymous = |prefix| {
        version == Version::Two && prefix != COLUMN && (prefix != VALUE || entry.is_event())
    };
    let parts = parts(entry, version);
    let mut fields = Vec::with_capacity(parts.len());
    for parts in parts.chunk_by(|left, right| (left.0, left.1) == (right.0, right.1)) {
        let (prefix, key, ..) = parts[0];
        let salt = match seed {
            Some(seed) => {
                sha256(&[SALT_DOMAIN, seed, prefix.as_bytes(), key]).first_chunk().copied()
            }
            None => salts.remove(&Some((prefix, key))).and_then(from_hex),
        };
        is_well_formed &= salt.is_some() && parts.windows(2).all(|pair| pair[0].2 != pair[1].2);
        let salt = salt.unwrap_or_default();
        let is_scalar =
            prefix == COLUMN && SCALARS.iter().any(|&column| ALL[column].0.as_bytes() == key);
        let zeros = if is_scalar { Zeros::InFull } else { entry.1 };
        let mut slots = [None; VALUES.len()];
        parts.iter().for_each(|part| slots[part.2] = Some(part.3));
        let name = (version == Version::Two).then_some([prefix.as_bytes(), key]);
        let commitment =
            commit(&salt, name, &slots[..if prefix == VALUE { VALUES.len() } else { 1 }], zeros);
        fields.push(Field {
            prefix,
            key,
            salt: Some(salt),
            commitment,
            slots,
            is_anonymous: is_anonymous(prefix),
        });
    }
    if is_erased {
        let present = fields.len();
        for (name, commitment) in commitments {
            let erased = split_name(name).zip(from_hex(commitment));
            is_well_formed &= erased.is_some();
            fields.extend(erased.map(|((prefix, key), commitment)| Field {
                prefix,
                key,
                salt: None,
                commitment,
                slots: Default::default(),
                is_anonymous: is_anonymous(prefix),
            }));
        }
        let others = json::members(erasure)
            .filter(|&member| version == Version::One || member != (b"version", b"2"));
        let is_plain = others.map(|(key, _)| key).eq([&b"by"[..], b"salts", b"commitments"])
            && Version::of_unsealed(entry, version) == version;
        // The leaf lacks these names, so one could otherwise pass for another that is accounted for.
        let (kept, erased) = fields.split_at(present);
        let mut names = BTreeSet::new();
        let kept: BTreeSet<_> =
            kept.iter().filter(|field| field.is_anonymous).map(Field::name).collect();
        is_well_formed &= erased
            .iter()
            .filter(|field| field.is_anonymous)
            .all(|field| !kept.contains(&field.name()) && names.insert(field.name()));
        is_well_formed &= salts.is_empty() && fields.len() > present && is_plain;
    }
    fields.sort_by(|left, right| {
        (left.prefix, left.key_in_leaf(), &left.commitment).cmp(&(
            right.prefix,
            right.key_in_leaf(),
            &right.commitment,
        ))
    });
    (fields, is_well_formed)
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::columns::*;

    pub fn sample(seq: &[u8; 8]) -> Entry<'_> {
        let mut entry = Entry::new([Some(b"x"); COUNT]);
        VALUES.into_iter().for_each(|column| entry.0[column] = None);
        entry.0[SEQ] = Some(seq);
        entry.0[OLD_VALUES] = Some(br#"{"n": 1, "title": "a"}"#);
        entry.0[NEW_VALUES] = Some(br#"{"n": 2, "title": "b"}"#);
        entry.0[METADATA] = Some(b"{}");
        entry.0[ERASED] = Some(&[0]);
        entry.0[SEED] = Some(&[7; 16]);
        entry.0[ERASURE] = None;
        entry
    }

    #[test]
    fn every_column_is_covered() {
        [Version::One, Version::Two].into_iter().for_each(covers_every_column);
    }

    fn covers_every_column(version: Version) {
        let entry = sample(&[0; 8]);
        let original = Leaf::of(&entry, version, &mut Vec::new());
        assert!(original.is_well_formed);
        for (column, (name, _)) in ALL.iter().enumerate() {
            for other in [None, Some(&b"{}"[..]), Some(b"y")]
                .into_iter()
                .filter(|other| *other != entry.0[column])
            {
                let mut changed = entry;
                changed.0[column] = other;
                let leaf = Leaf::of(&changed, version, &mut Vec::new());
                assert!(leaf.hash != original.hash || !leaf.is_well_formed, "{name} as {other:?}");
            }
        }
    }

    #[test]
    fn abbreviated_zeros_give_the_same_leaf_only_where_they_are_expected() {
        let number = format!("-10{}7.{}", "0".repeat(9000), "0".repeat(64));
        let (mut short, full) = (br#"{"n": "#.to_vec(), format!(r#"{{"n": {number}}}"#));
        short.extend(number.as_bytes());
        json::abbreviate_zeros(&mut short, 6);
        short.push(b'}');
        assert!(short.len() < 30);
        let hash = |text: &[u8], zeros| {
            let mut entry = Entry(sample(&[0; 8]).0, zeros);
            (entry.0[NEW_VALUES], entry.0[ACTOR]) = (Some(text), Some(&b"\x0199\x01"[..]));
            Leaf::of(&entry, Version::One, &mut Vec::new()).hash
        };
        assert_eq!(hash(&short, Zeros::Abbreviated), hash(full.as_bytes(), Zeros::InFull));
        assert_ne!(hash(&short, Zeros::InFull), hash(full.as_bytes(), Zeros::InFull));
    }

    #[test]
    fn erasing_a_field_keeps_the_leaf() {
        let entry = sample(&[0; 8]);
        let original = Leaf::of(&entry, Version::One, &mut Vec::new());
        let (erased, kept): (Vec<_>, Vec<_>) =
            original.fields.iter().partition(|field| field.key == b"title");
        let salts: Vec<_> = kept
            .iter()
            .map(|field| format!("\"{}\": \"{}\"", field.name(), hex::encode(field.salt.unwrap())))
            .collect();
        let record = format!(
            r#"{{"by": [9], "salts": {{{}}}, "commitments": {{"value:title": "{}"}}}}"#,
            salts.join(", "),
            hex::encode(erased[0].commitment)
        );
        let mut after = entry;
        after.0[OLD_VALUES] = Some(br#"{"n": 1}"#);
        after.0[NEW_VALUES] = Some(br#"{"n": 2}"#);
        after.0[ERASED] = Some(&[1]);
        after.0[SEED] = None;
        after.0[ERASURE] = Some(record.as_bytes());
        let leaf = Leaf::of(&after, Version::One, &mut Vec::new());
        assert!(leaf.is_well_formed);
        assert_eq!(leaf.hash, original.hash);
    }
}

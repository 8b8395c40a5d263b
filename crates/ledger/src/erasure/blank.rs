//! Takes fields out of an entry, and keeps its leaf.

use super::account::erased_by;
use crate::columns::{ALL, ERASED, ERASURE, Entry, Owned, SEED};
use crate::json;
use crate::leaf::{COLUMN, Leaf, Version};
use std::collections::BTreeMap;

/// The entry's seed or erasure record is damaged, so its leaf could not be kept.
#[derive(Debug)]
pub struct Malformed;

/// The entry without these fields, and with the same leaf. `by` is the ADMIN entry that says so.
/// `None` if it has none of them left.
pub fn blank(
    entry: &Entry,
    version: Version,
    names: &[String],
    by: i64,
) -> Result<Option<Owned>, Malformed> {
    let leaf = Leaf::of(entry, version, &mut Vec::new());
    // With the key that each is listed under.
    let mut going = BTreeMap::new();
    for field in leaf.fields.iter().filter(|field| field.salt.is_some()) {
        if field.is_anonymous && names.contains(&(field.prefix.to_string() + &field.alias())) {
            going.insert((field.prefix, field.key), field.alias().into_bytes());
        } else if names.contains(&field.name()) {
            going.insert((field.prefix, field.key), field.key.to_vec());
        }
    }
    if going.is_empty() {
        return Ok(None);
    }
    if !leaf.is_well_formed || going.contains_key(&(COLUMN, b"seed")) {
        return Err(Malformed);
    }
    let mut blanked = Owned::from(entry);
    for (cell, (name, _)) in blanked.0.iter_mut().zip(ALL) {
        cell.take_if(|_| going.contains_key(&(COLUMN, name.as_bytes())));
    }
    for (column, prefix, _) in version.objects() {
        let members = || json::members(entry.0[column].unwrap_or_default());
        if members().any(|(key, _)| going.contains_key(&(prefix, key))) {
            let kept =
                json::object(members().filter(|(key, _)| !going.contains_key(&(prefix, key))));
            blanked.0[column] = Some(kept).filter(|kept| kept != b"{}");
        }
    }
    let (mut salts, mut commitments) = (Vec::new(), Vec::new());
    for field in &leaf.fields {
        let listed = going.get(&(field.prefix, field.key));
        let name = [field.prefix.as_bytes(), listed.map_or(field.key, Vec::as_slice)].concat();
        match field.salt.filter(|_| listed.is_none()) {
            Some(salt) => salts.push((name, format!("\"{}\"", hex::encode(salt)))),
            None => commitments.push((name, format!("\"{}\"", hex::encode(field.commitment)))),
        }
    }
    let [salts, commitments] = [salts, commitments]
        .map(|all| json::object(all.iter().map(|(name, hex)| (&name[..], hex.as_bytes()))));
    let by: Vec<_> = erased_by(entry).into_iter().chain([by]).map(|seq| seq.to_string()).collect();
    let by = format!("[{}]", by.join(", "));
    let members = [(&b"by"[..], by.as_bytes()), (b"salts", &salts), (b"commitments", &commitments)];
    let record = json::object(
        members
            .into_iter()
            .chain((version == Version::Two).then_some((&b"version"[..], &b"2"[..]))),
    );
    (blanked.0[ERASURE], blanked.0[ERASED], blanked.0[SEED]) =
        (Some(json::with_utf8_key_order(&record)), Some(vec![1]), None);
    Ok(Some(blanked))
}

/// As `blank`, for several erasures: each with its ADMIN entry and its fields.
pub fn blank_in_turn(
    entry: &Entry,
    version: Version,
    erasures: &[(i64, Vec<String>)],
) -> Result<Option<Owned>, Malformed> {
    erasures.iter().try_fold(None, |latest: Option<Owned>, (by, fields)| {
        Ok(blank(&latest.as_ref().map_or(*entry, Owned::as_entry), version, fields, *by)?
            .or(latest))
    })
}

//! A column's bytes as text, and back.

use anyhow::{Context, Result, ensure};
use jiff::Timestamp;
use ledger::columns::{self, COUNT, Entry, Kind, Owned};
use std::collections::BTreeMap;
use std::net::IpAddr;
use uuid::Uuid;

pub use ledger::UNIX_TO_SERVER_EPOCH;

/// The server does not read earlier times as they are printed here.
pub const YEAR_ONE: Timestamp = Timestamp::constant(-62_135_596_800, 0);

/// From microseconds since 2000.
pub fn timestamp(at: i64) -> Option<Timestamp> {
    Timestamp::from_microsecond(at.checked_add(UNIX_TO_SERVER_EPOCH)?).ok()
}

pub fn timestamp_text(at: i64) -> String {
    timestamp(at).map_or_else(|| "out of range".into(), |at| format!("{at:.6}"))
}

pub fn local_time(at: Timestamp) -> String {
    at.to_zoned(jiff::tz::TimeZone::system()).strftime("%F %T%:z").to_string()
}

/// Bytes that are no value of their kind show in hex.
pub fn to_text(kind: Kind, bytes: &[u8]) -> String {
    let number = || bytes.try_into().ok().map(i64::from_be_bytes);
    let text = match kind {
        Kind::Integer => number().map(|number| number.to_string()),
        Kind::Xid => number().map(|number| (number as u64).to_string()),
        Kind::Timestamp => number().map(timestamp_text),
        Kind::Bool => Some((bytes != [0]).to_string()),
        Kind::Uuid => Uuid::from_slice(bytes).ok().map(|id| id.to_string()),
        Kind::Text | Kind::Json => Some(String::from_utf8_lossy(bytes).into()),
        Kind::Inet => bytes.split_first().and_then(|(&bits, address)| {
            let ip = <[u8; 4]>::try_from(address)
                .map(IpAddr::from)
                .or(<[u8; 16]>::try_from(address).map(IpAddr::from))
                .ok()?;
            Some(if usize::from(bits) == 8 * address.len() {
                ip.to_string()
            } else {
                format!("{ip}/{bits}")
            })
        }),
        Kind::Bytes => None,
    };
    text.unwrap_or_else(|| hex::encode(bytes))
}

pub fn from_text(kind: Kind, text: &str) -> Option<Vec<u8>> {
    Some(match kind {
        Kind::Integer => text.parse::<i64>().ok()?.to_be_bytes().into(),
        Kind::Xid => text.parse::<u64>().ok()?.to_be_bytes().into(),
        Kind::Timestamp => (text.parse::<Timestamp>().ok()?.as_microsecond()
            - UNIX_TO_SERVER_EPOCH)
            .to_be_bytes()
            .into(),
        Kind::Bool => vec![text.parse::<bool>().ok()?.into()],
        Kind::Uuid => text.parse::<Uuid>().ok()?.into_bytes().into(),
        Kind::Text | Kind::Json => text.into(),
        Kind::Inet => {
            let (ip, bits) =
                text.split_once('/').map_or((text, None), |(ip, bits)| (ip, Some(bits)));
            let address = match ip.parse().ok()? {
                IpAddr::V4(ip) => ip.octets().to_vec(),
                IpAddr::V6(ip) => ip.octets().to_vec(),
            };
            [vec![bits.map_or(Some(8 * address.len() as u8), |bits| bits.parse().ok())?], address]
                .concat()
        }
        Kind::Bytes => hex::decode(text).ok()?,
    })
}

/// An entry with every column as text, so that no JSON tool can reformat what was hashed.
pub type Texts = BTreeMap<String, Option<String>>;

pub fn to_texts(entry: &Entry) -> Result<Texts> {
    let as_text = |((name, kind), cell): ((&str, Kind), Option<&[u8]>)| {
        let text = cell.map(|bytes| to_text(kind, bytes));
        ensure!(
            text.as_ref().and_then(|text| from_text(kind, text)).as_deref() == cell,
            "the {name} of entry {} cannot be written as UTF-8 text",
            entry.seq()
        );
        Ok((name.into(), text))
    };
    columns::ALL.into_iter().zip(entry.0).map(as_text).collect()
}

pub fn from_texts(texts: &Texts) -> Result<Owned> {
    let mut entry = Owned([const { None }; COUNT]);
    for ((name, kind), cell) in columns::ALL.into_iter().zip(&mut entry.0) {
        let text = texts.get(name).with_context(|| format!("its entry lacks the column {name}"))?;
        *cell = text
            .as_ref()
            .map(|text| {
                from_text(kind, text).with_context(|| format!("its entry's {name} cannot be read"))
            })
            .transpose()?;
    }
    Ok(entry)
}

/// An age such as `90s`, `2h` or `1 day`.
pub fn age(text: &str) -> Result<jiff::SignedDuration, String> {
    let span: jiff::Span =
        text.parse().map_err(|_| "expected an age such as 90s, 15m, 2h or 7d".to_string())?;
    span.abs()
        .to_duration(jiff::SpanRelativeTo::days_are_24_hours())
        .map_err(|_| "months and years vary in length: use days".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_reads_back() {
        let samples = [
            (Kind::Integer, "-9007199254740993"),
            (Kind::Timestamp, "1999-12-31T23:59:59.000001Z"),
            (Kind::Inet, "203.0.113.9"),
            (Kind::Inet, "2001:db8::/32"),
            (Kind::Bool, "false"),
            (Kind::Bytes, "00ff"),
        ];
        for (kind, text) in samples {
            assert_eq!(to_text(kind, &from_text(kind, text).unwrap()), text);
        }
    }
}

//! Random input for the readers that are written by hand. `PROPTEST_CASES` and
//! `PROPTEST_RNG_SEED` lengthen and vary a run.

use super::times::{self, DateOrder, Locale};
use super::{record, yaml};
use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

const TIME_PIECES: &[&str] = &[
    "2020",
    "05",
    "13",
    "1",
    "00",
    "24",
    "60",
    "99999999999999999999",
    "1588748889",
    "-",
    "/",
    ".",
    ":",
    ",",
    " ",
    "T",
    "Z",
    "+",
    "+05:30",
    "-08",
    "UTC",
    "PM",
    "am",
    "May",
    "Tue",
    "é",
    "\u{a0}",
];
const YAML_PIECES: &[&str] = &[
    "---\n",
    "a",
    "b: ",
    "- ",
    "\n",
    "  ",
    "&x ",
    "*x",
    "!ruby/object:BigDecimal ",
    "!!binary ",
    "1.50",
    "-0",
    "1e9",
    "0x1F",
    "'",
    "\"",
    "\\",
    "|\n",
    "[",
    "]",
    "{",
    "}",
    ",",
    "? ",
    "~",
    "é",
];

fn made_of(pieces: &'static [&'static str]) -> impl Strategy<Value = String> {
    vec(select(pieces), 0..14).prop_map(|pieces| pieces.concat())
}

proptest! {
    #[test]
    fn a_time_reads_back_in_each_spelling(
        microseconds in 0..4_000_000_000_000_000i64,
        quarter_hours in -48..57i32,
        (format, order) in select(&[
            ("%Y-%m-%dT%H:%M:%S%.f%:z", None),
            ("%Y-%m-%d %H:%M:%S%.f %z", None),
            ("%Y/%m/%d %I:%M:%S%.f %p %:z", None),
            ("%a, %d %b %Y %H:%M:%S%.f %z", None),
            ("%d.%m.%Y %H:%M:%S%.f%:z", Some(true)),
            ("%-m/%-d/%Y %-I:%M:%S%.f %p %:z", Some(false)),
        ][..]),
    ) {
        let moment = Timestamp::from_microsecond(microseconds).unwrap();
        let zone = TimeZone::fixed(Offset::from_seconds(900 * quarter_hours).unwrap());
        let text = moment.to_zoned(zone).strftime(format).to_string();
        let order = order.map(|is_day_first| if is_day_first { DateOrder::Dmy } else { DateOrder::Mdy });
        let read = times::parse(&text, &Locale { zone: None, order });
        prop_assert_eq!(read.map_err(|error| error.to_string()), Ok(moment), "{}", text);
    }

    #[test]
    fn what_is_read_as_a_time_needs_no_guess(text in made_of(TIME_PIECES)) {
        let read = |order| times::parse(&text, &Locale { zone: Some(TimeZone::UTC), order }).ok();
        if let Some(moment) = read(None) {
            let with_help = [read(Some(DateOrder::Dmy)), read(Some(DateOrder::Mdy))];
            prop_assert!(with_help.iter().flatten().all(|other| *other == moment));
        }
    }

    #[test]
    fn yaml_becomes_json_or_is_refused(text in made_of(YAML_PIECES)) {
        if let Ok(json) = yaml::to_json(&text) {
            let parsed = serde_json::from_str::<serde::de::IgnoredAny>(&json);
            prop_assert!(parsed.is_ok(), "{}", json);
        }
    }

    #[test]
    fn a_number_is_what_json_calls_one(text in "[-+]?[0-9]{0,3}[.]?[0-9]{0,2}([eE][-+]?[0-9]{0,2})?") {
        let is_json = serde_json::from_str::<serde_json::Number>(&text).is_ok();
        prop_assert_eq!(record::is_number(&text), is_json);
    }
}

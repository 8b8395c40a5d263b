//! Times as databases, programs and spreadsheets write them. What could mean two moments is
//! refused.

use super::record::excerpt;
use anyhow::{Context, Result, anyhow, bail, ensure};
use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::{Offset, TimeZone};

const UNKNOWN: &str = "it is no date and time, such as 2026-03-01 09:30:00+00";
const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum DateOrder {
    Dmy,
    Mdy,
}

pub struct Locale {
    pub zone: Option<TimeZone>,
    pub order: Option<DateOrder>,
}

pub fn zone(text: &str) -> Result<TimeZone, String> {
    let upper = text.to_uppercase();
    let offset = ["UTC", "GMT", "UT", "Z"]
        .iter()
        .find_map(|name| upper.strip_prefix(name))
        .unwrap_or(&upper);
    let fixed = || {
        let digits = offset
            .strip_prefix(['+', '-'])
            .filter(|digits| digits.bytes().all(|byte| byte == b':' || byte.is_ascii_digit()))?;
        let (hours, minutes) = match digits.len() {
            1 | 2 => (digits, "0"),
            length => digits.split_once(':').unwrap_or(digits.split_at(length.checked_sub(2)?)),
        };
        let (hours, minutes) = (
            hours.parse::<u8>().ok()?,
            minutes.parse::<u8>().ok().filter(|minutes| *minutes < 60)?,
        );
        let seconds = 3600 * i32::from(hours) + 60 * i32::from(minutes);
        Some(
            Offset::from_seconds(if offset.starts_with('-') { -seconds } else { seconds })
                .ok()?
                .to_time_zone(),
        )
    };
    let utc = (offset.is_empty() && !text.is_empty()).then_some(TimeZone::UTC);
    // Abbreviations such as IST and CST each stand for several zones.
    let named = || TimeZone::get(text).ok().filter(|_| text.contains('/'));
    utc.or_else(fixed)
        .or_else(named)
        .ok_or(format!("{text} is no zone such as UTC, +02:00 or Europe/Paris"))
}

pub fn parse(text: &str, locale: &Locale) -> Result<Timestamp> {
    let read = |text: &str| {
        let time = text.parse().or_else(|_| spelled_otherwise(text, locale))?;
        ensure!(time >= crate::render::values::YEAR_ONE, "it is before the year 1");
        Ok(time)
    };
    read(text.trim()).with_context(|| format!("cannot read the time {}", excerpt(text)))
}

fn spelled_otherwise(text: &str, locale: &Locale) -> Result<Timestamp> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let (local, own_zone) = match whole.len() {
        _ if !is_digits(whole) || !is_digits(fraction) => words(text, locale.order)?,
        8 if fraction.is_empty() => (whole.parse().ok().context(UNKNOWN)?, None),
        14 => (format!("{}T{}", &text[..8], &text[8..]).parse().ok().context(UNKNOWN)?, None),
        // Unix time in seconds, milliseconds, microseconds or nanoseconds.
        length @ (9 | 10 | 13 | 16 | 19) => {
            let places = 19 - length.max(10);
            let nanoseconds =
                format!("{whole}{:0<places$}", &fraction[..fraction.len().min(places)]);
            return Ok(Timestamp::from_nanosecond(nanoseconds.parse()?)?);
        }
        ..9 => bail!(
            "it looks like a spreadsheet's serial number\n\
             Format the column as a date, and save it again."
        ),
        _ => bail!(UNKNOWN),
    };
    let zone = own_zone.as_ref().or(locale.zone.as_ref());
    let zone = zone.context("it has no time zone\nName one, as in --timezone UTC.")?;
    zone.to_ambiguous_timestamp(local).unambiguous().map_err(|_| {
        anyhow!("the clocks skipped or repeated it in that zone\nAdd its offset, such as +01:00.")
    })
}

/// A date, then perhaps a time of day and its zone.
fn words(text: &str, order: Option<DateOrder>) -> Result<(DateTime, Option<TimeZone>)> {
    let Some(colon) = text.find(':') else { return Ok((date(text, order)?.into(), None)) };
    let (day, rest) =
        text.split_at(text[..colon].trim_end_matches(|char: char| char.is_ascii_digit()).len());
    let (clock, rest) = rest.split_at(
        rest.find(|char: char| !char.is_ascii_digit() && !":.,".contains(char))
            .unwrap_or(rest.len()),
    );
    let clock = clock.trim_end_matches(',');
    let padding = if clock.find(':') == Some(1) { "0" } else { "" };
    let mut time: Time = format!("{padding}{clock}").parse().ok().context(UNKNOWN)?;
    let (mut day, mut own_zone) = (day.trim_end_matches(['T', 't']).to_string(), None);
    for word in rest.split_whitespace() {
        // JavaScript adds the zone's name after its offset.
        if word.starts_with('(') && own_zone.is_some() {
            break;
        }
        match word.to_lowercase().replace('.', "").as_str() {
            half @ ("am" | "pm") if (1..=12).contains(&time.hour()) => {
                time = time
                    .with()
                    .hour(time.hour() % 12 + if half == "pm" { 12 } else { 0 })
                    .build()?;
            }
            "am" | "pm" => bail!(UNKNOWN),
            year if year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit()) => {
                day += &format!(" {year}")
            }
            // Go writes an abbreviation after the offset.
            _ if own_zone.is_some() && word.chars().all(char::is_alphabetic) => {}
            _ => {
                own_zone = Some(
                    zone(word.trim_matches(['[', ']', '(', ')'])).map_err(anyhow::Error::msg)?,
                )
            }
        }
    }
    Ok((date(&day, order)?.to_datetime(time), own_zone))
}

fn date(text: &str, order: Option<DateOrder>) -> Result<Date> {
    let (text, mut numbers, mut month) = (text.to_lowercase(), Vec::new(), None);
    for word in text
        .split(|char: char| !char.is_ascii_alphanumeric() && !char.is_alphabetic())
        .filter(|word| !word.is_empty())
    {
        let place_in = |names: &str| {
            names.split(' ').position(|name| word.len() >= 3 && name.starts_with(word))
        };
        let digits = ["st", "nd", "rd", "th"]
            .iter()
            .find_map(|ending| word.strip_suffix(ending))
            .unwrap_or(word);
        match (digits.parse::<i16>(), place_in(MONTHS)) {
            (Ok(number), _) => numbers.push((number, digits.len() == 4)),
            (_, Some(index)) if month.is_none() => month = Some(index as i16 + 1),
            _ => ensure!(place_in(WEEKDAYS).is_some() || word == "at", UNKNOWN),
        }
    }
    let (year, month, day) = match (month, &numbers[..], order) {
        (Some(month), &[(year, true), (day, false)] | &[(day, false), (year, true)], _)
        | (None, &[(year, true), (month, false), (day, false)], _)
        | (None, &[(day, false), (month, false), (year, true)], Some(DateOrder::Dmy))
        | (None, &[(month, false), (day, false), (year, true)], Some(DateOrder::Mdy)) => {
            (year, month, day)
        }
        (None, &[(first, false), (second, false), (year, true)], None) => {
            ensure!(
                first == second || first.max(second) > 12,
                "the day or the month could be first\n\
                 Say which, with --date-order dmy or --date-order mdy."
            );
            (year, first.min(second), first.max(second))
        }
        (None, [(_, false), (_, false), (_, false)], _)
        | (Some(_), [(_, false), (_, false)], _) => {
            bail!("its year has only two digits\nSave the file with all four.")
        }
        _ => bail!(UNKNOWN),
    };
    let date = || Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok();
    date().context("there is no such day")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<String> {
        let locale = Locale { zone: Some(zone("+02:00").unwrap()), order: None };
        parse(text, &locale).map(|time| time.to_string())
    }

    #[test]
    fn spellings_of_one_moment_agree() {
        for text in [
            "2020-05-16T13:08:09Z",
            "2020-05-16 15:08:09",
            "2020-05-16 13:08:09 UTC",
            "2020-05-16 08:08:09 -0500",
            "2020/5/16 3:08:09 PM",
            "16.05.2020 15:08:09",
            "5/16/2020, 3:08:09 p.m.",
            "Sat, 16 May 2020 13:08:09 GMT",
            "Sat May 16 15:08:09 2020",
            "May 16th, 2020 at 14:08:09 GMT+0100 (BST)",
            "20200516150809",
            "1589634489",
            "1589634489000",
        ] {
            assert_eq!(read(text).unwrap(), "2020-05-16T13:08:09Z", "{text}");
        }
    }

    #[test]
    fn doubtful_times_are_refused() {
        for text in
            ["05/06/2020", "16/05/20", "43967.5", "2020-05-16 15:08 IST", "2020-02-30", "é:", ":"]
        {
            assert!(read(text).is_err(), "{text}");
        }
    }
}

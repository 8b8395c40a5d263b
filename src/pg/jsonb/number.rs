//! The `numeric` format: a header with sign, scale and weight, then digits in base 10,000.

const SIGN_MASK: u16 = 0xC000;
const NEGATIVE: u16 = 0x4000;
const SHORT: u16 = 0x8000;
const SHORT_NEGATIVE: u16 = 0x2000;

fn word(bytes: &[u8]) -> u16 {
    u16::from_ne_bytes([bytes[0], bytes[1]])
}

/// A finite numeric without its length word.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Numeric<'a>(pub(super) &'a [u8]);

impl<'a> Numeric<'a> {
    /// `None` for NaN and the infinities, which JSON does not have.
    pub(in crate::pg) fn new(stored: &'a [u8]) -> Option<Self> {
        (word(stored) & SIGN_MASK != SIGN_MASK).then_some(Self(stored))
    }
}

#[inline]
pub fn from_integer(value: i64, buffer: &mut [u8; 12]) -> &[u8] {
    let (mut rest, mut start, mut end) = (value.unsigned_abs(), buffer.len(), buffer.len());
    while rest > 0 {
        let digit = (rest % 10_000) as u16;
        rest /= 10_000;
        // Trailing zero digits are implied by the weight.
        if digit == 0 && start == end {
            end -= 2;
        }
        start -= 2;
        buffer[start..start + 2].copy_from_slice(&digit.to_ne_bytes());
    }
    let weight = ((buffer.len() - start) / 2).saturating_sub(1) as u16;
    let header = SHORT | if value < 0 { SHORT_NEGATIVE } else { 0 } | weight;
    buffer[start - 2..start].copy_from_slice(&header.to_ne_bytes());
    &buffer[start - 2..end]
}

/// Whether it is negative, its scale, its weight, and its digits.
fn parts(numeric: &[u8]) -> (bool, u16, i16, &[u8]) {
    let header = word(numeric);
    if header & SIGN_MASK == SHORT {
        // The weight is a signed number of seven bits.
        (header & SHORT_NEGATIVE != 0, header >> 7 & 0x3F, (header << 9) as i16 >> 9, &numeric[2..])
    } else {
        (
            header & SIGN_MASK == NEGATIVE,
            header & !SIGN_MASK,
            word(&numeric[2..]) as i16,
            &numeric[4..],
        )
    }
}

/// That of what `print` gives without `trim`.
pub fn length(numeric: &[u8]) -> usize {
    let (is_negative, scale, weight, digits) = parts(numeric);
    let whole = match (
        usize::try_from(weight),
        digits.get(..2).and_then(|first| word(first).checked_ilog10()),
    ) {
        (Ok(weight), Some(log)) => 4 * weight + log as usize + 1,
        _ => 1,
    };
    usize::from(is_negative) + whole + usize::from(scale) + usize::from(scale > 0)
}

/// Prints a finite numeric as the server does; with `trim`, without zeros after the point.
pub fn print(out: &mut Vec<u8>, numeric: &[u8], trim: bool) {
    let (is_negative, scale, weight, digits) = parts(numeric);
    let decimals = |power: i32| {
        let index = usize::try_from(i32::from(weight) - power).ok();
        let digit = index.and_then(|index| digits.get(2 * index..2 * index + 2)).map_or(0, word);
        [1000, 100, 10, 1].map(|unit| b'0' + (digit / unit % 10) as u8)
    };
    if is_negative {
        out.push(b'-');
    }
    let start = out.len();
    // Trailing zeros are implied by the weight, and can be many.
    let implied = (i32::from(weight) + 1 - digits.len() as i32 / 2).max(0);
    out.extend(
        (implied..=i32::from(weight)).rev().flat_map(decimals).skip_while(|&digit| digit == b'0'),
    );
    if out.len() > start {
        out.resize(out.len() + 4 * implied as usize, b'0');
    }
    if out.len() == start {
        out.push(b'0');
    }
    let point = out.len();
    out.push(b'.');
    out.extend((1..).flat_map(|place| decimals(-place)).take(scale.into()));
    while trim && out.last() == Some(&b'0') {
        out.pop();
    }
    if out.len() == point + 1 {
        out.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_print_as_they_were() {
        for value in [0, 1, -1, 9_999, 10_000, 10_001, 100_000_000, 1_0000_0001, i64::MAX, i64::MIN]
        {
            let mut text = Vec::new();
            print(&mut text, from_integer(value, &mut [0; 12]), true);
            assert_eq!(text, value.to_string().as_bytes());
        }
    }

    #[test]
    fn trimming_leaves_the_value() {
        // 0.0500: scale 4, weight -1, one digit.
        let numeric = [(SHORT | 4 << 7 | 0x7F).to_ne_bytes(), 500u16.to_ne_bytes()].concat();
        for (trim, expected) in [(false, "0.0500"), (true, "0.05")] {
            let mut text = Vec::new();
            print(&mut text, &numeric, trim);
            assert_eq!(text, expected.as_bytes());
        }
    }
}

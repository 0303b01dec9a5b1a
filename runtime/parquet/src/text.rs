//! The text of the Parquet values that a table has no type for.

use jiff::SignedDuration;
use jiff::civil::{DateTime, Time};

pub const NANOSECONDS_A_DAY: i128 = 86_400_000_000_000;

fn after_epoch(nanoseconds: i128) -> Result<DateTime, String> {
    let seconds = i64::try_from(nanoseconds / 1_000_000_000).ok();
    let since = |seconds| SignedDuration::new(seconds, (nanoseconds % 1_000_000_000) as i32);
    let epoch = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
    let moment = seconds.and_then(|seconds| epoch.checked_add(since(seconds)).ok());
    moment.ok_or_else(|| "a date beyond the year 9999".into())
}

pub fn date(days: i128) -> Result<String, String> {
    Ok(after_epoch(days * NANOSECONDS_A_DAY)?.date().to_string())
}

pub fn timestamp(nanoseconds: i128, is_utc: bool) -> Result<String, String> {
    Ok(format!("{}{}", after_epoch(nanoseconds)?, if is_utc { "Z" } else { "" }))
}

pub fn time(nanoseconds: i128) -> Result<String, String> {
    if !(0..NANOSECONDS_A_DAY).contains(&nanoseconds) {
        return Err("a time outside the day".into());
    }
    Ok(Time::midnight().wrapping_add(SignedDuration::from_nanos(nanoseconds as i64)).to_string())
}

pub fn decimal(unscaled: i128, scale: usize) -> String {
    let digits = format!("{:0>1$}", unscaled.unsigned_abs(), scale + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale);
    let (sign, point) = (if unscaled < 0 { "-" } else { "" }, if scale > 0 { "." } else { "" });
    format!("{sign}{whole}{point}{fraction}")
}

/// From two's complement, with the most significant byte first.
pub fn unscaled(bytes: &[u8]) -> Result<i128, String> {
    let start = if bytes.first().is_some_and(|&byte| byte >= 0x80) { -1 } else { 0 };
    let shifted = |total: i128, &byte| Some(total.checked_mul(256)? | i128::from(byte));
    bytes.iter().try_fold(start, shifted).ok_or_else(|| "a decimal of over 38 digits".into())
}

pub fn uuid(bytes: &[u8]) -> String {
    let dash = |index| if matches!(index, 4 | 6 | 8 | 10) { "-" } else { "" };
    bytes.iter().enumerate().map(|(index, byte)| format!("{}{byte:02x}", dash(index))).collect()
}

//! Dates on an axis, where they are seconds since 1970.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;

use crate::ticks::{Tick, multiples, round_step};

pub const DAY: f64 = 86_400.0;
const MONTH: f64 = 30.44 * DAY;

fn seconds(moment: DateTime) -> f64 {
    moment.duration_since(DateTime::constant(1970, 1, 1, 0, 0, 0, 0)).as_secs_f64()
}

/// Reads ISO 8601 text. The dashes are required, so that a code of eight digits stays a label.
pub fn parse(text: &str) -> Option<f64> {
    let moment = text.trim_end_matches('Z').parse().ok()?;
    (text.as_bytes().get(4) == Some(&b'-')).then(|| seconds(moment))
}

/// Ticks at least `least` apart, on round times, days, months or years.
pub fn ticks(low: f64, high: f64, least: f64) -> Vec<Tick> {
    let minutes = [1.0, 2.0, 5.0, 15.0, 30.0, 60.0, 120.0, 180.0, 360.0, 720.0];
    let mut steps = [1.0, 5.0, 15.0, 30.0]
        .into_iter()
        .chain(minutes.map(|count| count * 60.0))
        .chain([1.0, 2.0, 4.0, 7.0, 14.0].map(|count| count * DAY));
    let (places, format): (Vec<f64>, _) = match steps.find(|&step| step >= least) {
        Some(step) if step < 60.0 => (multiples(low, high, step).collect(), "%H:%M:%S"),
        Some(step) if step < DAY => (multiples(low, high, step).collect(), "%-d %b %H:%M"),
        Some(step) => (multiples(low, high, step).collect(), "%-d %b %Y"),
        None => {
            let months = [1.0, 2.0, 3.0, 6.0].into_iter().find(|count| count * MONTH >= least);
            let step = months.unwrap_or_else(|| 12.0 * round_step((least / MONTH / 12.0).max(1.0)));
            let month = |place: f64| 1970.0 * 12.0 + place / MONTH;
            let starts = multiples(month(low) - 12.0, month(high) + 12.0, step)
                .filter_map(|month| {
                    Date::new((month / 12.0) as i16, (month % 12.0) as i8 + 1, 1).ok()
                })
                .map(|date| seconds(date.into()))
                .filter(|place| (low..=high).contains(place));
            (starts.collect(), if months.is_some() { "%b %Y" } else { "%Y" })
        }
    };
    let tick = |place: f64| {
        let moment = Offset::UTC.to_datetime(Timestamp::from_second(place as i64).ok()?);
        Some(Tick { place, label: moment.strftime(format).to_string() })
    };
    places.into_iter().filter_map(tick).collect()
}

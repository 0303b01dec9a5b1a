//! Reading dates as people write them, with one order of day and month for a whole sequence.

use jiff::civil::{Date, Time};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::tz::Offset;

#[derive(Clone, Copy, PartialEq)]
pub struct ParsedDate {
    pub date: Date,
    pub time: Option<Time>,
    /// The text had an offset, which has been applied.
    pub is_utc: bool,
}

const DAY_FIRST: &[&str] = &["%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y"];
const MONTH_FIRST: &[&str] = &["%m/%d/%Y", "%m.%d.%Y", "%m-%d-%Y"];
const UNAMBIGUOUS: &[&str] = &[
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d %b %Y",
    "%d %B %Y",
    "%d-%b-%Y",
    "%d-%B-%Y",
    "%b %d, %Y",
    "%B %d, %Y",
    "%b %d %Y",
    "%B %d %Y",
    COMPACT,
];
const COMPACT: &str = "%Y%m%d";
const TIMES: &[&str] = &[
    "%H:%M:%S%.f",
    "%H:%M",
    "%H:%M:%S%.f %:z",
    "%H:%M:%S%.f %z",
    "%H:%M:%S%.f %:::z",
    "%H:%M %:z",
    "%I:%M:%S%.f %p",
    "%I:%M %p",
];

pub fn read_all(texts: &[&str], format: Option<&str>) -> Result<Vec<ParsedDate>, String> {
    if let Some(format) = format {
        let read = |text: &&str| {
            read_as(text, format).map_err(|cause| {
                format!("{text:?} is not a date in the format {format:?}: {cause}")
            })
        };
        return texts.iter().map(read).collect();
    }
    if let Ok(moments) = Reader::new(&[]).read_all(texts) {
        return Ok(moments);
    }
    match [DAY_FIRST, MONTH_FIRST].map(|order| Reader::new(order).read_all(texts)) {
        [Ok(days), Ok(months)] => match days.iter().zip(&months).position(|(a, b)| a != b) {
            None => Ok(days),
            Some(index) => {
                Err(ambiguity_message(texts[index], days[index].date, months[index].date))
            }
        },
        [Ok(moments), Err(_)] | [Err(_), Ok(moments)] => Ok(moments),
        [Err(not_day_first), Err(not_month_first)] => {
            Err(unreadable(not_day_first, not_month_first))
        }
    }
}

fn ambiguity_message(text: &str, day_first: Date, month_first: Date) -> String {
    let separator = text.chars().find(|character| !character.is_ascii_digit()).unwrap_or('/');
    let time = if text.contains(':') { ", followed by the time's fields" } else { "" };
    format!(
        "{text:?} could be {day_first} or {month_first}, and no other date decides it; \
         give `format: \"%d{separator}%m{separator}%Y\"` \
         or `format: \"%m{separator}%d{separator}%Y\"`{time}"
    )
}

fn unreadable(not_day_first: &str, not_month_first: &str) -> String {
    let fits_neither = |text: &&str| {
        [DAY_FIRST, MONTH_FIRST].iter().all(|order| Reader::new(order).read(text).is_none())
    };
    match [not_day_first, not_month_first].into_iter().find(fits_neither) {
        Some(text) => format!(
            "cannot read {text:?} as a date; if it is one, give its `format:`, such as \"%d/%m/%y\""
        ),
        None => format!(
            "these dates mix two orders: {not_month_first:?} has the day first, \
             and {not_day_first:?} the month"
        ),
    }
}

/// A format without a day or a month means the first.
fn read_as(text: &str, format: &str) -> Result<ParsedDate, jiff::Error> {
    let mut fields = BrokenDownTime::parse(format, text)?;
    if let Some(timestamp) = fields.timestamp() {
        return Ok(in_utc(timestamp));
    }
    if fields.day().is_none() && fields.day_of_year().is_none() && fields.weekday().is_none() {
        fields.set_day(Some(1))?;
        fields.set_month(fields.month().or(Some(1)))?;
    }
    moment(fields.to_date()?, &fields)
}

fn moment(date: Date, clock: &BrokenDownTime) -> Result<ParsedDate, jiff::Error> {
    let time = clock.hour().map(|_| clock.to_time()).transpose()?;
    Ok(match clock.offset().zip(time) {
        Some((offset, time)) => in_utc(offset.to_timestamp(date.to_datetime(time))?),
        None => ParsedDate { date, time, is_utc: false },
    })
}

fn in_utc(timestamp: jiff::Timestamp) -> ParsedDate {
    let utc = Offset::UTC.to_datetime(timestamp);
    ParsedDate { date: utc.date(), time: Some(utc.time()), is_utc: true }
}

struct Reader {
    dates: Vec<&'static str>,
    times: Vec<&'static str>,
}

impl Reader {
    fn new(order: &[&'static str]) -> Self {
        Self { dates: [order, UNAMBIGUOUS].concat(), times: TIMES.into() }
    }

    /// The error is the first text that does not fit.
    fn read_all<'a>(mut self, texts: &[&'a str]) -> Result<Vec<ParsedDate>, &'a str> {
        texts.iter().map(|&text| self.read(text).ok_or(text)).collect()
    }

    fn read(&mut self, text: &str) -> Option<ParsedDate> {
        let (date, rest) = first_match(&mut self.dates, |format| read_date(text, format))?;
        if rest.is_empty() {
            return Some(ParsedDate { date, time: None, is_utc: false });
        }
        let time = rest.strip_prefix(['T', ' ', ','])?.trim_start();
        let in_zone = time.strip_suffix('Z').or(time.strip_suffix("UTC"));
        let read_time =
            |format: &str| BrokenDownTime::parse(format, in_zone.unwrap_or(time).trim_end()).ok();
        let moment = moment(date, &first_match(&mut self.times, read_time)?).ok()?;
        Some(ParsedDate { is_utc: moment.is_utc || in_zone.is_some(), ..moment })
    }
}

/// Moves the format that fits to the front, since the next text is likely to be written alike.
fn first_match<T>(formats: &mut [&str], read: impl Fn(&str) -> Option<T>) -> Option<T> {
    let (index, result) =
        formats.iter().enumerate().find_map(|(index, format)| Some((index, read(format)?)))?;
    formats.swap(0, index);
    Some(result)
}

/// The date at the start of the text, and what follows it.
fn read_date<'a>(text: &'a str, format: &str) -> Option<(Date, &'a str)> {
    let (fields, end) = BrokenDownTime::parse_prefix(format, text).ok()?;
    let (written, rest) = text.split_at_checked(end)?;
    // A short year could be a day or a month, and its century would be a guess.
    let digits = if format == COMPACT { 8 } else { 4 };
    let mut numbers = written.split(|character: char| !character.is_ascii_digit());
    numbers.any(|number| number.len() == digits).then_some((fields.to_date().ok()?, rest))
}

//! How a date is spelt. Dates are compared as text, so two must be spelt alike.

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum DateForm {
    /// `1995-03-15`, or its start, `1995-03`.
    Iso,
    /// `1995-03-15T09:30`
    IsoTime,
    /// `1995-03-15 09:30`
    SpacedTime,
    /// `1995/03/15` or `19950315`, which still sorts among its own kind.
    YearFirst,
    /// `1995-3-15`, `15/03/1995` or `15 Mar 1995`.
    Unsorted,
}

#[derive(PartialEq, Debug)]
pub struct DateText {
    pub form: DateForm,
    /// In ISO 8601, unless the day and the month could be either way round.
    pub iso: Option<String>,
}

impl DateForm {
    /// Whether comparing a date in one form with a date in the other can give a wrong answer.
    pub fn clashes_with(self, other: Self) -> bool {
        use DateForm::*;
        match (self, other) {
            (Iso, IsoTime | SpacedTime) | (IsoTime | SpacedTime, Iso) => false,
            (YearFirst | Unsorted, YearFirst | Unsorted) => false,
            _ => self != other,
        }
    }
}

impl DateText {
    /// `None` if the text does not look like a date.
    pub fn read(text: &str) -> Option<Self> {
        let (date, time) = text.split_at(text.find([' ', 'T']).unwrap_or(text.len()));
        let has_time =
            time.len() > 1 && time[1..].starts_with(|first: char| first.is_ascii_digit());
        let numeric = (time.is_empty() || has_time).then(|| Self::numeric(date)).flatten();
        let Some(Self { form, iso }) = numeric else { return Self::with_month_name(text) };
        let form = match (form, time.chars().next()) {
            (DateForm::Iso, Some('T')) => DateForm::IsoTime,
            (DateForm::Iso, Some(_)) => DateForm::SpacedTime,
            _ => form,
        };
        let time = if has_time { format!("T{}", &time[1..]) } else { String::new() };
        Some(Self { form, iso: iso.map(|date| date + &time) })
    }

    fn numeric(text: &str) -> Option<Self> {
        let parts: Vec<&str> = match text.find(['-', '/', '.']) {
            Some(mark) => text.split(&text[mark..=mark]).collect(),
            None if text.len() == 8 => vec![text.get(..4)?, text.get(4..6)?, text.get(6..)?],
            None => return None,
        };
        let is_number = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit());
        let numbers =
            parts.iter().map(|part| Some(part).filter(|part| is_number(part))?.parse().ok());
        let numbers: Vec<u32> = numbers.collect::<Option<_>>()?;
        let widths: Vec<usize> = parts.iter().map(|part| part.len()).collect();
        let is_padded = widths[1..].iter().all(|&width| width == 2);
        let form = match (is_padded, text.contains('-')) {
            (true, true) => DateForm::Iso,
            (true, false) => DateForm::YearFirst,
            _ => DateForm::Unsorted,
        };
        match (&widths[..], &numbers[..]) {
            ([4, 1 | 2], &[year, month @ 1..=12]) if text.contains('-') => {
                Some(Self { form, iso: Some(format!("{year:04}-{month:02}")) })
            }
            ([4, 1 | 2, 1 | 2], &[year, month, day]) => {
                Some(Self { form, iso: Some(iso(year, month, day)?) })
            }
            ([1 | 2, 1 | 2, 4], &[first, second, year]) => {
                let iso = match (iso(year, first, second), iso(year, second, first)) {
                    (None, None) => return None,
                    (Some(one), Some(other)) => Some(one).filter(|one| *one == other),
                    (one, other) => one.or(other),
                };
                Some(Self { form: DateForm::Unsorted, iso })
            }
            _ => None,
        }
    }

    fn with_month_name(text: &str) -> Option<Self> {
        let words = text.split([' ', '-', ',', '.', '/']).filter(|word| !word.is_empty());
        let [first, second, year] = words.collect::<Vec<_>>()[..] else { return None };
        let month = |word: &str| {
            let word = word.to_lowercase();
            MONTHS.iter().position(|name| word.len() >= 3 && name.starts_with(&word))
        };
        let (month, day) = month(first).zip(Some(second)).or(month(second).zip(Some(first)))?;
        let year = year.parse().ok().filter(|_| year.len() == 4)?;
        let iso = iso(year, month as u32 + 1, day.parse().ok()?)?;
        Some(Self { form: DateForm::Unsorted, iso: Some(iso) })
    }
}

fn iso(year: u32, month: u32, day: u32) -> Option<String> {
    let is_date = (1..=12).contains(&month) && (1..=31).contains(&day);
    is_date.then(|| format!("{year:04}-{month:02}-{day:02}"))
}

#[test]
fn each_spelling_has_its_form_and_its_iso_text() {
    use DateForm::*;
    for (text, form, iso) in [
        ("2021-07-04", Iso, Some("2021-07-04")),
        ("2021-07", Iso, Some("2021-07")),
        ("2021-07-04T08:00", IsoTime, Some("2021-07-04T08:00")),
        ("2021-07-04 08:00", SpacedTime, Some("2021-07-04T08:00")),
        ("2021/07/04", YearFirst, Some("2021-07-04")),
        ("20210704", YearFirst, Some("2021-07-04")),
        ("2021-7-4", Unsorted, Some("2021-07-04")),
        ("2021-7", Unsorted, Some("2021-07")),
        ("24.7.2021", Unsorted, Some("2021-07-24")),
        ("7/24/2021", Unsorted, Some("2021-07-24")),
        ("4/7/2021", Unsorted, None),
        ("4 Jul 2021", Unsorted, Some("2021-07-04")),
        ("July 4, 2021", Unsorted, Some("2021-07-04")),
    ] {
        assert_eq!(
            DateText::read(text),
            Some(DateText { form, iso: iso.map(Into::into) }),
            "{text}"
        );
    }
    for text in [
        "",
        "2021",
        "1.2.3",
        "2021-13-01",
        "555-1234",
        "é-é-é",
        "Marathon 4 2021",
        "2021.5",
        "T",
        "1234567é",
    ] {
        assert_eq!(DateText::read(text), None, "{text}");
    }
}

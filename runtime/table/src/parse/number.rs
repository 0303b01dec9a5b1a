//! The grammar of a number in a cell, with either decimal mark.

/// The decimal mark. The other of the two may stand between groups of three digits.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Mark {
    Point,
    Comma,
}

/// A cell that is written as a number.
#[derive(Clone, Copy)]
pub struct Numeral<'a> {
    text: &'a str,
    mark: Mark,
    pub is_integer: bool,
    pub is_grouped: bool,
    pub has_mark: bool,
    pub has_leading_zero: bool,
    has_exponent: bool,
}

impl<'a> Numeral<'a> {
    #[inline]
    pub fn scan(text: &'a str, mark: Mark) -> Option<Self> {
        let (decimal, grouping) = if mark == Mark::Point { (b'.', b',') } else { (b',', b'.') };
        let unsigned = without_sign(text.as_bytes());
        let (whole_digits, mut rest) = digits(unsigned);
        let starts_with_zero = unsigned.first() == Some(&b'0');
        let mut numeral = Self {
            text,
            mark,
            is_integer: false,
            is_grouped: false,
            has_mark: false,
            has_leading_zero: starts_with_zero && whole_digits > 1,
            has_exponent: false,
        };
        while let Some(group) = rest.strip_prefix(&[grouping]) {
            let (length, after) = digits(group);
            if length != 3 || !(1..=3).contains(&whole_digits) || starts_with_zero {
                return None;
            }
            (numeral.is_grouped, rest) = (true, after);
        }
        let mut fraction_digits = 0;
        if let Some(fraction) = rest.strip_prefix(&[decimal]) {
            (fraction_digits, rest) = digits(fraction);
            numeral.has_mark = true;
        }
        if whole_digits + fraction_digits == 0 {
            // Only these letter cases count, because `Nan` is a name.
            let is_word =
                matches!(unsigned, b"NaN" | b"nan" | b"inf" | b"Inf" | b"Infinity" | b"infinity");
            return is_word.then_some(numeral);
        }
        // `5.` is a way to write a float, but `5,` is the start of a list.
        if numeral.has_mark && fraction_digits == 0 && mark == Mark::Comma {
            return None;
        }
        if let [b'e' | b'E', exponent @ ..] = rest {
            let (length, after) = digits(without_sign(exponent));
            if length == 0 || numeral.is_grouped {
                return None;
            }
            (numeral.has_exponent, rest) = (true, after);
        }
        numeral.is_integer = !numeral.has_mark && !numeral.has_exponent;
        rest.is_empty().then_some(numeral)
    }

    /// `None` unless it is an integer of 64 bits.
    #[inline]
    pub fn to_int(self) -> Option<i64> {
        if !self.is_integer {
            return None;
        }
        // The total is built as a negative number, so that `i64::MIN` fits.
        let mut digits = self.text.bytes().filter(u8::is_ascii_digit);
        let negated = digits.try_fold(0i64, |total, digit| {
            total.checked_mul(10)?.checked_sub((digit - b'0').into())
        })?;
        if self.text.starts_with('-') { Some(negated) } else { negated.checked_neg() }
    }

    /// The nearest double, or `None` if the number is too large or too small to have one.
    #[inline]
    pub fn to_float(self, scratch: &mut Vec<u8>) -> Option<f64> {
        let mut bytes = self.text.as_bytes();
        if self.is_grouped || self.mark == Mark::Comma {
            scratch.clear();
            scratch.extend(bytes.iter().filter_map(|&byte| match (byte, self.mark) {
                (b',', Mark::Point) | (b'.', Mark::Comma) => None,
                (b',', Mark::Comma) => Some(b'.'),
                _ => Some(byte),
            }));
            bytes = scratch;
        }
        let value: f64 = fast_float2::parse(bytes).ok()?;
        let mut significand = bytes.iter().take_while(|byte| !matches!(byte, b'e' | b'E'));
        let is_lost = (value == 0.0 || value.is_infinite())
            && significand.any(|byte| matches!(byte, b'1'..=b'9'));
        (!is_lost).then_some(value)
    }

    /// Whether it is so short that an int or a float certainly holds it.
    #[inline]
    pub fn is_modest(self) -> bool {
        !self.has_exponent && self.text.len() <= if self.is_integer { 15 } else { 300 }
    }
}

#[inline]
fn without_sign(bytes: &[u8]) -> &[u8] {
    match bytes {
        [b'+' | b'-', rest @ ..] => rest,
        _ => bytes,
    }
}

/// How many digits lead, and what follows them.
#[inline]
fn digits(bytes: &[u8]) -> (usize, &[u8]) {
    let length = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
    (length, &bytes[length..])
}

pub fn is_number(text: &str) -> bool {
    Numeral::scan(text, Mark::Point).is_some() || Numeral::scan(text, Mark::Comma).is_some()
}

//! Functions of numbers, all from one libm so that every machine gives the same bits.

use crate::process::failure::fail;
use crate::value::cast::does_not_fit;

#[unsafe(no_mangle)]
pub extern "C" fn quintet_exp(number: f64) -> f64 {
    libm::exp(number)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_log(number: f64) -> f64 {
    libm::log(number)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_log2(number: f64) -> f64 {
    libm::log2(number)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_log10(number: f64) -> f64 {
    libm::log10(number)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_sin(number: f64) -> f64 {
    libm::sin(number)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_cos(number: f64) -> f64 {
    libm::cos(number)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_tan(number: f64) -> f64 {
    libm::tan(number)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_asin(number: f64) -> f64 {
    libm::asin(number)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_acos(number: f64) -> f64 {
    libm::acos(number)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_atan(number: f64) -> f64 {
    libm::atan(number)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_atan2(y: f64, x: f64) -> f64 {
    libm::atan2(y, x)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_power_double(base: f64, exponent: f64) -> f64 {
    // The compiler turns a written `^ 2` into a product, and a computed 2 must agree with it.
    if exponent == 2.0 { base * base } else { libm::pow(base, exponent) }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_power_long(base: i64, exponent: i64, bits: i64) -> i64 {
    if exponent < 0 {
        fail(format_args!("an int cannot be raised to a negative power: {base} ^ {exponent}"));
    }
    // Only 0, 1 and -1 have powers above 64 that fit, and those depend only on the parity.
    let steps = exponent.min(64 + exponent % 2) as u32;
    let power = base.checked_pow(steps).filter(|&power| bits == 64 || i32::try_from(power).is_ok());
    power.unwrap_or_else(|| does_not_fit(format_args!("{base} ^ {exponent}"), bits))
}

/// Halves go away from zero.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_round_double(number: f64, digits: i64) -> f64 {
    const LARGEST_EXACT_POWER: u64 = 22;
    const ALREADY_WHOLE: f64 = (1u64 << 52) as f64;
    if digits.unsigned_abs() > LARGEST_EXACT_POWER {
        return round_through_text(number, digits);
    }
    let scale = 10f64.powi(digits.unsigned_abs() as i32);
    let (scaled, lost) = if digits >= 0 {
        (number * scale, libm::fma(number, scale, -(number * scale)))
    } else {
        (number / scale, libm::fma(-(number / scale), scale, number))
    };
    if scaled.is_nan() || scaled.abs() >= ALREADY_WHOLE {
        return number;
    }
    // Scaling may itself have rounded a number just under a half up to it.
    let is_false_half = scaled.fract().abs() == 0.5 && lost * scaled < 0.0;
    let whole = if is_false_half { scaled.trunc() } else { libm::round(scaled) };
    if digits >= 0 { whole / scale } else { whole * scale }
}

fn round_through_text(number: f64, digits: i64) -> f64 {
    let exponent =
        format!("{number:e}").split_once('e').and_then(|(_, power)| power.parse::<i64>().ok());
    let Some(exponent) = exponent else { return number };
    let text = match exponent.saturating_add(digits) {
        17.. => return number,
        kept @ 0.. => format!("{number:.*e}", kept as usize),
        -1 if format!("{:e}", number.abs()).as_str() >= "5" => format!("1e{}", -digits),
        _ => "0".into(),
    };
    text.parse().map_or(number, |rounded: f64| rounded.copysign(number))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_round_long(number: i64, digits: i64) -> i64 {
    let unit = 10i128.pow(digits.clamp(-20, 0).unsigned_abs() as u32);
    let rounded = (i128::from(number) + i128::from(number.signum()) * (unit / 2)) / unit * unit;
    rounded.try_into().unwrap_or_else(|_| does_not_fit(rounded, 64))
}

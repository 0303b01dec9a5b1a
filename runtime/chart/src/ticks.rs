//! Round numbers for an axis, and how they are written.

use crate::draw::SMALL;

pub struct Tick {
    pub place: f64,
    pub label: String,
}

/// The width of the widest label, up to `limit`.
pub fn widest(ticks: &[Tick], limit: f64) -> f64 {
    ticks.iter().map(|tick| SMALL.width(&tick.label)).fold(0.0, f64::max).min(limit)
}

pub fn power_of_ten(exponent: f64) -> f64 {
    libm::pow(10.0, exponent)
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = power_of_ten(libm::log10(least).floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
    steps.find(|&step| step >= least * (1.0 - 1e-9)).unwrap_or(10.0 * power)
}

pub fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let (first, last) = ((low / step - 1e-9).ceil() as i64, (high / step + 1e-9).floor() as i64);
    (first..=last).map(move |index| index as f64 * step)
}

/// Ticks at least `least` apart.
pub fn linear(low: f64, high: f64, least: f64) -> Vec<Tick> {
    let (step, largest) = (round_step(least), low.abs().max(high.abs()));
    let tick = |place| Tick { place, label: written(place, step, largest) };
    multiples(low, high, step).map(tick).collect()
}

/// As `linear`, where the arguments and the places are logarithms.
pub fn logarithmic(low: f64, high: f64, least: f64) -> Vec<Tick> {
    if high - low < 1.0 {
        // The ticks are closest at the top.
        let top = power_of_ten(high);
        let ticks = linear(power_of_ten(low), top, (top - power_of_ten(high - least)) * 0.7);
        return ticks
            .into_iter()
            .map(|tick| Tick { place: libm::log10(tick.place), ..tick })
            .collect();
    }
    let digits: &[f64] = if least <= 0.35 || high - low < 2.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let is_plain = low > -6.0 && high < 10.0;
    let mut ticks = Vec::new();
    for exponent in multiples(low.floor(), high, round_step(least.max(1.0))) {
        for digit in digits {
            let (place, power) = (exponent + libm::log10(*digit), power_of_ten(exponent));
            if (low - 1e-9..=high + 1e-9).contains(&place) {
                let label = match is_plain {
                    true => written(digit * power, power, power_of_ten(high).max(1e-5)),
                    false => format!("{digit}e{exponent}").replace('-', "−"),
                };
                ticks.push(Tick { place, label });
            }
        }
    }
    ticks
}

/// A number with the digits that tell multiples of `step` apart, in the style that suits `largest`.
pub fn written(value: f64, step: f64, largest: f64) -> String {
    let exponent = |number: f64| (libm::log10(number) + 1e-9).floor();
    let size = value.abs();
    let text = if (1e-5..1e12).contains(&largest) {
        let mut text = format!("{size:.*}", -exponent(step) as usize);
        // Four digits stay together, since they are often years.
        if largest >= 1e4 {
            let whole = text.find('.').unwrap_or(text.len());
            (1..whole).rev().skip(2).step_by(3).for_each(|place| text.insert(place, ','));
        }
        text
    } else if size == 0.0 {
        "0".into()
    } else {
        format!("{size:.*e}", (exponent(size) - exponent(step)) as usize).replace('-', "−")
    };
    let is_negative = value < 0.0 && text.contains(|digit| ('1'..='9').contains(&digit));
    if is_negative { format!("−{text}") } else { text }
}

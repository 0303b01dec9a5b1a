//! The standard normal distribution.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use libm::{erf, erfc, exp, log};

use crate::Error;

/// The chance of a value below `x`.
pub fn normal_cdf(x: f64) -> f64 {
    erfc(-x * FRAC_1_SQRT_2) / 2.0
}

/// The value with a chance `p` of one below it.
pub fn normal_quantile(p: f64) -> Result<f64, Error> {
    if p.is_nan() {
        return Ok(p);
    }
    if !(0.0..=1.0).contains(&p) {
        return Err(Error(quintet_statistics::bad_quantile(p)));
    }
    Ok(if p > 0.5 { -lower_quantile(1.0 - p) } else { lower_quantile(p) })
}

fn lower_quantile(p: f64) -> f64 {
    if p == 0.0 {
        return f64::NEG_INFINITY;
    }
    let is_central = p > 0.25;
    let mut x = if is_central {
        (p - 0.5) * TAU.sqrt()
    } else {
        // Hastings's approximation, which is good to three decimals.
        let t = (-2.0 * log(p)).sqrt();
        (2.515517 + t * (0.802853 + t * 0.010328))
            / (1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308)))
            - t
    };
    // Each step of Halley's method triples the digits.
    for _ in 0..3 {
        let excess =
            if is_central { erf(x * FRAC_1_SQRT_2) / 2.0 - (p - 0.5) } else { normal_cdf(x) - p };
        let step = excess / exp(-x * x / 2.0) * TAU.sqrt();
        x -= step / (1.0 + x * step / 2.0);
    }
    x
}

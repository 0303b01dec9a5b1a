//! Pixels whose colour is weighted by their opacity, so that mixing them lets no hidden colour show.

/// Red, green and blue times opacity, and opacity. Each is from 0 to 255.
pub type Mix = [f32; 4];

#[inline]
pub fn premultiply(pixel: &[u8]) -> Mix {
    let opacity = pixel.get(3).map_or(255.0, |&opacity| f32::from(opacity));
    let weighted = |channel: usize| f32::from(pixel[channel]) * (opacity * (1.0 / 255.0));
    [weighted(0), weighted(1), weighted(2), opacity]
}

#[inline]
pub fn add(total: &mut Mix, part: Mix, weight: f32) {
    *total = std::array::from_fn(|channel| total[channel] + part[channel] * weight);
}

/// The cast clamps.
#[inline]
pub fn level(value: f32) -> u8 {
    (value + 0.5) as u8
}

/// Without an opacity channel to hold it, transparency shows as black.
#[inline]
pub fn store(mix: Mix, pixel: &mut [u8]) {
    let mut factor = 1.0;
    if let Some(opacity) = pixel.get_mut(3) {
        *opacity = level(mix[3]);
        factor = if *opacity == 0 { 0.0 } else { 255.0 / mix[3] };
    }
    (0..3).for_each(|channel| pixel[channel] = level(mix[channel] * factor));
}

//! The colours, chosen so that colour-blind readers can tell them apart.

#[derive(Clone, Copy, PartialEq)]
pub struct Color(pub u32);

pub const WHITE: Color = Color(0xffffff);
pub const INK: Color = Color(0x222222);
pub const MUTED: Color = Color(0x555555);
pub const RULE: Color = Color(0x888888);
pub const GRID: Color = Color(0xe6e6e6);
/// For the groups that the palette has no room for.
pub const OTHER: Color = Color(0xbbbbbb);

/// Six of Okabe and Ito's colours, three of Paul Tol's, and black.
pub const PALETTE: [u32; 10] = [
    0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0x332288, 0x999933, 0x882255,
    0x000000,
];

/// Viridis.
pub const SEQUENTIAL: &[u32] =
    &[0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];
/// ColorBrewer's blue to red.
pub const DIVERGING: &[u32] =
    &[0x2166ac, 0x67a9cf, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xef8a62, 0xb2182b];

impl Color {
    pub fn channels(self) -> [u8; 3] {
        let [_, channels @ ..] = self.0.to_be_bytes();
        channels
    }

    pub fn with_opacity(self, opacity: u8) -> [u8; 4] {
        (self.0 << 8 | u32::from(opacity)).to_be_bytes()
    }

    pub fn towards(self, other: Color, share: f64) -> Color {
        let pairs = self.channels().into_iter().zip(other.channels());
        Color(pairs.fold(0, |mixed, (from, to)| {
            mixed << 8 | (f64::from(from) * (1.0 - share) + f64::from(to) * share).round() as u32
        }))
    }

    /// The colour that share of the way along a ramp.
    pub fn along(ramp: &[u32], share: f64) -> Color {
        let place = share.clamp(0.0, 1.0) * (ramp.len() - 1) as f64;
        Color(ramp[place as usize]).towards(Color(ramp[place.ceil() as usize]), place.fract())
    }

    /// A colour for text on top of this one.
    pub fn contrasting(self) -> Color {
        let [red, green, blue] = self.channels().map(f64::from);
        if 0.299 * red + 0.587 * green + 0.114 * blue > 135.0 { INK } else { WHITE }
    }
}

//! The element types that statistics are taken of.

/// An `i32`, `i64`, `f32` or `f64`.
pub trait Number: Copy + PartialOrd + Element {}

impl<T: Copy + PartialOrd + Element> Number for T {}

/// What the algorithms need of a number. It is not exported, so no other type can be a `Number`.
pub trait Element: Copy + Sync {
    const IS_INTEGER: bool;

    fn to_double(self) -> f64;

    /// An integer that sorts as the number does, NaN aside. An integer is its own key.
    fn key(self) -> i64;

    fn from_key(key: i64) -> Self;

    fn is_nan(self) -> bool {
        !Self::IS_INTEGER && self.to_double().is_nan()
    }
}

macro_rules! integer {
    ($type:ty) => {
        impl Element for $type {
            const IS_INTEGER: bool = true;

            #[inline]
            fn to_double(self) -> f64 {
                self as f64
            }

            #[inline]
            fn key(self) -> i64 {
                self.into()
            }

            #[inline]
            fn from_key(key: i64) -> Self {
                key as Self
            }
        }
    };
}

macro_rules! float {
    ($type:ty) => {
        impl Element for $type {
            const IS_INTEGER: bool = false;

            #[inline]
            fn to_double(self) -> f64 {
                self.into()
            }

            #[inline]
            fn key(self) -> i64 {
                // Adding zero gives both zeros one key.
                flip_negatives((self.to_double() + 0.0).to_bits() as i64)
            }

            #[inline]
            fn from_key(key: i64) -> Self {
                f64::from_bits(flip_negatives(key) as u64) as Self
            }
        }
    };
}

integer!(i32);
integer!(i64);
float!(f32);
float!(f64);

/// Converts between sign-and-magnitude order and two's complement order, in either direction.
#[inline]
fn flip_negatives(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}

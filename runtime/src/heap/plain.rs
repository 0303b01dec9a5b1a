//! The element types that the runtime can view as a slice, and its own descriptors.

use quintet_abi::{Descriptor, Kind, StaticText};

use crate::value::Value;

const fn scalar<T>(kind: Kind) -> Descriptor {
    Descriptor {
        kind,
        size: size_of::<T>(),
        rank: 0,
        element: None,
        name: StaticText::EMPTY,
        fields: None,
    }
}

pub static TEXT: Descriptor = scalar::<super::Text>(Kind::Text);
pub static TABLE: Descriptor = scalar::<super::Shared<quintet_table::Table>>(Kind::Table);
pub static ANY: Descriptor = scalar::<Value>(Kind::Any);

/// A type that owns nothing.
///
/// # Safety
/// `DESCRIPTOR` must describe its layout, and all-zero bytes must be a value of it.
pub unsafe trait Plain: Copy + Default + 'static {
    const DESCRIPTOR: &'static Descriptor;
}

/// An element that may be none, laid out as compiled code has it.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Maybe<T> {
    value: T,
    present: bool,
}

impl<T: Default> From<Option<T>> for Maybe<T> {
    fn from(option: Option<T>) -> Self {
        Self { present: option.is_some(), value: option.unwrap_or_default() }
    }
}

impl<T> Maybe<T> {
    pub fn get(self) -> Option<T> {
        self.present.then_some(self.value)
    }
}

macro_rules! plain {
    ($($element:ty => $kind:ident),*) => {$(
        // SAFETY: the kind names this very type, and zero is one of its values.
        unsafe impl Plain for $element {
            const DESCRIPTOR: &'static Descriptor = &scalar::<Self>(Kind::$kind);
        }
    )*};
}

plain!(bool => Bool, i32 => Int, i64 => Long, f32 => Float, f64 => Double);

// SAFETY: this is the layout of `Kind::Optional`, and zero bytes are none.
unsafe impl<T: Plain> Plain for Maybe<T> {
    const DESCRIPTOR: &'static Descriptor =
        &Descriptor { element: Some(T::DESCRIPTOR), ..scalar::<Self>(Kind::Optional) };
}

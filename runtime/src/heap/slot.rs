//! Reading, writing and counting a value in raw memory, guided by its descriptor.
//!
//! A slot is `descriptor.size` aligned bytes that hold a value of that type, or all zeros.

use std::mem::ManuallyDrop;

use quintet_abi::{Descriptor, FIRST_HEAP_KIND, Field, Kind};

use super::{Array, Shared, Text};
use crate::value::{Record, Value};

pub fn fields(record: &Descriptor) -> impl Iterator<Item = &'static Field> {
    std::iter::successors(record.fields, |field| field.next)
}

/// What an array or an optional holds.
pub fn element(container: &Descriptor) -> &'static Descriptor {
    container.element.unwrap_or(&super::ANY)
}

/// What an optional holds, or else the type itself.
pub fn without_none(descriptor: &'static Descriptor) -> &'static Descriptor {
    if descriptor.kind == Kind::Optional { element(descriptor) } else { descriptor }
}

pub fn same_layout(left: &Descriptor, right: &Descriptor) -> bool {
    let same_field = |left: &Field, right: &Field| {
        left.name.as_str() == right.name.as_str() && same_layout(left.descriptor, right.descriptor)
    };
    std::ptr::eq(left, right)
        || (left.kind, left.rank, left.name.as_str())
            == (right.kind, right.rank, right.name.as_str())
            && left.element.zip(right.element).is_none_or(|(left, right)| same_layout(left, right))
            && fields(left).count() == fields(right).count()
            && fields(left).zip(fields(right)).all(|(left, right)| same_field(left, right))
}

pub fn owns_heap(descriptor: &Descriptor) -> bool {
    match descriptor.kind {
        Kind::Optional => owns_heap(element(descriptor)),
        Kind::Record => fields(descriptor).any(|field| owns_heap(field.descriptor)),
        Kind::Any => true,
        kind => kind as u64 >= FIRST_HEAP_KIND as u64,
    }
}

/// A copy of the slot's value.
///
/// # Safety
/// `slot` must be a slot of this type.
pub unsafe fn read(descriptor: &Descriptor, slot: *const u8) -> Value {
    unsafe fn handle<T: Clone>(slot: *const u8, wrap: fn(T) -> Value) -> Value {
        // SAFETY: a handle is a pointer, so its `Option` is the same pointer or null.
        unsafe { &*slot.cast::<Option<T>>() }.clone().map_or(Value::None, wrap)
    }
    // SAFETY: each arm reads the type that the descriptor names.
    unsafe {
        match descriptor.kind {
            Kind::None => Value::None,
            Kind::Bool => Value::Bool(slot.cast::<bool>().read()),
            Kind::Char => Value::Char(slot.cast::<char>().read()),
            Kind::Int => Value::Long(slot.cast::<i32>().read().into()),
            Kind::Long => Value::Long(slot.cast::<i64>().read()),
            Kind::Float => Value::Float(slot.cast::<f32>().read()),
            Kind::Double => Value::Double(slot.cast::<f64>().read()),
            Kind::Optional if slot.add(element(descriptor).size).read() == 0 => Value::None,
            Kind::Optional => read(element(descriptor), slot),
            Kind::Any => (*slot.cast::<Value>()).clone(),
            Kind::Text => handle(slot, Value::Text),
            Kind::Array => handle(slot, Value::Array),
            Kind::Tuple => handle(slot, Value::Tuple),
            Kind::Column => handle(slot, Value::Column),
            Kind::Table => handle(slot, Value::Table),
            Kind::Handle => handle(slot, Value::Handle),
            Kind::Map => handle(slot, Value::Map),
            Kind::Record => {
                let read_field = |field: &Field| {
                    (field.name.as_str().into(), read(field.descriptor, slot.add(field.offset)))
                };
                Value::Record(Shared::new(Record {
                    name: descriptor.name.as_str(),
                    fields: fields(descriptor).map(read_field).collect(),
                }))
            }
        }
    }
}

/// Converts the value to this type, or stops the program, and puts it in the slot.
///
/// # Safety
/// `slot` must have room for this type. What it held is not released.
pub unsafe fn write(descriptor: &'static Descriptor, slot: *mut u8, value: Value) {
    // SAFETY: each arm writes the type that the descriptor names.
    unsafe {
        match descriptor.kind {
            Kind::None => value.unfit("nothing"),
            Kind::Bool => slot.cast::<bool>().write(value.to_bool()),
            Kind::Char => slot.cast::<char>().write(value.to_char()),
            Kind::Int => slot.cast::<i32>().write(value.to_int()),
            Kind::Long => slot.cast::<i64>().write(value.to_long()),
            Kind::Float => slot.cast::<f32>().write(value.to_double() as f32),
            Kind::Double => slot.cast::<f64>().write(value.to_double()),
            Kind::Optional if matches!(value, Value::None) => slot.write_bytes(0, descriptor.size),
            Kind::Optional => {
                write(element(descriptor), slot, value);
                slot.add(element(descriptor).size).write(1);
            }
            Kind::Any => slot.cast::<Value>().write(value),
            Kind::Text => slot.cast::<Text>().write(value.into_text()),
            Kind::Array | Kind::Tuple => {
                slot.cast::<Array>().write(value.into_array(element(descriptor), descriptor.rank));
            }
            Kind::Column => slot.cast::<Shared<quintet_table::Column>>().write(value.into_column()),
            Kind::Table => slot.cast::<Shared<quintet_table::Table>>().write(value.into_table()),
            Kind::Handle => {
                slot.cast::<Shared<crate::value::handle::Handle>>().write(value.into_handle())
            }
            Kind::Map => slot.cast::<Shared<crate::value::map::Map>>().write(value.into_map()),
            Kind::Record => {
                let record = value.into_record();
                for field in fields(descriptor) {
                    let content = record.field(field.name.as_str()).clone();
                    write(field.descriptor, slot.add(field.offset), content);
                }
            }
        }
    }
}

/// Calls `visit` with each handle in the slot, as a value that does not own it.
unsafe fn visit_handles(descriptor: &Descriptor, slot: *const u8, visit: fn(ManuallyDrop<Value>)) {
    unsafe fn handle<T>(slot: *const u8, wrap: fn(T) -> Value) -> Value {
        // SAFETY: as in `read`.
        unsafe { slot.cast::<Option<T>>().read() }.map_or(Value::None, wrap)
    }
    // SAFETY: each arm reads the type that the descriptor names; an absent optional is all zeros.
    let value = unsafe {
        match descriptor.kind {
            Kind::Optional => return visit_handles(element(descriptor), slot, visit),
            Kind::Record => {
                return fields(descriptor).for_each(|field| {
                    visit_handles(field.descriptor, slot.add(field.offset), visit)
                });
            }
            Kind::Any => slot.cast::<Value>().read(),
            Kind::Text => handle(slot, Value::Text),
            Kind::Array | Kind::Tuple => handle(slot, Value::Array),
            Kind::Column => handle(slot, Value::Column),
            Kind::Table => handle(slot, Value::Table),
            Kind::Handle => handle(slot, Value::Handle),
            Kind::Map => handle(slot, Value::Map),
            _ => return,
        }
    };
    visit(ManuallyDrop::new(value));
}

/// Counts one more owner of what the slot holds, after its bytes were copied.
///
/// # Safety
/// `slot` must be a slot of this type.
pub unsafe fn retain(descriptor: &Descriptor, slot: *const u8) {
    // SAFETY: the caller's promise.
    unsafe { visit_handles(descriptor, slot, |value| std::mem::forget(Value::clone(&value))) }
}

/// Gives up what the slot holds.
///
/// # Safety
/// `slot` must be a slot of this type, and is not read again before it is written.
pub unsafe fn release(descriptor: &Descriptor, slot: *const u8) {
    // SAFETY: the caller's promise.
    unsafe { visit_handles(descriptor, slot, |value| drop(ManuallyDrop::into_inner(value))) }
}

//! Data in the executable: strings, places in the source, and descriptors of types.

use inkwell::module::Linkage;
use inkwell::values::{BasicValue, BasicValueEnum, PointerValue};
use quintet_abi::IMMORTAL;
use quintet_frontend::ir::{FunctionId, Operand, Type};
use quintet_frontend::source::Span;

use super::Generator;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Text(String),
    Bytes(String),
    Descriptor(Type),
    Functions(Vec<FunctionId>),
}

impl<'ctx> Generator<'_, 'ctx> {
    pub(super) fn add_data(
        &self,
        value: impl BasicValue<'ctx>,
        is_constant: bool,
    ) -> PointerValue<'ctx> {
        let value = value.as_basic_value_enum();
        let global = self.module.add_global(value.get_type(), None, "");
        global.set_initializer(&value);
        global.set_linkage(Linkage::Private);
        global.set_constant(is_constant);
        global.set_unnamed_addr(is_constant);
        global.as_pointer_value()
    }

    pub(super) fn interned(
        &self,
        key: Key,
        make: impl FnOnce() -> PointerValue<'ctx>,
    ) -> PointerValue<'ctx> {
        let known = self.constants.borrow().get(&key).copied();
        known.unwrap_or_else(|| {
            let made = make();
            self.constants.borrow_mut().insert(key, made);
            made
        })
    }

    pub(super) fn structure(&self, fields: &[BasicValueEnum<'ctx>]) -> PointerValue<'ctx> {
        self.add_data(self.context.const_struct(fields, false), true)
    }

    /// An operand that is not a local.
    pub(super) fn constant(&self, operand: &Operand) -> Option<BasicValueEnum<'ctx>> {
        let context = self.context;
        Some(match operand {
            Operand::Local(_) => return None,
            Operand::Bool(truth) => context.i8_type().const_int(u64::from(*truth), false).into(),
            Operand::Char(character) => {
                context.i32_type().const_int(u64::from(*character), false).into()
            }
            Operand::Int(number) => context.i32_type().const_int(*number as u64, true).into(),
            Operand::Long(number) => self.long(*number).into(),
            Operand::Float(number) => context.f32_type().const_float(f64::from(*number)).into(),
            Operand::Double(number) => context.f64_type().const_float(*number).into(),
            Operand::Text(text) => self.text(text).into(),
            Operand::Zero(type_) => self.llvm_type(type_).const_zero(),
        })
    }

    /// A string as the runtime has them: a `TextHeader`, then the bytes. Its count is written.
    pub(super) fn text(&self, text: &str) -> PointerValue<'ctx> {
        self.interned(Key::Text(text.to_owned()), || {
            let header = [IMMORTAL, text.len(), text.chars().count(), text.len(), 0];
            let mut fields: Vec<BasicValueEnum> = header.map(|word| self.long(word).into()).into();
            fields.push(self.context.const_string(text.as_bytes(), false).into());
            self.add_data(self.context.const_struct(&fields, false), false)
        })
    }

    /// Ended by a zero byte.
    fn bytes(&self, text: &str) -> PointerValue<'ctx> {
        self.interned(Key::Bytes(text.to_owned()), || {
            self.add_data(self.context.const_string(text.as_bytes(), true), true)
        })
    }

    /// A `StaticText`.
    pub(super) fn static_text(&self, text: &str) -> BasicValueEnum<'ctx> {
        self.context
            .const_struct(&[self.bytes(text).into(), self.long(text.len()).into()], false)
            .into()
    }

    pub(super) fn site(&self, span: Span) -> PointerValue<'ctx> {
        self.bytes(&self.sources.built_place(span))
    }

    /// A `Descriptor`.
    pub(super) fn descriptor(&self, type_: &Type) -> PointerValue<'ctx> {
        self.interned(Key::Descriptor(type_.clone()), || {
            let (null, llvm_type) = (self.pointer_type().const_null(), self.llvm_type(type_));
            let element = match type_ {
                Type::Optional(inner) => self.descriptor(inner),
                Type::Array(array) => self.descriptor(&array.element),
                _ => null,
            };
            let (mut name, mut fields) = (None, null);
            if let Type::Record(record) = type_ {
                name = record.name.as_deref();
                for (index, (name, field)) in record.fields.iter().enumerate().rev() {
                    let offset =
                        self.layout.offset_of_element(&llvm_type.into_struct_type(), index as u32);
                    let offset = self.long(offset.unwrap_or_default());
                    fields = self.structure(&[
                        self.static_text(name),
                        offset.into(),
                        self.descriptor(field).into(),
                        fields.into(),
                    ]);
                }
            }
            self.structure(&[
                self.long(type_.kind() as i64).into(),
                self.long(self.layout.get_abi_size(&llvm_type)).into(),
                self.long(type_.as_array().map_or(0, |array| array.rank)).into(),
                element.into(),
                self.static_text(name.unwrap_or_default()),
                fields.into(),
            ])
        })
    }
}

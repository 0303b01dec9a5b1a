//! The small steps that every other module builds on: memory, calls and branches.

use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::intrinsics::Intrinsic;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{
    BasicMetadataValueEnum, BasicValue, BasicValueEnum, FunctionValue, InstructionValue, IntValue,
    PointerValue,
};
use quintet_frontend::ir::Type;

use super::{Built, Emitter, Generator};

/// The kinds of memory that never overlap, so that a store to one leaves the others in registers.
#[derive(Clone, Copy)]
pub enum Memory<'a> {
    Count,
    /// A length or a size along an axis.
    Size,
    Element(&'a Type),
    Global,
}

impl<'a, 'ctx> Emitter<'a, 'ctx> {
    pub(super) fn new(generator: &'a Generator<'a, 'ctx>, function: FunctionValue<'ctx>) -> Self {
        let context = generator.context;
        let emitter = Self { generator, context, builder: context.create_builder(), function };
        emitter.builder.position_at_end(emitter.new_block());
        emitter
    }

    pub(super) fn new_block(&self) -> BasicBlock<'ctx> {
        self.context.append_basic_block(self.function, "")
    }

    /// Room in the frame. It is made at the entry, so that a loop does not grow the stack.
    pub(super) fn stack_slot(&self, type_: BasicTypeEnum<'ctx>) -> Built<PointerValue<'ctx>> {
        let builder = self.context.create_builder();
        let entry = self.function.get_first_basic_block().expect("`new` adds a block");
        match entry.get_first_instruction() {
            Some(first) => builder.position_before(&first),
            None => builder.position_at_end(entry),
        }
        builder.build_alloca(type_, "")
    }

    /// The address of a copy of a value.
    pub(super) fn spill(&self, value: BasicValueEnum<'ctx>) -> Built<PointerValue<'ctx>> {
        let slot = self.stack_slot(value.get_type())?;
        self.builder.build_store(slot, value)?;
        Ok(slot)
    }

    pub(super) fn offset(
        &self,
        base: PointerValue<'ctx>,
        type_: BasicTypeEnum<'ctx>,
        index: IntValue<'ctx>,
    ) -> Built<PointerValue<'ctx>> {
        // SAFETY: one index into a sized type is always a well-formed instruction.
        unsafe { self.builder.build_in_bounds_gep(type_, base, &[index], "") }
    }

    pub(super) fn byte_offset(
        &self,
        base: PointerValue<'ctx>,
        bytes: usize,
    ) -> Built<PointerValue<'ctx>> {
        self.offset(base, self.context.i8_type().into(), self.generator.long(bytes))
    }

    pub(super) fn load(
        &self,
        type_: &Type,
        address: PointerValue<'ctx>,
        memory: Memory,
    ) -> Built<BasicValueEnum<'ctx>> {
        let value = self.builder.build_load(self.generator.llvm_type(type_), address, "")?;
        self.mark(value.as_instruction_value(), memory);
        Ok(value)
    }

    pub(super) fn store(
        &self,
        address: PointerValue<'ctx>,
        value: impl BasicValue<'ctx>,
        memory: Memory,
    ) -> Built<()> {
        self.mark(Some(self.builder.build_store(address, value)?), memory);
        Ok(())
    }

    pub(super) fn mark(&self, access: Option<InstructionValue<'ctx>>, memory: Memory) {
        let name = match memory {
            Memory::Count => "count".into(),
            Memory::Size => "size".into(),
            Memory::Global => "global".into(),
            // A pointer may be seen as several types, such as an array and a tuple.
            Memory::Element(type_) if type_.is_counted() => "counted element".into(),
            Memory::Element(type_) => format!("{type_} element"),
        };
        let context = self.context;
        let zero = context.i64_type().const_zero().into();
        let root = context.metadata_node(&[context.metadata_string("memory").into()]);
        let kind =
            context.metadata_node(&[context.metadata_string(&name).into(), root.into(), zero]);
        let tag = context.metadata_node(&[kind.into(), kind.into(), zero]);
        if let Some(access) = access {
            access.set_metadata(tag, context.get_kind_id("tbaa")).expect("a tag is a node");
        }
    }

    pub(super) fn is_true(&self, truth: IntValue<'ctx>) -> Built<IntValue<'ctx>> {
        self.builder.build_int_compare(IntPredicate::NE, truth, truth.get_type().const_zero(), "")
    }

    pub(super) fn to_bool(&self, bit: IntValue<'ctx>) -> Built<BasicValueEnum<'ctx>> {
        Ok(self.builder.build_int_z_extend(bit, self.context.i8_type(), "")?.into())
    }

    pub(super) fn field(
        &self,
        aggregate: BasicValueEnum<'ctx>,
        index: usize,
    ) -> Built<BasicValueEnum<'ctx>> {
        self.builder.build_extract_value(aggregate.into_struct_value(), index as u32, "")
    }

    pub(super) fn with_field(
        &self,
        aggregate: BasicValueEnum<'ctx>,
        index: usize,
        value: impl BasicValue<'ctx>,
    ) -> Built<BasicValueEnum<'ctx>> {
        Ok(self
            .builder
            .build_insert_value(aggregate.into_struct_value(), value, index as u32, "")?
            .as_basic_value_enum())
    }

    /// Calls an LLVM intrinsic that is overloaded on its first argument's type.
    pub(super) fn intrinsic(
        &self,
        name: &str,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> Built<BasicValueEnum<'ctx>> {
        let intrinsic = self.declare_intrinsic(name, &[arguments[0].get_type()]);
        Ok(self.call(intrinsic, arguments)?.expect("it has a result"))
    }

    pub(super) fn declare_intrinsic(
        &self,
        name: &str,
        types: &[BasicTypeEnum<'ctx>],
    ) -> FunctionValue<'ctx> {
        let found = Intrinsic::find(name).expect("LLVM has this intrinsic");
        found.get_declaration(&self.generator.module, types).expect("it has such an overload")
    }

    pub(super) fn call(
        &self,
        function: FunctionValue<'ctx>,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> Built<Option<BasicValueEnum<'ctx>>> {
        let arguments: Vec<BasicMetadataValueEnum> =
            arguments.iter().map(|&argument| argument.into()).collect();
        Ok(self.builder.build_call(function, &arguments, "")?.try_as_basic_value().basic())
    }

    /// Emits `if condition { then } else { otherwise }` on a single bit.
    pub(super) fn either(
        &self,
        condition: IntValue<'ctx>,
        then: impl FnOnce() -> Built<()>,
        otherwise: impl FnOnce() -> Built<()>,
    ) -> Built<()> {
        let [first, second, after] = [(); 3].map(|()| self.new_block());
        self.builder.build_conditional_branch(condition, first, second)?;
        self.builder.position_at_end(first);
        then()?;
        self.builder.build_unconditional_branch(after)?;
        self.builder.position_at_end(second);
        otherwise()?;
        self.continue_at(after)
    }

    pub(super) fn is_zero(&self, value: IntValue<'ctx>) -> Built<IntValue<'ctx>> {
        self.builder.build_int_compare(IntPredicate::EQ, value, value.get_type().const_zero(), "")
    }

    pub(super) fn when(
        &self,
        condition: IntValue<'ctx>,
        then: impl FnOnce() -> Built<()>,
    ) -> Built<()> {
        self.either(condition, then, || Ok(()))
    }

    /// As `when`, for a condition that seldom holds.
    pub(super) fn rarely(
        &self,
        condition: IntValue<'ctx>,
        then: impl FnOnce() -> Built<()>,
    ) -> Built<()> {
        let hinted = self.intrinsic(
            "llvm.expect",
            &[condition.into(), self.context.bool_type().const_zero().into()],
        )?;
        self.when(hinted.into_int_value(), then)
    }

    pub(super) fn continue_at(&self, block: BasicBlock<'ctx>) -> Built<()> {
        self.builder.build_unconditional_branch(block)?;
        self.builder.position_at_end(block);
        Ok(())
    }
}

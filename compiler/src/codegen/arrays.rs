//! Arrays: their sizes, their elements and making them.

use std::mem::offset_of;

use inkwell::IntPredicate;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, BasicValueEnum, IntValue, PointerValue};
use quintet_abi::{ArrayHeader, MAXIMUM_RANK, TextHeader};
use quintet_frontend::ir::{ArrayType, Indexing, LibCall, Type, Variable};
use quintet_frontend::source::Span;

use super::Built;
use super::control::Body;
use super::counting::Change;
use super::emitter::Memory;

fn array_type(type_: &Type) -> &ArrayType {
    type_.as_array().expect("the verifier has seen that this is an array")
}

impl<'ctx> Body<'_, 'ctx> {
    fn size_at(&self, object: BasicValueEnum<'ctx>, offset: usize) -> Built<IntValue<'ctx>> {
        let size = self.load(
            &Type::Long,
            self.byte_offset(object.into_pointer_value(), offset)?,
            Memory::Size,
        )?;
        // Knowing that a size is not negative lets a loop's own test stand for the bounds test.
        let range = self
            .context
            .metadata_node(&[self.generator.long(0).into(), self.generator.long(i64::MIN).into()]);
        if let Some(load) = size.as_instruction_value() {
            load.set_metadata(range, self.context.get_kind_id("range")).expect("a range is a node");
        }
        Ok(size.into_int_value())
    }

    pub(super) fn length(
        &self,
        object: BasicValueEnum<'ctx>,
        type_: &Type,
    ) -> Built<IntValue<'ctx>> {
        let is_text = *type_ == Type::Text;
        self.size_at(
            object,
            if is_text {
                offset_of!(TextHeader, characters)
            } else {
                offset_of!(ArrayHeader, length)
            },
        )
    }

    pub(super) fn extent(
        &self,
        array: BasicValueEnum<'ctx>,
        type_: &Type,
        axis: usize,
    ) -> Built<IntValue<'ctx>> {
        match array_type(type_).rank {
            1 => self.length(array, type_),
            _ => self.size_at(array, offset_of!(ArrayHeader, shape) + axis * size_of::<usize>()),
        }
    }

    /// Of an array or a buffer.
    pub(super) fn slot(
        &self,
        base: BasicValueEnum<'ctx>,
        type_: &Type,
        position: IntValue<'ctx>,
    ) -> Built<PointerValue<'ctx>> {
        let header = if type_.as_array().is_some() { size_of::<ArrayHeader>() } else { 0 };
        let elements = self.byte_offset(base.into_pointer_value(), header)?;
        let element = type_.element().expect("the verifier has seen that this has elements");
        self.offset(elements, self.generator.llvm_type(&element), position)
    }

    pub(super) fn require_index(
        &self,
        index: IntValue<'ctx>,
        size: IntValue<'ctx>,
        rank: usize,
        axis: usize,
        span: Span,
    ) -> Built<()> {
        let is_outside = self.builder.build_int_compare(IntPredicate::UGE, index, size, "")?;
        let arguments = [index, size, self.generator.long(rank), self.generator.long(axis)];
        self.fail_if(is_outside, LibCall::FailIndex, &arguments.map(Into::into), span)
    }

    fn address(
        &self,
        array: BasicValueEnum<'ctx>,
        type_: &Type,
        indexing: Indexing,
        indices: &[BasicValueEnum<'ctx>],
        span: Span,
    ) -> Built<PointerValue<'ctx>> {
        let mut position = indices[0].into_int_value();
        if indexing == Indexing::Flat {
            return self.slot(array, type_, position);
        }
        // All the sizes are read before any test, so that they can be read before a loop.
        let sizes = (0..indices.len())
            .map(|axis| self.extent(array, type_, axis))
            .collect::<Built<Vec<_>>>()?;
        for (axis, (index, size)) in
            indices.iter().map(|index| index.into_int_value()).zip(sizes).enumerate()
        {
            if indexing == Indexing::Checked {
                self.require_index(index, size, indices.len(), axis, span)?;
            }
            if axis > 0 {
                position = self.builder.build_int_nsw_add(
                    self.builder.build_int_nsw_mul(position, size, "")?,
                    index,
                    "",
                )?;
            }
        }
        self.slot(array, type_, position)
    }

    pub(super) fn element(
        &self,
        array: BasicValueEnum<'ctx>,
        type_: &Type,
        indexing: Indexing,
        indices: &[BasicValueEnum<'ctx>],
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        let element = &array_type(type_).element;
        self.load(
            element,
            self.address(array, type_, indexing, indices, span)?,
            Memory::Element(element),
        )
    }

    /// Stores an element and gives the old one.
    fn exchange_element(
        &self,
        array: Variable,
        indexing: Indexing,
        indices: &[BasicValueEnum<'ctx>],
        new: BasicValueEnum<'ctx>,
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        let type_ = self.type_of_variable(array);
        let element = &array_type(type_).element;
        let address = self.address(self.read(array)?, type_, indexing, indices, span)?;
        let old = self.load(element, address, Memory::Element(element))?;
        self.store(address, new, Memory::Element(element))?;
        Ok(old)
    }

    pub(super) fn store_element(
        &self,
        array: Variable,
        indexing: Indexing,
        operands: &[BasicValueEnum<'ctx>],
        span: Span,
    ) -> Built<()> {
        let (indices, new) = operands.split_at(operands.len() - 1);
        let old = self.exchange_element(array, indexing, indices, new[0], span)?;
        self.change_count(old, &array_type(self.type_of_variable(array)).element, Change::Release)
    }

    pub(super) fn take_element(
        &self,
        array: Variable,
        indices: &[BasicValueEnum<'ctx>],
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        let zero = self
            .generator
            .llvm_type(&array_type(self.type_of_variable(array)).element)
            .const_zero();
        self.exchange_element(array, Indexing::Checked, indices, zero, span)
    }

    pub(super) fn new_array(
        &self,
        type_: &Type,
        sizes: &[BasicValueEnum<'ctx>],
        is_zeroed: bool,
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        let mut arguments = vec![
            self.generator.descriptor(&array_type(type_).element).into(),
            self.context.i8_type().const_int(is_zeroed.into(), false).into(),
            self.generator.long(sizes.len()).into(),
        ];
        let padding = std::iter::repeat(self.generator.long(1).into());
        arguments.extend(sizes.iter().copied().chain(padding).take(MAXIMUM_RANK));
        self.array_from_runtime(LibCall::NewArray, &arguments, span)
    }

    fn array_from_runtime(
        &self,
        call: LibCall,
        arguments: &[BasicValueEnum<'ctx>],
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        self.store_call_site(span)?;
        Ok(self.libcall(call, arguments)?.expect("it gives an array"))
    }

    pub(super) fn array_of(
        &self,
        type_: &Type,
        shape: &[usize],
        elements: &[BasicValueEnum<'ctx>],
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        let sizes: Vec<BasicValueEnum> =
            shape.iter().map(|&size| self.generator.long(size).into()).collect();
        let array = self.new_array(type_, &sizes, false, span)?;
        let element = &array_type(type_).element;
        if let Some((data, data_type)) = self.constant_data(elements) {
            let bytes = self.generator.long(self.generator.layout.get_abi_size(&data_type));
            self.builder.build_memcpy(
                self.slot(array, type_, self.generator.long(0))?,
                1,
                data,
                1,
                bytes,
            )?;
            return Ok(array);
        }
        for (position, &value) in elements.iter().enumerate() {
            self.store(
                self.slot(array, type_, self.generator.long(position))?,
                value,
                Memory::Element(element),
            )?;
        }
        Ok(array)
    }

    /// A long run of constants is copied from data, which compiles far faster than a store each.
    fn constant_data(
        &self,
        elements: &[BasicValueEnum<'ctx>],
    ) -> Option<(PointerValue<'ctx>, BasicTypeEnum<'ctx>)> {
        const FEWEST: usize = 8;
        let is_constant =
            |value: &BasicValueEnum| value.as_instruction_value().is_none() && value.is_const();
        if elements.len() < FEWEST || !elements.iter().all(is_constant) {
            return None;
        }
        // Values of one type lie in a structure just as they do in an array.
        let data = self.context.const_struct(elements, false);
        Some((self.generator.add_data(data, true), data.get_type().into()))
    }

    fn is_shared(&self, array: BasicValueEnum<'ctx>) -> Built<IntValue<'ctx>> {
        let count =
            self.load(&Type::Long, array.into_pointer_value(), Memory::Count)?.into_int_value();
        self.builder.build_int_compare(IntPredicate::NE, count, self.generator.long(1), "")
    }

    pub(super) fn unshare(&self, variable: Variable, span: Span) -> Built<()> {
        let array = self.read(variable)?;
        self.rarely(self.is_shared(array)?, || {
            self.write(variable, self.array_from_runtime(LibCall::Unshare, &[array], span)?)
        })
    }

    pub(super) fn append(
        &self,
        array: BasicValueEnum<'ctx>,
        type_: &Type,
        element: BasicValueEnum<'ctx>,
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        let length = self.length(array, type_)?;
        let capacity = self.size_at(array, offset_of!(ArrayHeader, capacity))?;
        let is_full = self.builder.build_int_compare(IntPredicate::EQ, length, capacity, "")?;
        let result = self.spill(array)?;
        self.rarely(self.builder.build_or(is_full, self.is_shared(array)?, "")?, || {
            self.builder
                .build_store(result, self.array_from_runtime(LibCall::Grow, &[array], span)?)
                .map(drop)
        })?;
        let array = self.builder.build_load(array.get_type(), result, "")?;
        let longer = self.builder.build_int_nsw_add(length, self.generator.long(1), "")?;
        for offset in [offset_of!(ArrayHeader, length), offset_of!(ArrayHeader, shape)] {
            self.store(
                self.byte_offset(array.into_pointer_value(), offset)?,
                longer,
                Memory::Size,
            )?;
        }
        self.store(
            self.slot(array, type_, length)?,
            element,
            Memory::Element(&array_type(type_).element),
        )?;
        Ok(array)
    }

    pub(super) fn require_same_shape(
        &self,
        arrays: [BasicValueEnum<'ctx>; 2],
        type_: &Type,
        span: Span,
    ) -> Built<()> {
        for axis in 0..array_type(type_).rank {
            let [left, right] = arrays.map(|array| self.extent(array, type_, axis));
            let differs = self.builder.build_int_compare(IntPredicate::NE, left?, right?, "")?;
            self.fail_if(differs, LibCall::FailShapes, &arrays, span)?;
        }
        Ok(())
    }
}

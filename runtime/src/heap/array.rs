//! Arrays and matrices: one block that holds a header and the elements, row by row.

use std::alloc::{Layout, alloc, alloc_zeroed, dealloc};
use std::fmt;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr::NonNull;

use quintet_abi::{ArrayHeader, Descriptor, MAXIMUM_RANK};

use super::allocator::{count_objects, out_of_memory};
use super::{Plain, slot};
use crate::value::Value;

/// Prints as `2x3`.
pub struct Shape<'a>(pub &'a [usize]);

impl fmt::Display for Shape<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for (axis, size) in self.0.iter().enumerate() {
            write!(formatter, "{}{size}", if axis == 0 { "" } else { "x" })?;
        }
        Ok(())
    }
}

#[repr(transparent)]
pub struct Array(NonNull<ArrayHeader>);

fn layout(element: &Descriptor, capacity: usize) -> Layout {
    const CACHE_LINE: usize = 64;
    let bytes = capacity as u128 * element.size as u128 + size_of::<ArrayHeader>() as u128;
    // Vector loops want whole cache lines, but aligning a small block costs more than it gains.
    let alignment = if bytes > 1024 { CACHE_LINE } else { align_of::<ArrayHeader>() };
    let layout = usize::try_from(bytes).ok().map(|bytes| Layout::from_size_align(bytes, alignment));
    layout.and_then(Result::ok).unwrap_or_else(|| out_of_memory(bytes))
}

fn length_of(element: &Descriptor, shape: &[usize]) -> usize {
    shape.iter().try_fold(1usize, |length, &size| length.checked_mul(size)).unwrap_or_else(|| {
        out_of_memory(shape.iter().fold(element.size as f64, |bytes, &size| bytes * size as f64))
    })
}

impl Array {
    fn allocate(element: &'static Descriptor, shape: &[usize], spare: usize, zero: bool) -> Self {
        let length = length_of(element, shape);
        let capacity = length.saturating_add(spare);
        let rank = shape.len();
        let mut header = ArrayHeader {
            references: 1,
            element,
            length,
            capacity,
            rank,
            shape: [1; MAXIMUM_RANK],
        };
        header.shape[..rank].copy_from_slice(shape);
        let layout = layout(element, capacity);
        count_objects(1);
        // SAFETY: the layout has room for the header, and the allocator never returns null.
        unsafe {
            let block = if zero { alloc_zeroed(layout) } else { alloc(layout) };
            let block = NonNull::new_unchecked(block).cast();
            block.write(header);
            Self(block)
        }
    }

    pub fn zeroed(element: &'static Descriptor, shape: &[usize]) -> Self {
        Self::allocate(element, shape, 0, true)
    }

    /// # Safety
    /// Every element must be written before it is read.
    pub unsafe fn unfilled(element: &'static Descriptor, shape: &[usize]) -> Self {
        Self::allocate(element, shape, 0, slot::owns_heap(element))
    }

    /// # Safety
    /// `fill` must write every element, or stop the program.
    pub unsafe fn filled_by<T: Plain>(
        shape: &[usize],
        fill: impl FnOnce(&mut [MaybeUninit<T>]),
    ) -> Self {
        let array = Self::allocate(T::DESCRIPTOR, shape, 0, false);
        // SAFETY: the new block has room for that many elements, and nobody else sees it.
        fill(unsafe { std::slice::from_raw_parts_mut(array.slot(0).cast(), array.len()) });
        array
    }

    pub fn from_plain<T: Plain>(shape: &[usize], elements: impl IntoIterator<Item = T>) -> Self {
        let mut elements = elements.into_iter();
        let fill = |slots: &mut [MaybeUninit<T>]| {
            for slot in slots {
                slot.write(elements.next().unwrap_or_default());
            }
        };
        // SAFETY: the loop writes every slot.
        unsafe { Self::filled_by(shape, fill) }
    }

    pub fn from_values(
        element: &'static Descriptor,
        shape: &[usize],
        values: impl IntoIterator<Item = Value>,
    ) -> Self {
        let mut array = Self::zeroed(element, shape);
        values.into_iter().enumerate().for_each(|(index, value)| array.set(index, value));
        array
    }

    fn header(&self) -> &ArrayHeader {
        // SAFETY: this handle keeps the block alive.
        unsafe { self.0.as_ref() }
    }

    fn slot(&self, index: usize) -> *mut u8 {
        self.0.as_ptr().wrapping_add(1).cast::<u8>().wrapping_add(index * self.element().size)
    }

    pub fn element(&self) -> &'static Descriptor {
        self.header().element
    }

    /// The number of elements in all dimensions together.
    pub fn len(&self) -> usize {
        self.header().length
    }

    pub fn shape(&self) -> &[usize] {
        &self.header().shape[..self.header().rank]
    }

    /// The number of elements in each row, which is 1 unless this is a matrix.
    pub fn row_width(&self) -> usize {
        self.shape()[1..].iter().product()
    }

    /// The elements, if they are of this type.
    pub fn as_slice<T: Plain>(&self) -> Option<&[T]> {
        // SAFETY: the descriptor says that the block holds that many `T`.
        slot::same_layout(self.element(), T::DESCRIPTOR)
            .then(|| unsafe { std::slice::from_raw_parts(self.slot(0).cast(), self.len()) })
    }

    pub fn as_mut_slice<T: Plain>(&mut self) -> Option<&mut [T]> {
        self.as_slice::<T>()?;
        self.unshare();
        // SAFETY: as in `as_slice`, and this is now the only handle.
        Some(unsafe { std::slice::from_raw_parts_mut(self.slot(0).cast(), self.len()) })
    }

    pub fn get(&self, index: usize) -> Value {
        assert!(index < self.len());
        // SAFETY: the index is inside the array.
        unsafe { slot::read(self.element(), self.slot(index)) }
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = Value> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn set(&mut self, index: usize, value: Value) {
        assert!(index < self.len());
        self.unshare();
        // SAFETY: the index is inside the array, and this is the only handle.
        unsafe {
            slot::release(self.element(), self.slot(index));
            slot::write(self.element(), self.slot(index), value);
        }
    }

    /// Overwrites `count` elements with a run from an array of the same element type.
    pub fn copy_run(&mut self, to: usize, source: &Array, from: usize, count: usize) {
        let element = self.element();
        assert!(to + count <= self.len() && from + count <= source.len());
        assert!(slot::same_layout(element, source.element()));
        self.unshare();
        // SAFETY: both runs are in bounds and of one type, and an unshared array is not `source`.
        unsafe {
            if slot::owns_heap(element) {
                (from..from + count).for_each(|index| slot::retain(element, source.slot(index)));
                (to..to + count).for_each(|index| slot::release(element, self.slot(index)));
            }
            self.slot(to).copy_from_nonoverlapping(source.slot(from), count * element.size);
        }
    }

    /// Some of an array's elements or a matrix's rows, given this shape.
    pub fn part(&self, rows: Range<usize>, shape: &[usize]) -> Array {
        let width = self.row_width();
        let mut part = Self::zeroed(self.element(), shape);
        part.copy_run(0, self, rows.start * width, rows.len() * width);
        part
    }

    /// An array's element, or a matrix's row.
    pub fn row(&self, position: usize) -> Value {
        match self.shape() {
            [_] => self.get(position),
            [_, inner @ ..] => Value::Array(self.part(position..position + 1, inner)),
            [] => Value::None,
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = Value> {
        (0..self.shape()[0]).map(|position| self.row(position))
    }

    /// A new array of the elements at these positions.
    pub fn gather(&self, shape: &[usize], positions: impl Iterator<Item = usize>) -> Array {
        if let Some(elements) = self.as_slice::<f64>() {
            return Self::from_plain(shape, positions.map(|position| elements[position]));
        }
        let mut result = Self::zeroed(self.element(), shape);
        positions.enumerate().for_each(|(to, from)| result.copy_run(to, self, from, 1));
        result
    }

    fn reallocate(&mut self, spare: usize) {
        let mut copy =
            Self::allocate(self.element(), self.shape(), spare, slot::owns_heap(self.element()));
        copy.copy_run(0, self, 0, self.len());
        *self = copy;
    }

    /// Makes this the only handle, by copying if it is not.
    #[inline]
    pub fn unshare(&mut self) {
        if self.header().references != 1 {
            self.reallocate(0);
        }
    }

    /// Makes this the only handle, with room to append. Doubling keeps a run of appends linear.
    pub fn make_room(&mut self) {
        self.reallocate(self.len().max(4));
    }

    /// Adds to the end of a one-dimensional array.
    pub fn push(&mut self, value: Value) {
        let &ArrayHeader { references, length, capacity, rank, .. } = self.header();
        assert!(rank == 1);
        if references != 1 || length == capacity {
            self.make_room();
        }
        // SAFETY: this is the only handle, and there is room for one more element.
        unsafe {
            slot::write(self.element(), self.slot(length), value);
            let header = self.0.as_mut();
            (header.length, header.shape[0]) = (length + 1, length + 1);
        }
    }

    /// Shortens a one-dimensional array in place, unless it is shared or would mostly be unused.
    pub fn truncate(&mut self, length: usize) -> bool {
        let &ArrayHeader { references, capacity, rank, .. } = self.header();
        if references != 1 || rank != 1 || length > self.len() || length < capacity / 4 {
            return false;
        }
        // SAFETY: this is the only handle, and the released elements are outside it afterwards.
        unsafe {
            if slot::owns_heap(self.element()) {
                (length..self.len())
                    .for_each(|index| slot::release(self.element(), self.slot(index)));
            }
            let header = self.0.as_mut();
            (header.length, header.shape[0]) = (length, length);
        }
        true
    }

    /// Gives the same elements another shape.
    pub fn reshape(&mut self, shape: &[usize]) {
        assert!(length_of(self.element(), shape) == self.len());
        self.unshare();
        let mut sizes = [1; MAXIMUM_RANK];
        sizes[..shape.len()].copy_from_slice(shape);
        // SAFETY: this is the only handle.
        let header = unsafe { self.0.as_mut() };
        (header.rank, header.shape) = (shape.len(), sizes);
    }
}

impl Clone for Array {
    fn clone(&self) -> Self {
        // SAFETY: the block is alive, and no reference to its count is held.
        unsafe { (*self.0.as_ptr()).references += 1 };
        Self(self.0)
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        let header = self.0.as_ptr();
        // SAFETY: only the last handle releases the elements and frees the block.
        unsafe {
            (*header).references -= 1;
            if (*header).references == 0 {
                let element = self.element();
                if slot::owns_heap(element) {
                    (0..self.len()).for_each(|index| slot::release(element, self.slot(index)));
                }
                count_objects(-1);
                dealloc(header.cast(), layout(element, (*header).capacity));
            }
        }
    }
}

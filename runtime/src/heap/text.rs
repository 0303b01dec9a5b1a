//! Strings: UTF-8 in one block with its header, indexed by character.

use std::alloc::{Layout, alloc, dealloc};
use std::ops::Deref;
use std::ptr::NonNull;

use quintet_abi::{IMMORTAL, TextHeader};

use super::allocator::{count_objects, out_of_memory};

#[repr(transparent)]
pub struct Text(NonNull<TextHeader>);

fn layout(capacity: usize) -> Layout {
    let bytes = capacity.saturating_add(size_of::<TextHeader>());
    Layout::from_size_align(bytes, align_of::<TextHeader>())
        .unwrap_or_else(|_| out_of_memory(bytes))
}

impl Text {
    fn with_capacity(capacity: usize) -> Self {
        count_objects(1);
        let header = TextHeader {
            references: 1,
            bytes: 0,
            characters: 0,
            capacity,
            landmarks: std::ptr::null_mut(),
        };
        // SAFETY: the layout has room for the header, and the allocator never returns null.
        unsafe {
            let block = NonNull::new_unchecked(alloc(layout(capacity))).cast();
            block.write(header);
            Self(block)
        }
    }

    fn header(&self) -> &TextHeader {
        // SAFETY: this handle keeps the block alive.
        unsafe { self.0.as_ref() }
    }

    pub fn characters(&self) -> usize {
        self.header().characters
    }

    /// Adds to the end, in place if this is the only handle.
    pub fn push(&mut self, more: &str) {
        let &TextHeader { references, bytes, capacity, .. } = self.header();
        let needed = bytes + more.len();
        if references != 1 || needed > capacity {
            // Spare capacity is only for unshared text, which is likely to be appended to again.
            let mut copy = Self::with_capacity(if references == 1 { needed * 2 } else { needed });
            copy.write(self, self.characters());
            *self = copy;
        }
        self.write(more, more.chars().count());
    }

    fn write(&mut self, more: &str, characters: usize) {
        let header = self.0.as_ptr();
        // SAFETY: callers hold the only handle and have made room, so `more` lies elsewhere.
        unsafe {
            let end = header.add(1).cast::<u8>().add((*header).bytes);
            end.copy_from_nonoverlapping(more.as_ptr(), more.len());
            (*header).bytes += more.len();
            (*header).characters += characters;
        }
    }

    /// Where the character at `index` starts; the text's end for an index past it.
    pub fn byte_offset(&self, index: usize) -> usize {
        const STRIDE: usize = 16;
        let &TextHeader { bytes, characters, .. } = self.header();
        if index >= characters {
            return bytes;
        }
        if bytes == characters {
            return index;
        }
        let skip = |start: usize, count: usize| {
            start + self[start..].chars().take(count).map(char::len_utf8).sum::<usize>()
        };
        if index < STRIDE {
            return skip(0, index);
        }
        // The offset of every `STRIDE`th character, as far as any lookup has gone.
        // SAFETY: the table is this text's alone, and no other reference to it or the header is held.
        let landmarks = unsafe {
            let landmarks = &raw mut (*self.0.as_ptr()).landmarks;
            if (*landmarks).is_null() {
                *landmarks = Box::into_raw(Box::new(vec![0]));
            }
            &mut **landmarks
        };
        while landmarks.len() <= index / STRIDE {
            landmarks.push(skip(landmarks[landmarks.len() - 1], STRIDE));
        }
        skip(landmarks[index / STRIDE], index % STRIDE)
    }

    /// Replaces the characters in a range, in place if that moves none of the others.
    pub fn replace(&mut self, characters: std::ops::Range<usize>, new: &str) {
        let (start, end) = (self.byte_offset(characters.start), self.byte_offset(characters.end));
        let same_widths =
            self[start..end].chars().map(char::len_utf8).eq(new.chars().map(char::len_utf8));
        if self.header().references != 1 || !same_widths {
            *self = [&self[..start], new, &self[end..]].concat().into();
            return;
        }
        // SAFETY: this is the only handle, and whole characters replace others of their own widths.
        unsafe { self.0.as_ptr().add(1).cast::<u8>().add(start).copy_from(new.as_ptr(), new.len()) }
    }
}

/// An ASCII character as a constant string, so that walking a string allocates nothing.
#[repr(C)]
struct AsciiText(TextHeader, u8);

static mut ASCII_TEXTS: [AsciiText; 128] = {
    const HEADER: TextHeader = TextHeader {
        references: IMMORTAL,
        bytes: 1,
        characters: 1,
        capacity: 1,
        landmarks: std::ptr::null_mut(),
    };
    let (mut letters, mut code) = ([const { AsciiText(HEADER, 0) }; 128], 0);
    while code < letters.len() {
        letters[code].1 = code as u8;
        code += 1;
    }
    letters
};

impl From<char> for Text {
    fn from(character: char) -> Self {
        if !character.is_ascii() {
            return Self::from(&*character.encode_utf8(&mut [0; 4]));
        }
        // SAFETY: the index is in range, and only the program's thread touches a count.
        Self(unsafe { NonNull::new_unchecked((&raw mut ASCII_TEXTS[character as usize]).cast()) })
    }
}

impl From<&str> for Text {
    fn from(content: &str) -> Self {
        let mut text = Self::with_capacity(content.len());
        text.write(content, content.chars().count());
        text
    }
}

impl From<String> for Text {
    fn from(content: String) -> Self {
        Self::from(content.as_str())
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        // SAFETY: that many bytes follow the header, and only whole strings were written there.
        unsafe {
            let start = self.0.as_ptr().add(1).cast::<u8>();
            std::str::from_utf8_unchecked(std::slice::from_raw_parts(start, self.header().bytes))
        }
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        self
    }
}

impl Clone for Text {
    fn clone(&self) -> Self {
        // SAFETY: the block is alive, and no reference to its header is held.
        unsafe { (*self.0.as_ptr()).references += 1 };
        Self(self.0)
    }
}

impl Drop for Text {
    fn drop(&mut self) {
        let header = self.0.as_ptr();
        // SAFETY: only the last handle frees the block, and a constant never gets there.
        unsafe {
            (*header).references -= 1;
            if (*header).references == 0 {
                count_objects(-1);
                if !(*header).landmarks.is_null() {
                    drop(Box::from_raw((*header).landmarks));
                }
                dealloc(header.cast(), layout((*header).capacity));
            }
        }
    }
}

/* The four calls that the runtime makes of mimalloc, passed to the C library. */

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_ALIGNMENT = 16 };

void *__wrap_mi_malloc_aligned(size_t size, size_t alignment) {
    return alignment <= USUAL_ALIGNMENT ? malloc(size) : memalign(alignment, size);
}

void *__wrap_mi_zalloc_aligned(size_t size, size_t alignment) {
    void *block = __wrap_mi_malloc_aligned(size, alignment);
    return block ? memset(block, 0, size) : NULL;
}

void *__wrap_mi_realloc_aligned(void *old, size_t size, size_t alignment) {
    if (alignment <= USUAL_ALIGNMENT) return realloc(old, size);
    void *block = memalign(alignment, size);
    if (block) {
        size_t kept = malloc_usable_size(old);
        memcpy(block, old, kept < size ? kept : size);
        free(old);
    }
    return block;
}

void __wrap_mi_free(void *block) { free(block); }

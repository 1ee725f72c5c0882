/* The one function of zstd that the reader calls. The web player has it from zstd_frame.c. */
#include <stddef.h>

size_t ZSTD_decompress(void *target, size_t room, const void *source, size_t size);

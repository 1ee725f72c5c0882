/* The one function of meshoptimizer that the reader calls. The web player has it from index_codec.c. */
#include <stddef.h>

int meshopt_decodeIndexBuffer(void *target, size_t count, size_t index_size, const unsigned char *source, size_t size);

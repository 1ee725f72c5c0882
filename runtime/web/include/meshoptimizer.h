/* The one function of meshoptimizer that the reader calls. In the web player it is an import, backed by its decoder. */
#include <stddef.h>

int meshopt_decodeIndexBuffer(void *target, size_t count, size_t index_size, const unsigned char *source, size_t size);

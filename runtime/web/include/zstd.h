/* The one function of zstd that the reader calls. In the web player it is an import, backed by fzstd. */
#include <stddef.h>

size_t ZSTD_decompress(void *target, size_t room, const void *source, size_t size);

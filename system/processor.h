/* What the processor can do. */
#ifndef BURIN_SYSTEM_PROCESSOR_H
#define BURIN_SYSTEM_PROCESSOR_H

#include <stdbool.h>

bool has_avx2(void);

#endif

/* Memory that lasts until the function that asks for it returns. */
#pragma once
#include <stddef.h>

void *alloca(size_t size);

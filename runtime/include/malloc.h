/* An old name for the part of stdlib.h that has malloc. */
#pragma once

#include <stdlib.h>

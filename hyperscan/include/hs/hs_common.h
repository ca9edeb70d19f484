/* Programs include this part of the API by name. All of it is in one header. */
#include "hs.h"

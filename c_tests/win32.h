/* <windows.h>, without its own meaning of TEXT. */

#pragma push_macro("TEXT")
#undef TEXT
#include <windows.h>
#pragma pop_macro("TEXT")

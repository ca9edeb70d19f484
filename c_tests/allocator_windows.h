/* The part of allocator.h that needs Windows. It rewrites the entries for the heap's functions in
   the table of imports of acmatch.dll. */

#include "win32.h"

static void *WINAPI allocate(HANDLE from, DWORD flags, SIZE_T size) {
    return refuses() ? NULL : counted(HeapAlloc(from, flags, size));
}

static void *WINAPI reallocate(HANDLE from, DWORD flags, void *block, SIZE_T size) {
    return refuses() ? NULL : HeapReAlloc(from, flags, block, size);
}

static BOOL WINAPI release(HANDLE from, DWORD flags, void *block) {
    heap.held -= block != NULL;
    return HeapFree(from, flags, block);
}

static void redirect(const char *name, uintptr_t function) {
    char *base = (char *)GetModuleHandleA("acmatch.dll");
    CHECK(base);
    IMAGE_NT_HEADERS *headers = (void *)(base + ((IMAGE_DOS_HEADER *)base)->e_lfanew);
    IMAGE_DATA_DIRECTORY imports = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT];
    for (IMAGE_IMPORT_DESCRIPTOR *dll = (void *)(base + imports.VirtualAddress); dll->Name; dll++) {
        uintptr_t *names = (void *)(base + dll->OriginalFirstThunk);
        for (uintptr_t *slot = (void *)(base + dll->FirstThunk); *names; names++, slot++) {
            if (IMAGE_SNAP_BY_ORDINAL(*names)) continue;
            if (strcmp((char *)((IMAGE_IMPORT_BY_NAME *)(base + *names))->Name, name) != 0) continue;
            DWORD before;
            CHECK(VirtualProtect(slot, sizeof *slot, PAGE_READWRITE, &before));
            *slot = function;
        }
    }
}

__attribute__((constructor)) static void stand_in_front(void) {
    redirect("HeapAlloc", (uintptr_t)allocate);
    redirect("HeapReAlloc", (uintptr_t)reallocate);
    redirect("HeapFree", (uintptr_t)release);
}

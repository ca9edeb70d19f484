/* The part of saving.c that needs Windows. */

#include "win32.h"

static int exists(const wchar_t *path) {
    return GetFileAttributesW(path) != INVALID_FILE_ATTRIBUTES;
}

static void errors_have_their_cause(loader *load) {
    acmatch_automaton *a;
    FAILS_WITH(ENOENT, load("absent", &a));
    CHECK(GetLastError() == ERROR_FILE_NOT_FOUND);
    FAILS_WITH(EACCES, load(".", &a));
    FAILS_WITH(EILSEQ, load("caf\xe9", &a));
    EXPECT(ACMATCH_ERROR_TRUNCATED_FILE, load("NUL", &a));

    int files = count_files();
    FAILS_WITH(ENOENT, acmatch_save(old, "absent/file"));
    CHECK(GetLastError() == ERROR_PATH_NOT_FOUND);
    EXPECT(ACMATCH_ERROR_IO, acmatch_save(old, ""));
    FAILS_WITH(EACCES, acmatch_save(old, "."));
    FAILS_WITH(EILSEQ, acmatch_save(old, "caf\xe9"));
    OK(acmatch_save(old, "NUL"));
    CHECK(count_files() == files);
}

static void paths_are_utf8(void) {
    CHECK(CreateDirectoryW(L"\u732b", NULL));
    OK(acmatch_save(old, "猫/é😀"));
    OK(acmatch_save(new, "猫\\é😀"));
    CHECK(exists(L"\u732b\\\u00e9\U0001f600"));
    holds(acmatch_load, "猫/./é😀", is_new);
    holds(acmatch_load_mapped, "猫/é😀", is_new);
}

static void paths_may_be_long(void) {
    char folder[1024] = "\\\\?\\", path[1024];
    CHECK(GetCurrentDirectoryA(200, folder + 4) < 200);
    char *relative = folder + strlen(folder) + 1;
    wchar_t wide[1024];
    for (int depth = 0; depth < 3; depth++) {
        sprintf(folder + strlen(folder), "\\%0120d", depth);
        CHECK(mbstowcs(wide, folder, COUNT(wide)) > 0 && CreateDirectoryW(wide, NULL));
    }
    OK(acmatch_save(old, strcat(strcpy(path, relative), "/file")));
    OK(acmatch_save(new, path));
    holds(acmatch_load, path, is_new);
    holds(acmatch_load_mapped, strcat(folder, "\\file"), is_new);
}

static void a_failed_save_leaves_the_old_file_whole(void) {
    OK(acmatch_save(old, "held"));
    int files = count_files();
    HANDLE reader = CreateFileA("held", GENERIC_READ, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
    CHECK(reader != INVALID_HANDLE_VALUE);
    FAILS_WITH(EACCES, acmatch_save(new, "held"));
    CHECK(CloseHandle(reader) && SetFileAttributesA("held", FILE_ATTRIBUTE_READONLY));
    FAILS_WITH(EACCES, acmatch_save(new, "held"));
    CHECK(SetFileAttributesA("held", FILE_ATTRIBUTE_NORMAL) && count_files() == files);
    holds(acmatch_load, "held", is_old);
}

static void a_replaced_file_goes_with_its_last_mapping(void) {
    acmatch_automaton *a;
    OK(acmatch_save(old, "file"));
    int files = count_files();
    OK(acmatch_load_mapped("file", &a));
    OK(acmatch_save(new, "file"));
    acmatch_free(a);
    CHECK(count_files() == files);
}

static DWORD WINAPI save_old(void *path) {
    OK(acmatch_save(old, path));
    return 0;
}

static void into_a_pipe(void) {
    static char bytes[1 << 16];
    char name[64];
    DWORD len = 0, read;
    acmatch_automaton *a;
    sprintf(name, "\\\\.\\pipe\\acmatch-test-%lu", GetCurrentProcessId());
    HANDLE pipe = CreateNamedPipeA(name, PIPE_ACCESS_INBOUND, PIPE_TYPE_BYTE, 1, 0, 0, 0, NULL);
    HANDLE writer = CreateThread(NULL, 0, save_old, name, 0, NULL);
    CHECK(ConnectNamedPipe(pipe, NULL) || GetLastError() == ERROR_PIPE_CONNECTED);
    while (ReadFile(pipe, bytes + len, sizeof bytes - len, &read, NULL)) len += read;
    CHECK(WaitForSingleObject(writer, INFINITE) == WAIT_OBJECT_0);
    OK(acmatch_load_memory(bytes, len, &a));
    SAME(found(a, "old new"), is_old);
    acmatch_free(a);
}

static void on_this_system(void) {
    errors_have_their_cause(acmatch_load);
    errors_have_their_cause(acmatch_load_mapped);
    paths_are_utf8();
    paths_may_be_long();
    a_failed_save_leaves_the_old_file_whole();
    a_replaced_file_goes_with_its_last_mapping();
    into_a_pipe();
}

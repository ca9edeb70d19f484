/* The C API of Hyperscan 5.4, as acmatch's stand-in has it: every expression must be a fixed string.
   docs/hyperscan.md lists what that includes, and where the stand-in differs from Hyperscan.

   - A pointer is NULL, or points to what its type says, for the length given with it.
     A call returns HS_INVALID for a NULL that it has no use for.
   - Any number of threads may share a database. It must outlive its searches and streams.
   - A scratch or a stream has one user at a time.
   - A callback must return: it may neither throw nor call longjmp.
   - The `flags` of the scan and stream calls are unused. Pass 0. */

#ifndef HS_H_
#define HS_H_

#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release of Hyperscan whose API this is. */
#define HS_MAJOR 5
#define HS_MINOR 4
#define HS_PATCH 0

#define HS_CDECL

typedef struct hs_database hs_database_t;
typedef struct hs_scratch hs_scratch_t;
typedef struct hs_stream hs_stream_t;

/* ---- Status ---- */

typedef int hs_error_t;

#define HS_SUCCESS 0
#define HS_INVALID (-1)             /* A bad argument, or a call that is not supported. */
#define HS_NOMEM (-2)               /* Memory ran out. A search can return this too. */
#define HS_SCAN_TERMINATED (-3)     /* The callback stopped the search. */
#define HS_COMPILER_ERROR (-4)      /* The hs_compile_error_t says why. */
#define HS_DB_VERSION_ERROR (-5)    /* Serialized by Hyperscan itself, or in a later format. */
#define HS_DB_PLATFORM_ERROR (-6)   /* Never returned: a database runs on every CPU. */
#define HS_DB_MODE_ERROR (-7)       /* The database was compiled for other calls. */
#define HS_BAD_ALIGN (-8)           /* An argument is misaligned. */
#define HS_BAD_ALLOC (-9)           /* An allocator hook returned misaligned memory. */
#define HS_SCRATCH_IN_USE (-10)     /* A search that has not returned has this scratch. */
#define HS_ARCH_ERROR (-11)         /* Never returned. */
#define HS_INSUFFICIENT_SPACE (-12) /* Never returned. */
#define HS_UNKNOWN_ERROR (-13)      /* A fault inside the library: please report it. */

/* ---- Compiling ---- */

/* The flags of an expression. */
#define HS_FLAG_CASELESS 1       /* A-Z equals a-z. */
#define HS_FLAG_DOTALL 2         /* No effect. */
#define HS_FLAG_MULTILINE 4      /* No effect, but `^` is then refused. */
#define HS_FLAG_SINGLEMATCH 8    /* Its id comes once in a text. All with that id must have it. */
#define HS_FLAG_ALLOWEMPTY 16    /* No effect: an empty expression is still refused. */
#define HS_FLAG_UTF8 32          /* An escape is a code point. Case may fold only within ASCII. */
#define HS_FLAG_UCP 64           /* No effect. */
#define HS_FLAG_PREFILTER 128    /* No effect. */
#define HS_FLAG_SOM_LEFTMOST 256 /* Report starts. It excludes SINGLEMATCH and PREFILTER. */
#define HS_FLAG_COMBINATION 512  /* Refused. */
#define HS_FLAG_QUIET 1024       /* Refused. */

/* A database has one of these modes. */
#define HS_MODE_BLOCK 1    /* For hs_scan. */
#define HS_MODE_NOSTREAM 1 /* The same. */
#define HS_MODE_STREAM 2   /* For hs_open_stream. */
#define HS_MODE_VECTORED 4 /* For hs_scan_vector. */

/* HS_MODE_STREAM needs one of these for HS_FLAG_SOM_LEFTMOST. Starts are exact with each. */
#define HS_MODE_SOM_HORIZON_LARGE (1U << 24)
#define HS_MODE_SOM_HORIZON_MEDIUM (1U << 25)
#define HS_MODE_SOM_HORIZON_SMALL (1U << 26)

/* More conditions for an expression. Only the fields that `flags` names are read. */
typedef struct hs_expr_ext {
    unsigned long long flags;
    unsigned long long min_offset; /* A match ends here or later. */
    unsigned long long max_offset; /* A match ends here or earlier. */
    unsigned long long min_length; /* At most the length of the string. */
    unsigned edit_distance;        /* Must be 0. */
    unsigned hamming_distance;     /* Must be 0. */
} hs_expr_ext_t;

#define HS_EXT_FLAG_MIN_OFFSET 1ULL
#define HS_EXT_FLAG_MAX_OFFSET 2ULL
#define HS_EXT_FLAG_MIN_LENGTH 4ULL
#define HS_EXT_FLAG_EDIT_DISTANCE 8ULL
#define HS_EXT_FLAG_HAMMING_DISTANCE 16ULL

/* The CPU to compile for. Its values are checked and have no effect. */
typedef struct hs_platform_info {
    unsigned int tune;
    unsigned long long cpu_features;
    unsigned long long reserved1;
    unsigned long long reserved2;
} hs_platform_info_t;

#define HS_CPU_FEATURES_AVX2 (1ULL << 2)
#define HS_CPU_FEATURES_AVX512 (1ULL << 3)
#define HS_CPU_FEATURES_AVX512VBMI (1ULL << 4)

#define HS_TUNE_FAMILY_GENERIC 0
#define HS_TUNE_FAMILY_SNB 1
#define HS_TUNE_FAMILY_IVB 2
#define HS_TUNE_FAMILY_HSW 3
#define HS_TUNE_FAMILY_SLM 4
#define HS_TUNE_FAMILY_BDW 5
#define HS_TUNE_FAMILY_SKL 6
#define HS_TUNE_FAMILY_SKX 7
#define HS_TUNE_FAMILY_GLM 8
#define HS_TUNE_FAMILY_ICL 9
#define HS_TUNE_FAMILY_ICX 10

typedef struct hs_compile_error {
    char *message;
    int expression; /* The index of the one that is to blame, or -1. */
} hs_compile_error_t;

/* Each compile call sets *db, or returns HS_COMPILER_ERROR and sets *error, also when memory runs
   out. The other is set to NULL. `platform` may be NULL. So may the arrays `flags`, `ids` and `ext`,
   which then stand for zeros, and each element of `ext`. A single expression has the id 0. */
hs_error_t hs_compile(const char *expression, unsigned int flags, unsigned int mode,
                      const hs_platform_info_t *platform, hs_database_t **db,
                      hs_compile_error_t **error);
hs_error_t hs_compile_multi(const char *const *expressions, const unsigned int *flags,
                            const unsigned int *ids, unsigned int count, unsigned int mode,
                            const hs_platform_info_t *platform, hs_database_t **db,
                            hs_compile_error_t **error);
hs_error_t hs_compile_ext_multi(const char *const *expressions, const unsigned int *flags,
                                const unsigned int *ids, const hs_expr_ext_t *const *ext,
                                unsigned int count, unsigned int mode,
                                const hs_platform_info_t *platform, hs_database_t **db,
                                hs_compile_error_t **error);

/* In these two every byte is itself, NUL too. They take CASELESS, SINGLEMATCH and SOM_LEFTMOST. */
hs_error_t hs_compile_lit(const char *literal, unsigned int flags, size_t length, unsigned int mode,
                          const hs_platform_info_t *platform, hs_database_t **db,
                          hs_compile_error_t **error);
hs_error_t hs_compile_lit_multi(const char *const *literals, const unsigned int *flags,
                                const unsigned int *ids, const size_t *lengths, unsigned int count,
                                unsigned int mode, const hs_platform_info_t *platform,
                                hs_database_t **db, hs_compile_error_t **error);

/* These two, and hs_free_scratch, do nothing with NULL. */
hs_error_t hs_free_compile_error(hs_compile_error_t *error);
hs_error_t hs_free_database(hs_database_t *db);

typedef struct hs_expr_info {
    unsigned int min_width;   /* The length of the string. */
    unsigned int max_width;   /* The same. */
    char unordered_matches;   /* Always 0. */
    char matches_at_eod;      /* Whether it ends in \z. */
    char matches_only_at_eod; /* The same. */
} hs_expr_info_t;

/* Checks one expression as a compile call would. The caller frees *info. */
hs_error_t hs_expression_info(const char *expression, unsigned int flags, hs_expr_info_t **info,
                              hs_compile_error_t **error);
hs_error_t hs_expression_ext_info(const char *expression, unsigned int flags,
                                  const hs_expr_ext_t *ext, hs_expr_info_t **info,
                                  hs_compile_error_t **error);

/* ---- Scratch ---- */

/* Makes a scratch if *scratch is NULL. Any scratch suits any database, and grows as it must. */
hs_error_t hs_alloc_scratch(const hs_database_t *db, hs_scratch_t **scratch);
hs_error_t hs_clone_scratch(const hs_scratch_t *original, hs_scratch_t **clone);
hs_error_t hs_scratch_size(const hs_scratch_t *scratch, size_t *size);
hs_error_t hs_free_scratch(hs_scratch_t *scratch);

/* ---- Searching ---- */

/* Hears of an id once for each offset where a match of it ends, in order of offset. `to` is past
   the last byte, and `from` is 0 without HS_FLAG_SOM_LEFTMOST. Any result but 0 stops the search.
   Wherever one is asked for, NULL drops the matches. */
typedef int (*match_event_handler)(unsigned int id, unsigned long long from, unsigned long long to,
                                   unsigned int flags, void *context);

/* Never given as `from`. */
#define HS_OFFSET_PAST_HORIZON (~0ULL)

/* `data` must not be NULL, even with no length. */
hs_error_t hs_scan(const hs_database_t *db, const char *data, unsigned int length,
                   unsigned int flags, hs_scratch_t *scratch, match_event_handler on_match,
                   void *context);

/* Searches `count` chunks as one text. */
hs_error_t hs_scan_vector(const hs_database_t *db, const char *const *data,
                          const unsigned int *lengths, unsigned int count, unsigned int flags,
                          hs_scratch_t *scratch, match_event_handler on_match, void *context);

/* ---- Streams ---- */

hs_error_t hs_open_stream(const hs_database_t *db, unsigned int flags, hs_stream_t **stream);

/* Reports the matches that end in this chunk, with offsets from the start of the stream. Once it
   has been stopped or memory has run out, it returns the same status until the stream is reset. */
hs_error_t hs_scan_stream(hs_stream_t *stream, const char *data, unsigned int length,
                          unsigned int flags, hs_scratch_t *scratch, match_event_handler on_match,
                          void *context);

/* These three end the text, and so report the matches of expressions that end in \z. Then they free
   the stream, start it anew, or make it a copy of another stream of the same database.
   With no callback, `scratch` may be NULL. */
hs_error_t hs_close_stream(hs_stream_t *stream, hs_scratch_t *scratch, match_event_handler on_match,
                           void *context);
hs_error_t hs_reset_stream(hs_stream_t *stream, unsigned int flags, hs_scratch_t *scratch,
                           match_event_handler on_match, void *context);
hs_error_t hs_reset_and_copy_stream(hs_stream_t *stream, const hs_stream_t *original,
                                    hs_scratch_t *scratch, match_event_handler on_match,
                                    void *context);

/* Opens a second stream that goes on from the same place. */
hs_error_t hs_copy_stream(hs_stream_t **copy, const hs_stream_t *original);

/* The bytes of a stream that has just been opened. It may grow when it is fed. */
hs_error_t hs_stream_size(const hs_database_t *db, size_t *size);

/* Not supported: these three return HS_INVALID, and leave every stream as it is. */
hs_error_t hs_compress_stream(const hs_stream_t *stream, char *buffer, size_t room, size_t *used);
hs_error_t hs_expand_stream(const hs_database_t *db, hs_stream_t **stream, const char *buffer,
                            size_t length);
hs_error_t hs_reset_and_expand_stream(hs_stream_t *stream, const char *buffer, size_t length,
                                      hs_scratch_t *scratch, match_event_handler on_match,
                                      void *context);

/* ---- Databases ---- */

/* The bytes that it holds. They are not in one block, so a database cannot be copied. */
hs_error_t hs_database_size(const hs_database_t *db, size_t *size);

/* Such as "Version: 5.4.0 Features: acmatch Mode: BLOCK". The caller frees *info. */
hs_error_t hs_database_info(const hs_database_t *db, char **info);
hs_error_t hs_serialized_database_info(const char *bytes, size_t length, char **info);

/* The caller frees *bytes. Every later release of this library reads them, on any CPU. */
hs_error_t hs_serialize_database(const hs_database_t *db, char **bytes, size_t *length);

/* Damaged bytes give HS_INVALID, and those of Hyperscan itself HS_DB_VERSION_ERROR. */
hs_error_t hs_deserialize_database(const char *bytes, size_t length, hs_database_t **db);

/* Puts a database at `db`, which is aligned to 8 bytes, has the size that the second call gives,
   and is the caller's to free. Only a handle goes there. The tables stay on this process's heap
   until it ends, or until another database is put at the same address. */
hs_error_t hs_deserialize_database_at(const char *bytes, size_t length, hs_database_t *db);
hs_error_t hs_serialized_database_size(const char *bytes, size_t length, size_t *size);

/* ---- Allocators ---- */

/* They behave as malloc and free do, for which NULL stands. They provide each block that the caller
   gets a pointer to. What lies behind a handle, such as the tables, comes from malloc. */
typedef void *(*hs_alloc_t)(size_t size);
typedef void (*hs_free_t)(void *block);

/* Sets all of the four below. */
hs_error_t hs_set_allocator(hs_alloc_t allocate, hs_free_t release);
hs_error_t hs_set_database_allocator(hs_alloc_t allocate, hs_free_t release);
hs_error_t hs_set_scratch_allocator(hs_alloc_t allocate, hs_free_t release);
hs_error_t hs_set_stream_allocator(hs_alloc_t allocate, hs_free_t release);
/* For compile errors, information and serialized bytes. */
hs_error_t hs_set_misc_allocator(hs_alloc_t allocate, hs_free_t release);

/* ---- The library ---- */

/* "5.4.0 acmatch". The string is static. */
const char *hs_version(void);

/* Always HS_SUCCESS. */
hs_error_t hs_valid_platform(void);

/* Gives the generic family with no features, which suits every CPU. */
hs_error_t hs_populate_platform(hs_platform_info_t *platform);

#ifdef __cplusplus
}
#endif

#endif

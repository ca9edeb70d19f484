// acmatch for C++17: a header-only wrapper of acmatch.h, which documents each call in full.
//
//     const acmatch::automaton words({"he", "she", "hers"}, acmatch::rule::fold_ascii);
//     words.scan(text, [&](const acmatch::match &found) { use(acmatch::slice(text, found)); });
//
// - A refused call throws acmatch::error, or std::bad_alloc if memory has run out.
// - A callback returns nothing, or an acmatch::flow. A call that takes one returns flow::stop if the
//   callback ended it. What a callback throws ends the call too, and comes out of it.
// - Editing an automaton from a callback of its own search throws ACMATCH_ERROR_BUSY.
// - Any number of threads may make `const` calls on one object at once.
// - An object that was moved from may be assigned to or destroyed.
//
// Licence: MIT OR Apache-2.0.

#ifndef ACMATCH_HPP
#define ACMATCH_HPP

#include "acmatch.h"

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>
#include <type_traits>
#include <utility>
#include <vector>

// These stand beside the C struct, where lookup finds them. As templates they yield to a program's own.
template <class Match, std::enable_if_t<std::is_same_v<Match, acmatch_match>, int> = 0>
constexpr bool operator==(const Match &a, const Match &b) noexcept {
    return a.start == b.start && a.end == b.end && a.pattern == b.pattern && a.value == b.value;
}

template <class Match, std::enable_if_t<std::is_same_v<Match, acmatch_match>, int> = 0>
constexpr bool operator!=(const Match &a, const Match &b) noexcept {
    return !(a == b);
}

namespace acmatch {

using match = acmatch_match;

// The flags of acmatch.h, combined with `|`. Unlike its macros, they cannot be taken for a value.
class rules {
public:
    constexpr rules() noexcept = default;
    constexpr explicit rules(std::uint32_t bits) noexcept : bits_(bits) {}

    constexpr std::uint32_t bits() const noexcept { return bits_; }
    constexpr rules operator|(rules other) const noexcept { return rules(bits_ | other.bits_); }
    constexpr rules &operator|=(rules other) noexcept { return *this = *this | other; }
    constexpr bool operator==(rules other) const noexcept { return bits_ == other.bits_; }
    constexpr bool operator!=(rules other) const noexcept { return bits_ != other.bits_; }

private:
    std::uint32_t bits_ = 0;
};

namespace rule {
inline constexpr rules leftmost_longest{ACMATCH_LEFTMOST_LONGEST};
inline constexpr rules leftmost_first{ACMATCH_LEFTMOST_FIRST};
inline constexpr rules fold_ascii{ACMATCH_FOLD_ASCII};
inline constexpr rules fold_unicode{ACMATCH_FOLD_UNICODE};
inline constexpr rules normalize{ACMATCH_NORMALIZE};
inline constexpr rules ignore_accents{ACMATCH_IGNORE_ACCENTS};
inline constexpr rules any_space{ACMATCH_ANY_SPACE};
inline constexpr rules whole_words{ACMATCH_WHOLE_WORDS};
inline constexpr rules whole_lines{ACMATCH_WHOLE_LINES};
inline constexpr rules whole_hosts{ACMATCH_WHOLE_HOSTS};
inline constexpr rules at_start{ACMATCH_AT_START};
inline constexpr rules at_end{ACMATCH_AT_END};
inline constexpr rules compact{ACMATCH_COMPACT};
// Only for one pattern.
inline constexpr rules exception{ACMATCH_EXCEPTION};
} // namespace rule

// The options of one pattern, all off to begin with.
struct options : acmatch_options {
    options() noexcept : acmatch_options{} { size = sizeof(acmatch_options); }
    options(rules own) noexcept : options() { flags = own.bits(); }
};

enum class flow { proceed, stop };

// The part of `text` that a match in it covers.
inline std::string_view slice(std::string_view text, const match &found) {
    return text.substr(static_cast<std::size_t>(found.start),
                       static_cast<std::size_t>(found.end - found.start));
}

// Of a temporary string it is a copy, since a view would outlive the text.
template <class Allocator>
std::string slice(const std::basic_string<char, std::char_traits<char>, Allocator> &&text,
                  const match &found) {
    return std::string(slice(std::string_view(text), found));
}

class error : public std::runtime_error {
public:
    explicit error(acmatch_status status, std::error_code cause = {})
        : error(status, cause, cause ? cause.message() : acmatch_status_message(status)) {}

    error(acmatch_status status, std::error_code cause, const std::string &message)
        : std::runtime_error(message), status_(status), cause_(cause) {}

    // One of ACMATCH_ERROR_*.
    acmatch_status status() const noexcept { return status_; }
    // For ACMATCH_ERROR_IO, what the system said.
    std::error_code cause() const noexcept { return cause_; }

private:
    acmatch_status status_;
    std::error_code cause_;
};

namespace detail {

inline flow check(acmatch_status status) {
    if (status == ACMATCH_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
    if (status == ACMATCH_ERROR_IO) {
        const int cause = errno;
        throw error(status, {cause, std::generic_category()});
    }
    if (status < 0) throw error(status);
    return status == ACMATCH_STOPPED ? flow::stop : flow::proceed;
}

// Runs `call`. If it is refused, the message begins with what `subject()` returns.
template <class Subject, class Call> auto about(Subject subject, Call call) {
    try {
        return call();
    } catch (const error &refusal) {
        throw error(refusal.status(), refusal.cause(), subject() + ": " + refusal.what());
    }
}

// A pattern is named by its number alone: it may be binary, long or secret.
template <class Call> auto about_pattern(std::size_t number, Call call) {
    return about([&] { return "pattern " + std::to_string(number); }, call);
}

// With ASCII control characters as \xNN.
inline std::string printable(std::string_view text) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string shown;
    for (const char character : text) {
        const std::size_t byte = static_cast<unsigned char>(character);
        if (byte >= 0x20 && byte != 0x7f) {
            shown += character;
        } else {
            shown += {'\\', 'x', digits[byte / 16], digits[byte % 16]};
        }
    }
    return shown;
}

// Runs `call(const char *)` with the path.
template <class Call> auto about_file(const std::string &path, Call call) {
    const auto checked_call = [&] {
        // In C, the path would silently end there.
        if (path.find('\0') != path.npos) {
            throw error(ACMATCH_ERROR_IO, std::make_error_code(std::errc::invalid_argument));
        }
        return call(path.c_str());
    };
    return about([&] { return printable(path); }, checked_call);
}

inline void destroy(acmatch_automaton *a) noexcept { acmatch_free(a); }
inline void destroy(acmatch_replacements *r) noexcept { acmatch_replacements_free(r); }
inline void destroy(acmatch_rewriter *r) noexcept { acmatch_rewriter_free(r); }
inline void destroy(acmatch_stream *s) noexcept { acmatch_stream_free(s); }

// Notes, while it lives, that the library is using a handle and may call back. The callback must not
// edit or free the handle, which the library cannot check. Each thread keeps its own list of these
// notes, so threads that share an automaton write to no shared memory.
template <class T> class in_use {
public:
    explicit in_use(const T *used) noexcept : used_(used), outer_(innermost_) { innermost_ = this; }
    in_use(const in_use &) = delete;
    in_use &operator=(const in_use &) = delete;

    ~in_use() {
        // With fibers, calls need not end in the order that they began.
        in_use **link = &innermost_;
        while (*link && *link != this) link = &(*link)->outer_;
        if (*link) *link = outer_;
        if (orphan_) release(orphan_);
    }

    static bool has(const T *handle) noexcept { return note_of(handle) != nullptr; }

    // Frees a handle, or if it is in use, leaves that to the end of the call.
    static void release(T *handle) noexcept {
        if (in_use *note = note_of(handle)) {
            note->orphan_ = handle;
        } else {
            destroy(handle);
        }
    }

private:
    static in_use *note_of(const T *handle) noexcept {
        in_use *note = innermost_;
        while (note && note->used_ != handle) note = note->outer_;
        return note;
    }

    inline static thread_local in_use *innermost_ = nullptr;
    const T *used_;
    in_use *outer_;
    T *orphan_ = nullptr;
};

struct release {
    template <class T> void operator()(T *handle) const noexcept { in_use<T>::release(handle); }
};

template <class T> using handle = std::unique_ptr<T, release>;

// Calls a function whose last argument receives a new handle.
template <class T, class Function, class... Arguments>
handle<T> make(Function function, Arguments... arguments) {
    T *made;
    check(function(arguments..., &made));
    return handle<T>(made);
}

template <class Range>
using if_strings = std::enable_if_t<
    std::is_convertible_v<decltype(*std::begin(std::declval<const Range &>())), std::string_view>>;

template <class String>
using if_string = std::enable_if_t<std::is_convertible_v<const String &, std::string_view>>;

// Takes a callback through the library, which no exception may cross.
template <class Callback> class carrier {
public:
    explicit carrier(Callback &callback) : callback_(callback) {}

    static int on_matches(void *self, const match *matches, std::size_t count) noexcept {
        while (count-- > 0) {
            if (static_cast<carrier *>(self)->stops(*matches++)) return 1;
        }
        return 0;
    }

    static int on_batch(void *self, const match *matches, const std::size_t *texts,
                        std::size_t count) noexcept {
        while (count-- > 0) {
            if (static_cast<carrier *>(self)->stops(*texts++, *matches++)) return 1;
        }
        return 0;
    }

    static int on_output(void *self, const char *data, std::size_t len) noexcept {
        return static_cast<carrier *>(self)->stops(std::string_view(data, len));
    }

    flow outcome(acmatch_status status) const {
        if (thrown_) std::rethrow_exception(thrown_);
        return check(status);
    }

private:
    template <class... Arguments> bool stops(const Arguments &...arguments) noexcept {
        try {
            if constexpr (std::is_void_v<decltype(callback_(arguments...))>) {
                callback_(arguments...);
                return false;
            } else {
                return callback_(arguments...) == flow::stop;
            }
        } catch (...) {
            thrown_ = std::current_exception();
            return true;
        }
    }

    Callback &callback_;
    std::exception_ptr thrown_;
};

// Calls a function whose last arguments are an acmatch_on_output and its context.
template <class Function, class... Arguments>
std::string output_of(Function function, Arguments... arguments) {
    std::string all;
    auto append = [&](std::string_view piece) { all += piece; };
    carrier through(append);
    through.outcome(function(arguments..., through.on_output, &through));
    return all;
}

template <class Range> std::vector<acmatch_bytes> views_of(const Range &strings) {
    static_assert(std::is_lvalue_reference_v<decltype(*std::begin(strings))>,
                  "the range must hold its strings");
    std::vector<acmatch_bytes> views;
    for (std::string_view one : strings) views.push_back({one.data(), one.size()});
    return views;
}

} // namespace detail

// A replacement for each pattern number, checked and copied once.
class replacements {
public:
    template <class Range, class = detail::if_strings<Range>>
    explicit replacements(const Range &strings) {
        const auto views = detail::views_of(strings);
        handle_ = detail::make<acmatch_replacements>(acmatch_replacements_create, views.data(),
                                                     views.size());
    }

    replacements(std::initializer_list<std::string_view> strings)
        : replacements(std::vector(strings)) {}

    const acmatch_replacements *get() const noexcept { return handle_.get(); }

private:
    detail::handle<acmatch_replacements> handle_;
};

class automaton {
public:
    // No patterns yet: insert some, then build.
    explicit automaton(std::uint32_t flags = 0)
        : handle_(detail::make<acmatch_automaton>(acmatch_create, flags)) {}

    explicit automaton(rules all) : automaton(all.bits()) {}

    // Built, from any range of strings.
    template <class Range, class = detail::if_strings<Range>>
    explicit automaton(const Range &patterns, std::uint32_t flags = 0) : automaton(flags) {
        for (const auto &pattern : patterns) insert(pattern);
        build();
    }

    automaton(std::initializer_list<std::string_view> patterns, std::uint32_t flags = 0)
        : automaton(std::vector(patterns), flags) {}

    template <class Range, class = detail::if_strings<Range>>
    explicit automaton(const Range &patterns, rules all) : automaton(patterns, all.bits()) {}

    automaton(std::initializer_list<std::string_view> patterns, rules all)
        : automaton(patterns, all.bits()) {}

    // A copy shares the built tables, and is edited apart.
    automaton(const automaton &other) : automaton(made(acmatch_clone, other.get())) {}
    automaton(automaton &&) noexcept = default;
    automaton &operator=(const automaton &other) { return *this = automaton(other); }
    automaton &operator=(automaton &&) noexcept = default;

    static automaton load(const std::string &path) {
        return detail::about_file(path, [](const char *name) { return made(acmatch_load, name); });
    }

    static automaton load_mapped(const std::string &path) {
        return detail::about_file(path,
                                  [](const char *name) { return made(acmatch_load_mapped, name); });
    }

    static automaton from_bytes(std::string_view saved) {
        return made(acmatch_load_memory, saved.data(), saved.size());
    }

    void save(const std::string &path) const {
        detail::about_file(path, [&](const char *name) { detail::check(acmatch_save(get(), name)); });
    }

    std::string to_bytes() const {
        std::size_t size;
        detail::check(acmatch_save_memory(get(), nullptr, 0, &size));
        std::string saved(size, '\0');
        detail::check(acmatch_save_memory(get(), saved.data(), size, &size));
        return saved;
    }

    // Returns the pattern's number. Its matches carry `value`, which is any number and no flag.
    std::uint32_t insert(std::string_view pattern, std::uint32_t value = 0) {
        return insert(pattern, value, options());
    }

    // `own` may be just rules, as in insert("she", rule::fold_ascii).
    std::uint32_t insert(std::string_view pattern, const options &own) {
        return insert(pattern, 0, own);
    }

    std::uint32_t insert(std::string_view pattern, std::uint32_t value, const options &own) {
        const std::size_t number = pattern_count();
        detail::about_pattern(number, [&] {
            detail::check(acmatch_insert_with(editable(), pattern.data(), pattern.size(), value, &own));
        });
        return static_cast<std::uint32_t>(number);
    }

    void ignore(std::string_view characters) {
        detail::check(acmatch_ignore(editable(), characters.data(), characters.size()));
    }

    void remove(std::uint32_t number) {
        detail::about_pattern(number, [&] { detail::check(acmatch_remove(editable(), number)); });
    }

    void set_memory_limit(std::size_t bytes) {
        detail::check(acmatch_set_memory_limit(editable(), bytes));
    }

    void build() { detail::check(acmatch_build(editable())); }
    void merge() { detail::check(acmatch_merge(editable())); }

    std::size_t pattern_count() const noexcept { return acmatch_pattern_count(get()); }
    std::size_t memory_usage() const noexcept { return acmatch_memory_usage(get()); }

    // Valid until the next call that is not const.
    std::string_view pattern(std::uint32_t number) const & {
        return detail::about_pattern(number, [&] {
            const char *data;
            std::size_t len;
            std::uint32_t value;
            detail::check(acmatch_pattern(get(), number, &data, &len, &value));
            return std::string_view(data, len);
        });
    }

    // Of a temporary automaton it is a copy.
    std::string pattern(std::uint32_t number) const && { return std::string(pattern(number)); }

    // Its mask and label are valid until the next call that is not const.
    options pattern_options(std::uint32_t number) const {
        return detail::about_pattern(number, [&] {
            options own;
            detail::check(acmatch_pattern_options(get(), number, &own));
            return own;
        });
    }

    // Calls `on_match(const match &)` for each match, in order.
    template <class Callback> flow scan(std::string_view text, Callback &&on_match) const {
        const detail::in_use note(get());
        detail::carrier through(on_match);
        return through.outcome(
            acmatch_scan(get(), text.data(), text.size(), through.on_matches, &through));
    }

    // The same for only each pattern's first match.
    template <class Callback> flow scan_distinct(std::string_view text, Callback &&on_match) const {
        const detail::in_use note(get());
        detail::carrier through(on_match);
        return through.outcome(
            acmatch_scan_distinct(get(), text.data(), text.size(), through.on_matches, &through));
    }

    // Text `i` is `data` from `offsets[i]` to `offsets[i + 1]`. Calls `on_match(i, const match &)`.
    template <class Callback>
    flow scan_batch(std::string_view data, const std::vector<std::uint64_t> &offsets,
                    Callback &&on_match) const {
        if (offsets.empty()) throw error(ACMATCH_ERROR_INVALID_OFFSETS);
        const detail::in_use note(get());
        detail::carrier through(on_match);
        return through.outcome(acmatch_scan_batch(get(), data.data(), data.size(), offsets.data(),
                                                  offsets.size() - 1, through.on_batch, &through));
    }

    // The first match. It stops there.
    std::optional<match> find(std::string_view text) const {
        match first;
        int found;
        detail::check(acmatch_find(get(), text.data(), text.size(), &first, &found));
        return found ? std::optional(first) : std::nullopt;
    }

    std::vector<match> find_all(std::string_view text) const {
        std::vector<match> all;
        scan(text, [&](const match &found) { all.push_back(found); });
        return all;
    }

    // The first match of each pattern that occurs.
    std::vector<match> find_distinct(std::string_view text) const {
        std::vector<match> all;
        scan_distinct(text, [&](const match &found) { all.push_back(found); });
        return all;
    }

    bool contains(std::string_view text) const {
        int found;
        detail::check(acmatch_contains(get(), text.data(), text.size(), &found));
        return found != 0;
    }

    std::uint64_t count(std::string_view text) const {
        std::uint64_t total;
        detail::check(acmatch_query(get(), text.data(), text.size(), nullptr, 0, &total));
        return total;
    }

    // By pattern number.
    std::vector<std::uint64_t> count_each(std::string_view text) const {
        std::vector<std::uint64_t> counts(pattern_count());
        detail::check(
            acmatch_count_each(get(), text.data(), text.size(), counts.data(), counts.size()));
        return counts;
    }

    std::string replace(std::string_view text, const replacements &each) const {
        return detail::output_of(acmatch_replace_prepared, get(), text.data(), text.size(),
                                 each.get());
    }

    // With any range of strings, which is checked anew in each call.
    template <class Range, detail::if_strings<Range> * = nullptr>
    std::string replace(std::string_view text, const Range &each) const {
        const auto views = detail::views_of(each);
        return detail::output_of(acmatch_replace, get(), text.data(), text.size(), views.data(),
                                 views.size());
    }

    // With the same for all patterns. As a template it cannot take {"a", "b"} for a pair of pointers.
    template <class String, class = detail::if_string<String>>
    std::string replace(std::string_view text, const String &replacement) const {
        const std::string_view view = replacement;
        const acmatch_bytes one{view.data(), view.size()};
        return detail::output_of(acmatch_replace, get(), text.data(), text.size(), &one,
                                 std::size_t{1});
    }

    std::string mask(std::string_view text, char32_t character = U'*') const {
        return detail::output_of(acmatch_mask, get(), text.data(), text.size(), character);
    }

    // For the calls that only acmatch.h has. The object still owns it.
    acmatch_automaton *get() noexcept { return handle_.get(); }
    const acmatch_automaton *get() const noexcept { return handle_.get(); }

private:
    explicit automaton(detail::handle<acmatch_automaton> handle) : handle_(std::move(handle)) {}

    template <class Function, class... Arguments>
    static automaton made(Function function, Arguments... arguments) {
        return automaton(detail::make<acmatch_automaton>(function, arguments...));
    }

    acmatch_automaton *editable() {
        if (!detail::in_use<acmatch_automaton>::has(get())) return get();
        throw error(ACMATCH_ERROR_BUSY, {},
                    "the automaton is being searched: edit it after the search, or edit a copy");
    }

    detail::handle<acmatch_automaton> handle_;
};

// A search of a text that may be cut anywhere. It outlives its automaton. Once a callback has stopped
// it or thrown, it reports nothing more until the next text.
class stream {
public:
    explicit stream(const automaton &patterns)
        : handle_(detail::make<acmatch_stream>(acmatch_stream_open, patterns.get())) {}

    // A copy goes on from the same place.
    stream(const stream &other)
        : handle_(detail::make<acmatch_stream>(acmatch_stream_copy, other.handle_.get())) {}
    stream(stream &&) noexcept = default;
    stream &operator=(const stream &other) { return *this = stream(other); }
    stream &operator=(stream &&) noexcept = default;

    template <class Callback> flow feed(std::string_view chunk, Callback &&on_match) {
        const detail::in_use note(get());
        detail::carrier through(on_match);
        return through.outcome(
            acmatch_stream_feed(get(), chunk.data(), chunk.size(), through.on_matches, &through));
    }

    template <class Callback> flow finish(Callback &&on_match) {
        const detail::in_use note(get());
        detail::carrier through(on_match);
        return through.outcome(acmatch_stream_finish(get(), through.on_matches, &through));
    }

    void reset() { detail::check(acmatch_stream_reset(get())); }
    std::uint64_t settled() const noexcept { return acmatch_stream_settled(handle_.get()); }
    std::size_t memory_usage() const noexcept { return acmatch_stream_memory_usage(handle_.get()); }

    acmatch_stream *get() noexcept { return handle_.get(); }

private:
    detail::handle<acmatch_stream> handle_;
};

// A stream that gives its text to `on_output(std::string_view)`, with the matches replaced or masked.
class rewriter {
public:
    // `strings` has one for all patterns, or one for each pattern number.
    template <class Range = std::initializer_list<std::string_view>, class = detail::if_strings<Range>>
    static rewriter replacing(const automaton &patterns, const Range &strings) {
        const auto views = detail::views_of(strings);
        return rewriter(detail::make<acmatch_rewriter>(acmatch_rewriter_open_replace, patterns.get(),
                                                       views.data(), views.size()));
    }

    template <class String, detail::if_string<String> * = nullptr>
    static rewriter replacing(const automaton &patterns, const String &replacement) {
        return replacing(patterns, {std::string_view(replacement)});
    }

    static rewriter masking(const automaton &patterns, char32_t character = U'*') {
        return rewriter(
            detail::make<acmatch_rewriter>(acmatch_rewriter_open_mask, patterns.get(), character));
    }

    template <class Callback> flow feed(std::string_view chunk, Callback &&on_output) {
        const detail::in_use note(get());
        detail::carrier through(on_output);
        return through.outcome(
            acmatch_rewriter_feed(get(), chunk.data(), chunk.size(), through.on_output, &through));
    }

    template <class Callback> flow finish(Callback &&on_output) {
        const detail::in_use note(get());
        detail::carrier through(on_output);
        return through.outcome(acmatch_rewriter_finish(get(), through.on_output, &through));
    }

    acmatch_rewriter *get() noexcept { return handle_.get(); }

private:
    explicit rewriter(detail::handle<acmatch_rewriter> handle) : handle_(std::move(handle)) {}

    detail::handle<acmatch_rewriter> handle_;
};

} // namespace acmatch

#endif

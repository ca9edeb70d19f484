// acmatch for C++17: a header-only wrapper of acmatch.h, which documents each call in full.
//
//     const acmatch::automaton words({"he", "she", "hers"}, ACMATCH_FOLD_ASCII);
//     words.scan(text, [&](const acmatch::match &found) { use(acmatch::slice(text, found)); });
//
// - A refused call throws acmatch::error, or std::bad_alloc if memory has run out.
// - A callback returns nothing, or an acmatch::flow. A call that takes one returns flow::stop if the
//   callback ended it. What a callback throws ends the call too, and comes out of it.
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
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>
#include <type_traits>
#include <utility>
#include <vector>

namespace acmatch {

using match = acmatch_match;

// The options of one pattern, all off to begin with.
struct options : acmatch_options {
    options() noexcept : acmatch_options{} { size = sizeof(acmatch_options); }
};

enum class flow { proceed, stop };

// The part of `text` that a match in it covers.
inline std::string_view slice(std::string_view text, const match &found) {
    return text.substr(static_cast<std::size_t>(found.start),
                       static_cast<std::size_t>(found.end - found.start));
}

class error : public std::runtime_error {
public:
    explicit error(acmatch_status status, std::error_code cause = {})
        : std::runtime_error(cause ? cause.message() : acmatch_status_message(status)),
          status_(status), cause_(cause) {}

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

struct release {
    void operator()(acmatch_automaton *a) const noexcept { acmatch_free(a); }
    void operator()(acmatch_replacements *r) const noexcept { acmatch_replacements_free(r); }
    void operator()(acmatch_rewriter *r) const noexcept { acmatch_rewriter_free(r); }
    void operator()(acmatch_stream *s) const noexcept { acmatch_stream_free(s); }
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

// A path would silently end at a NUL.
inline const char *c_path(const std::string &path) {
    if (path.find('\0') == path.npos) return path.c_str();
    throw error(ACMATCH_ERROR_IO, std::make_error_code(std::errc::invalid_argument));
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

    // Built, from any range of strings.
    template <class Range, class = detail::if_strings<Range>>
    explicit automaton(const Range &patterns, std::uint32_t flags = 0) : automaton(flags) {
        for (const auto &pattern : patterns) insert(pattern);
        build();
    }

    automaton(std::initializer_list<std::string_view> patterns, std::uint32_t flags = 0)
        : automaton(std::vector(patterns), flags) {}

    // A copy shares the built tables, and is edited apart.
    automaton(const automaton &other) : automaton(made(acmatch_clone, other.get())) {}
    automaton(automaton &&) noexcept = default;
    automaton &operator=(const automaton &other) { return *this = automaton(other); }
    automaton &operator=(automaton &&) noexcept = default;

    static automaton load(const std::string &path) {
        return made(acmatch_load, detail::c_path(path));
    }

    static automaton load_mapped(const std::string &path) {
        return made(acmatch_load_mapped, detail::c_path(path));
    }

    static automaton from_bytes(std::string_view saved) {
        return made(acmatch_load_memory, saved.data(), saved.size());
    }

    void save(const std::string &path) const {
        detail::check(acmatch_save(get(), detail::c_path(path)));
    }

    std::string to_bytes() const {
        std::size_t size;
        detail::check(acmatch_save_memory(get(), nullptr, 0, &size));
        std::string saved(size, '\0');
        detail::check(acmatch_save_memory(get(), saved.data(), size, &size));
        return saved;
    }

    // Returns the pattern's number.
    std::uint32_t insert(std::string_view pattern, std::uint32_t value = 0) {
        detail::check(acmatch_insert(get(), pattern.data(), pattern.size(), value));
        return static_cast<std::uint32_t>(pattern_count() - 1);
    }

    std::uint32_t insert(std::string_view pattern, std::uint32_t value, const options &own) {
        detail::check(acmatch_insert_with(get(), pattern.data(), pattern.size(), value, &own));
        return static_cast<std::uint32_t>(pattern_count() - 1);
    }

    void ignore(std::string_view characters) {
        detail::check(acmatch_ignore(get(), characters.data(), characters.size()));
    }

    void remove(std::uint32_t pattern) { detail::check(acmatch_remove(get(), pattern)); }
    void set_memory_limit(std::size_t bytes) { detail::check(acmatch_set_memory_limit(get(), bytes)); }
    void build() { detail::check(acmatch_build(get())); }
    void merge() { detail::check(acmatch_merge(get())); }

    std::size_t pattern_count() const noexcept { return acmatch_pattern_count(get()); }
    std::size_t memory_usage() const noexcept { return acmatch_memory_usage(get()); }

    // Valid until the next call that is not const.
    std::string_view pattern(std::uint32_t number) const {
        const char *data;
        std::size_t len;
        std::uint32_t value;
        detail::check(acmatch_pattern(get(), number, &data, &len, &value));
        return {data, len};
    }

    // Its mask and label are valid for as long.
    options pattern_options(std::uint32_t number) const {
        options own;
        detail::check(acmatch_pattern_options(get(), number, &own));
        return own;
    }

    // Calls `on_match(const match &)` for each match, in order.
    template <class Callback> flow scan(std::string_view text, Callback &&on_match) const {
        detail::carrier through(on_match);
        return through.outcome(
            acmatch_scan(get(), text.data(), text.size(), through.on_matches, &through));
    }

    // Text `i` is `data` from `offsets[i]` to `offsets[i + 1]`. Calls `on_match(i, const match &)`.
    template <class Callback>
    flow scan_batch(std::string_view data, const std::vector<std::uint64_t> &offsets,
                    Callback &&on_match) const {
        if (offsets.empty()) throw error(ACMATCH_ERROR_INVALID_OFFSETS);
        detail::carrier through(on_match);
        return through.outcome(acmatch_scan_batch(get(), data.data(), data.size(), offsets.data(),
                                                  offsets.size() - 1, through.on_batch, &through));
    }

    std::vector<match> find_all(std::string_view text) const {
        std::vector<match> all;
        scan(text, [&](const match &found) { all.push_back(found); });
        return all;
    }

    // The first match of each pattern that occurs.
    std::vector<match> find_distinct(std::string_view text) const {
        // Room for this many costs less than the search, and seldom leaves need for a second.
        std::uint64_t total = 16 + text.size() / 256;
        std::vector<match> all;
        do {
            all.resize(static_cast<std::size_t>(total));
            detail::check(acmatch_query_distinct(get(), text.data(), text.size(), all.data(),
                                                 all.size(), &total));
        } while (total > all.size());
        all.resize(static_cast<std::size_t>(total));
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

    // With the same for all patterns. As a template it cannot take {"a", "b"} for a pair of pointers.
    template <class String,
              class = std::enable_if_t<std::is_convertible_v<const String &, std::string_view>>>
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
        detail::carrier through(on_match);
        return through.outcome(
            acmatch_stream_feed(get(), chunk.data(), chunk.size(), through.on_matches, &through));
    }

    template <class Callback> flow finish(Callback &&on_match) {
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

    static rewriter masking(const automaton &patterns, char32_t character = U'*') {
        return rewriter(
            detail::make<acmatch_rewriter>(acmatch_rewriter_open_mask, patterns.get(), character));
    }

    template <class Callback> flow feed(std::string_view chunk, Callback &&on_output) {
        detail::carrier through(on_output);
        return through.outcome(
            acmatch_rewriter_feed(get(), chunk.data(), chunk.size(), through.on_output, &through));
    }

    template <class Callback> flow finish(Callback &&on_output) {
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

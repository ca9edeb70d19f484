// Every call of acmatch.hpp. It takes a path that it may write to, and is silent if all is well.

#include <acmatch.hpp>

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <set>

using acmatch::automaton;
using acmatch::flow;
using acmatch::match;
using namespace std::literals;
namespace rule = acmatch::rule;

#define CHECK(...) check(__VA_ARGS__, __LINE__)
#define REFUSED(status, ...) CHECK(refusal([&] { __VA_ARGS__; }) == status)
#define MESSAGE(...) message([&] { __VA_ARGS__; })

static void check(bool holds, int line) {
    if (holds) return;
    std::cerr << __FILE__ << ':' << line << ": failed\n";
    std::exit(EXIT_FAILURE);
}

template <class Call> static acmatch_status refusal(Call call) {
    try {
        call();
        return ACMATCH_OK;
    } catch (const acmatch::error &error) {
        CHECK(error.cause() || error.status() == ACMATCH_ERROR_BUSY ||
              std::string_view(error.what()).ends_with(acmatch_status_message(error.status())));
        return error.status();
    }
}

template <class Call> static std::string message(Call call) {
    try {
        call();
        return "";
    } catch (const acmatch::error &error) {
        return error.what();
    }
}

// Writes each match as "pattern:start-end ".
struct notes {
    std::string text;

    void operator()(const match &found) {
        text += std::to_string(found.pattern) + ':' + std::to_string(found.start) + '-' +
                std::to_string(found.end) + ' ';
    }

    std::string taken() { return std::exchange(text, {}); }
};

static std::string shown(const std::vector<match> &matches) {
    notes all;
    for (const match &found : matches) all(found);
    return all.text;
}

static void making() {
    CHECK(automaton{"he", "she"}.count("she") == 2);
    CHECK(automaton({"he", "she"}).count("she") == 2);
    CHECK(automaton({"he"}, ACMATCH_FOLD_ASCII).contains("HE"));
    CHECK(automaton(std::set{"a\0b"s}).count("a\0b a"sv) == 1);
    REFUSED(ACMATCH_ERROR_EMPTY_PATTERN, automaton({"a", ""}));

    automaton edited(ACMATCH_WHOLE_WORDS);
    edited.ignore(".");
    CHECK(edited.insert("gone") == 0 && edited.insert("spam", 7) == 1);
    edited.remove(0);
    REFUSED(ACMATCH_ERROR_NOT_BUILT, edited.count("spam"));
    REFUSED(ACMATCH_ERROR_NO_SUCH_PATTERN, edited.pattern(0));
    edited.set_memory_limit(1);
    REFUSED(ACMATCH_ERROR_MEMORY_LIMIT, edited.build());
    edited.set_memory_limit(0);
    edited.build();

    const automaton moved = std::move(edited);
    CHECK(moved.pattern_count() == 2 && moved.pattern(1) == "spam" && moved.memory_usage() > 0);
    CHECK(moved.find_all("gone sp.am spams").size() == 1 && moved.find_all("spam")[0].value == 7);
}

static void passing_rules() {
    static_assert(!std::is_convertible_v<acmatch::rules, std::uint32_t>);
    constexpr auto both = rule::fold_ascii | rule::whole_words;
    static_assert(both == acmatch::rules(ACMATCH_FOLD_ASCII | ACMATCH_WHOLE_WORDS));
    CHECK(automaton({"he"}, both).count("HE SHE") == 1);
    CHECK(automaton({"he", "she"}, rule::fold_ascii).count("SHE") == 2);
    CHECK(automaton(std::vector{"he"s}, both).count("HE SHE") == 1);

    acmatch::rules chosen;
    chosen |= rule::whole_words;
    automaton words(chosen);
    words.insert("she", rule::fold_ascii);
    words.insert("he", 7, rule::at_end);
    words.insert("it", {});
    words.insert("we", 8, {});
    words.build();
    CHECK(words.find_all("SHE he sheet it we he") ==
          std::vector<match>{{0, 3, 0, 0}, {13, 15, 2, 0}, {16, 18, 3, 8}, {19, 21, 1, 7}});
    REFUSED(ACMATCH_ERROR_NOT_FOR_ONE_PATTERN, words.insert("x", rule::normalize));
}

static void spaces_and_exceptions() {
    automaton words({"Ann Lee", "rat"}, rule::any_space);
    CHECK(words.insert("pirate", rule::exception | rule::fold_ascii) == 2);
    words.build();
    const auto loaded = automaton::from_bytes(words.to_bytes());
    CHECK(loaded.mask("Pirate Ann\r\nLee's rat") == "Pirate ********'s ***");
    CHECK(loaded.find("a pirate's rat") == match{11, 14, 1, 0});
    REFUSED(ACMATCH_ERROR_ONLY_FOR_ONE_PATTERN, automaton{rule::exception});
}

static void editing_from_a_callback() {
    automaton words{"a", "b"};
    int calls = 0;
    const auto meddle = [&](const auto &...) {
        ++calls;
        REFUSED(ACMATCH_ERROR_BUSY, words.insert("c"));
        REFUSED(ACMATCH_ERROR_BUSY, words.remove(0));
        REFUSED(ACMATCH_ERROR_BUSY, words.ignore("."));
        REFUSED(ACMATCH_ERROR_BUSY, words.set_memory_limit(0));
        REFUSED(ACMATCH_ERROR_BUSY, words.build());
        CHECK(words.find_all("ab").size() == 2);
        REFUSED(ACMATCH_ERROR_BUSY, automaton{"x"}.scan("x", [&](match) { words.merge(); }));
        CHECK(automaton(words).insert("c") == 2);
    };
    words.scan("ab", meddle);
    words.scan_distinct("abab", meddle);
    words.scan_batch("ab", {0, 1, 2}, meddle);
    CHECK(calls == 6);
    REFUSED(ACMATCH_ERROR_BUSY, words.scan("ab", [&](match) { words.insert("c"); }));

    // A stream has a build of its own.
    acmatch::stream(words).feed("a", [&](match) { words.insert("c"); });
    words.build();
    CHECK(words.count("abc") == 3);
}

// The search goes on with what it began with.
static void assigning_from_a_callback() {
    const std::string text(100'000, 'a');
    automaton words{"a"};
    std::size_t count = 0;
    acmatch::stream stream(words);
    auto masker = acmatch::rewriter::masking(words);
    words.scan(text, [&](match) {
        if (count++ == 0) words.scan("a", [&](match) { words = automaton{"b"}; });
    });
    stream.feed(text, [&](match) {
        if (count++ == text.size()) stream = acmatch::stream(words);
    });
    masker.feed(text, [&](std::string_view piece) {
        count += piece.size();
        masker = acmatch::rewriter::masking(words);
    });
    CHECK(count == 3 * text.size() && words.contains("b"));
}

static void keeping_what_a_temporary_held() {
    const std::string text = "a text too long to lie inside its string";
    const match found{2, 6, 0, 0};
    const auto part = acmatch::slice(std::string(text), found);
    const auto pattern = automaton{"cat"}.pattern(0);
    CHECK(part == "text" && pattern == "cat");
    CHECK(acmatch::slice(text, found).data() == text.data() + 2);
    CHECK(acmatch::slice("a text", found) == "text");
}

static void naming_what_was_refused(const automaton &pets, const std::string &path) {
    CHECK(MESSAGE(automaton({"a", "b", ""})).starts_with("pattern 2: empty pattern"));
    CHECK(MESSAGE(pets.pattern(7)).starts_with("pattern 7: no pattern"));
    CHECK(MESSAGE(pets.pattern_options(7)).starts_with("pattern 7: no pattern"));
    CHECK(MESSAGE(automaton().remove(7)).starts_with("pattern 7: no pattern"));
    CHECK(MESSAGE(automaton::load(path + ".no")) == path + ".no: No such file or directory");
    CHECK(MESSAGE(pets.save(path + ".no/\n")) == path + ".no/\\x0a: No such file or directory");
    std::ofstream(path) << "some other kind of file, which is longer than any header would be";
    CHECK(MESSAGE(automaton::load_mapped(path)).starts_with(path + ": not a saved automaton"));
}

static void editing_a_copy(const automaton &pets) {
    automaton copy;
    copy = pets;
    acmatch::options own;
    own.flags = ACMATCH_AT_START;
    CHECK(copy.insert("dog", 0, own) == 2 && copy.pattern_options(2).flags == ACMATCH_AT_START);
    copy.build();
    CHECK(copy.count("dog cat dog") == 2 && pets.count("dog cat dog") == 1);
    copy.merge();
    CHECK(copy.count("dog cat dog") == 2);
}

static void searching(const automaton &pets) {
    const auto text = "a cat, 猫, cat"sv;
    CHECK(shown(pets.find_all(text)) == "0:2-5 1:7-10 0:12-15 ");
    CHECK(shown(pets.find_distinct(text)) == "0:2-5 1:7-10 ");
    CHECK(acmatch::slice(text, pets.find_all(text)[1]) == "猫");
    CHECK(pets.count_each(text) == std::vector<std::uint64_t>{2, 1});
    CHECK(pets.contains(text) && !pets.contains({}));
    CHECK(automaton(std::vector(100, "a"s)).find_distinct("aa").size() == 100);

    CHECK(pets.find(text) == match{2, 5, 0, 0} && !pets.find("dog"));
    for (const match other : {match{1, 5, 0, 0}, {2, 6, 0, 0}, {2, 5, 1, 0}, {2, 5, 0, 1}}) {
        CHECK(*pets.find(text) != other);
    }
    CHECK(pets.scan_distinct(text, [](match) { return flow::stop; }) == flow::stop);

    int calls = 0;
    CHECK(pets.scan(text, [&](match) { return ++calls < 2 ? flow::proceed : flow::stop; }) == flow::stop);
    CHECK(calls == 2 && pets.scan(text, [](match) {}) == flow::proceed);

    notes all;
    pets.scan_batch("cat cat", {0, 2, 7}, [&](std::size_t row, const match &found) {
        CHECK(row == 1);
        all(found);
    });
    CHECK(all.taken() == "0:2-5 ");
    REFUSED(ACMATCH_ERROR_INVALID_OFFSETS, pets.scan_batch("cat", {}, [](std::size_t, match) {}));
}

static void rewriting(const automaton &pets) {
    CHECK(pets.replace("cat 猫", {"dog", "狗"}) == "dog 狗");
    CHECK(pets.replace("cat 猫", acmatch::replacements(std::vector{"x"s, ""s})) == "x ");
    CHECK(pets.replace("cat 猫", "pet") == "pet pet" && pets.replace("cat", "\0"s) == "\0"s);
    CHECK(pets.replace("cat 猫", std::vector{"dog"s, "狗"s}) == "dog 狗");
    REFUSED(ACMATCH_ERROR_REPLACEMENT_COUNT, pets.replace("cat", std::vector<std::string>{}));
    CHECK(pets.mask("cat 猫") == "*** *" && pets.mask("猫", U'█') == "█");
    REFUSED(ACMATCH_ERROR_REPLACEMENT_COUNT, pets.replace("cat", {"a", "b", "c"}));
    REFUSED(ACMATCH_ERROR_INVALID_MASK, pets.mask("cat", 0xd800));

    const auto rewritten = [](acmatch::rewriter rewriter) {
        std::string all;
        const auto append = [&](std::string_view piece) { all += piece; };
        for (auto chunk : {"a c", "at c"}) rewriter.feed(chunk, append);
        rewriter.finish(append);
        return all;
    };
    CHECK(rewritten(acmatch::rewriter::replacing(pets, {"dog", "狗"})) == "a dog c");
    CHECK(rewritten(acmatch::rewriter::replacing(pets, {"pet"})) == "a pet c");
    CHECK(rewritten(acmatch::rewriter::replacing(pets, "pet")) == "a pet c");
    CHECK(rewritten(acmatch::rewriter::replacing(pets, "pet"s)) == "a pet c");
    CHECK(rewritten(acmatch::rewriter::masking(pets)) == "a *** c");
}

static void streaming() {
    acmatch::stream stream(automaton({"ab", "abc"}, ACMATCH_LEFTMOST_LONGEST));
    notes all;
    for (auto chunk : {"ab", "c a", "b"}) stream.feed(chunk, all);
    stream.finish(all);
    CHECK(all.taken() == "1:0-3 0:4-6 ");

    stream.feed("and then ab", all);
    CHECK(stream.settled() > 0 && stream.settled() <= 9 && stream.memory_usage() > 0);
    acmatch::stream copy(automaton{"other"});
    copy = stream;
    stream.reset();
    for (auto *each : {&stream, &copy}) {
        each->feed("c", all);
        each->finish(all);
    }
    CHECK(all.taken() == "1:9-12 ");
}

template <class Call> static void passes_on_what_is_thrown(Call call) {
    int calls = 0;
    try {
        call([&](const auto &...) { throw ++calls; });
        CHECK(false);
    } catch (int thrown) {
        CHECK(thrown == 1 && calls == 1);
    }
}

static void throwing(const automaton &pets) {
    acmatch::stream stream(pets);
    auto masker = acmatch::rewriter::masking(pets);
    passes_on_what_is_thrown([&](auto fail) { pets.scan("cat cat", fail); });
    passes_on_what_is_thrown([&](auto fail) { pets.scan_batch("catcat", {0, 3, 6}, fail); });
    passes_on_what_is_thrown([&](auto fail) { masker.feed("cat and a long tail", fail); });
    passes_on_what_is_thrown([&](auto fail) { stream.feed("cat cat", fail); });

    notes all;
    CHECK(stream.feed("cat", all) == flow::stop);
    stream.finish(all);
    CHECK(stream.feed("cat", all) == flow::proceed && all.taken() == "0:0-3 ");
    REFUSED(ACMATCH_ERROR_BUSY, stream.feed("cat", [&](match) { stream.finish(all); }));
}

static void saving(const automaton &pets, const std::string &path) {
    pets.save(path);
    CHECK(automaton::load(path).contains("cat") && automaton::load_mapped(path).contains("猫"));
    CHECK(automaton::from_bytes(pets.to_bytes()).contains("cat"));
    REFUSED(ACMATCH_ERROR_IO, automaton::load(path + "\0tail"s));
    try {
        automaton::load(path + ".missing");
        CHECK(false);
    } catch (const acmatch::error &error) {
        CHECK(error.cause() == std::errc::no_such_file_or_directory);
    }
}

int main(int count, char **arguments) {
    CHECK(count == 2);
    const automaton pets{"cat", "猫"};
    making();
    passing_rules();
    spaces_and_exceptions();
    editing_a_copy(pets);
    editing_from_a_callback();
    assigning_from_a_callback();
    keeping_what_a_temporary_held();
    searching(pets);
    rewriting(pets);
    streaming();
    throwing(pets);
    saving(pets, arguments[1]);
    naming_what_was_refused(pets, arguments[1]);
}

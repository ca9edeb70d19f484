// Every call of acmatch.hpp. It takes a path that it may write to, and is silent if all is well.

#include <acmatch.hpp>

#include <cstdlib>
#include <iostream>
#include <set>

using acmatch::automaton;
using acmatch::flow;
using acmatch::match;
using namespace std::literals;

#define CHECK(...) check(__VA_ARGS__, __LINE__)
#define REFUSED(status, ...) CHECK(refusal([&] { __VA_ARGS__; }) == status)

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
        CHECK(error.cause() || error.what() == std::string(acmatch_status_message(error.status())));
        return error.status();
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
    editing_a_copy(pets);
    searching(pets);
    rewriting(pets);
    streaming();
    throwing(pets);
    saving(pets, arguments[1]);
}

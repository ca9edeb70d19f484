// acmatch from C++17: a unique_ptr owns the handle, and errors become exceptions.

#include <acmatch.h>

#include <iostream>
#include <memory>
#include <stdexcept>
#include <string_view>
#include <vector>

using Automaton = std::unique_ptr<acmatch_automaton, decltype(&acmatch_free)>;

static void check(acmatch_status status) {
    if (status < 0) throw std::runtime_error(acmatch_status_message(status));
}

static Automaton build(const std::vector<std::string_view> &patterns) {
    acmatch_automaton *handle;
    check(acmatch_create(ACMATCH_FOLD_ASCII, &handle));
    Automaton automaton(handle, acmatch_free);
    for (auto pattern : patterns) check(acmatch_insert(handle, pattern.data(), pattern.size(), 0));
    check(acmatch_build(handle));
    return automaton;
}

static std::vector<acmatch_match> find_all(const Automaton &automaton, std::string_view text) {
    uint64_t total;
    check(acmatch_query(automaton.get(), text.data(), text.size(), nullptr, 0, &total));
    std::vector<acmatch_match> matches(total);
    check(acmatch_query(automaton.get(), text.data(), text.size(), matches.data(), total, &total));
    return matches;
}

int main() {
    const std::vector<std::string_view> patterns{"a", "ab", "bab", "bc", "bca", "c", "caa"};
    const std::string_view text = "abccab";
    const auto matches = find_all(build(patterns), text);

    std::cout << text << '\n';
    for (const auto &match : matches) {
        std::cout << "Found target pattern at position[" << match.end - 1 << "],pattern ["
                  << patterns[match.pattern] << "]\n";
    }
    std::cout << "ans = " << matches.size() << '\n';
}

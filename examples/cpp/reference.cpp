// acmatch from C++17, through acmatch.hpp.

#include <acmatch.hpp>

#include <iostream>

int main() {
    const acmatch::automaton patterns({"a", "ab", "bab", "bc", "bca", "c", "caa"},
                                      acmatch::rule::fold_ascii);
    const std::string_view text = "abccab";

    std::cout << text << '\n';
    patterns.scan(text, [&](const acmatch::match &found) {
        std::cout << "Found target pattern at position[" << found.end - 1 << "],pattern ["
                  << patterns.pattern(found.pattern) << "]\n";
    });
    std::cout << "ans = " << patterns.count(text) << '\n';
}

/* The work and output of word_count.mpl. */
#include <cstdio>
#include <string>
#include <unordered_map>
#include <vector>

int main(int count, char **arguments) {
    if (count != 2) return 2;
    std::vector<std::string> words;
    for (long i = 0; i < 20000; i++) words.push_back("word" + std::to_string(i * 7919));

    long repeats = std::stol(arguments[1]), state = 1, squares = 0;
    std::unordered_map<std::string, long> counts;
    for (long iteration = 0; iteration < repeats; iteration++) {
        state = state * 48271 % 2147483647;
        counts[words[state % 20000]]++;
    }
    for (const auto &entry : counts) squares += entry.second * entry.second;
    std::printf("answer %zu %ld\n", counts.size(), squares);
}

#include "contraction.h"

#include <numeric>
#include <unordered_map>

#include "quotient.h"

namespace triortho::algebraic::puncture {
namespace {

constexpr std::size_t kMaxDirections = 1 << 16;

// For each sum that several pairs of columns share, their columns, two by two. The longest first.
std::vector<std::vector<int>> shared_directions(const Words& columns, Rng& rng, Stop& stop) {
    EqualPairs pairs;
    pairs.reset(columns);
    std::vector<std::vector<int>> directions;
    const unsigned shift = rng();
    for (unsigned turn = 0; turn < pairs.num_buckets() && directions.size() < kMaxDirections;
         ++turn) {
        if (stop.after(5.0 * pairs.load((turn + shift) % pairs.num_buckets()))) break;
        std::unordered_map<Word, std::size_t> numbers;
        pairs.collisions([&](const auto& pair, const auto& earlier) {
            const auto [entry, is_new] = numbers.try_emplace(pair.sum, directions.size());
            if (is_new) directions.push_back({earlier.i, earlier.j});
            std::vector<int>& members = directions[entry->second];
            if (members[members.size() - 2] != pair.i || members.back() != pair.j)
                members.insert(members.end(), {pair.i, pair.j});
            return stop.after(30);
        });
    }
    std::shuffle(directions.begin(), directions.end(), rng);
    std::ranges::stable_sort(directions, std::greater(), &std::vector<int>::size);
    return directions;
}

// Which pairs of columns need no further test.
class PairMarks {
public:
    explicit PairMarks(int n) : words_(words_for(n)), marks_(n * words_) {}

    void mark(const ColumnSet& set) {
        for (const int i : set) {
            for (const int j : set) marks_[i * words_ + j / 64] |= Word{1} << j % 64;
        }
    }

    bool has(int i, int j) const { return bit(&marks_[i * words_], j); }

private:
    std::size_t words_;
    Words marks_;
};

}  // namespace

std::optional<std::pair<int, int>> find_contraction(const Words& syndromes, const Words& effects,
                                                    int d, int focus, Rng& rng, LightWords& words,
                                                    Stop& stop) {
    const int n = syndromes.size();
    words.reset(syndromes, rng());
    PairMarks done(n);
    const LightWords::Found is_fault = [&](const ColumnSet& word) {
        if (!word.sum(effects)) return false;
        done.mark(word);
        return true;
    };
    const LightWords::Found mark_fault = [&](const ColumnSet& word) {
        is_fault(word);
        return false;
    };
    // A fault through a column that cancels is gone with that column.
    const auto is_safe = [&](int i, int j, std::span<const int> cancelled) {
        if (syndromes[i] == syndromes[j]) return false;
        if (!words.through({i, j}, d - 1, cancelled, stop, is_fault)) return true;
        words.sample(d + 1, true, stop, mark_fault);
        return false;
    };

    Words whole(n);
    for (int j = 0; j < n; ++j) whole[j] = syndromes[j] ^ effects[j];
    for (const std::vector<int>& columns : shared_directions(whole, rng, stop)) {
        // Beside two equal columns, more may seem to cancel than do.
        std::vector<int> sorted = columns;
        std::ranges::sort(sorted);
        if (std::ranges::adjacent_find(sorted) != sorted.end()) continue;
        if (is_safe(columns[0], columns[1], columns)) return std::pair{columns[0], columns[1]};
        if (stop.after(0)) return std::nullopt;
        for (std::size_t at = 0; at < columns.size(); at += 2)
            done.mark({columns[at], columns[at + 1]});
    }

    std::vector<int> order(n);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), rng);
    for (const bool is_bridge : {true, false}) {
        if (is_bridge && focus <= 0) continue;
        for (int gap = 1; gap <= n / 2; ++gap) {
            if (stop.after(n)) return std::nullopt;
            for (int at = 0, other = gap; at < n; ++at, other = other + 1 < n ? other + 1 : 0) {
                const auto [i, j] = std::minmax(order[at], order[other]);
                if (done.has(i, j) || (is_bridge && (i >= focus || j < n / 2))) continue;
                if (stop.after(0)) return std::nullopt;
                if (is_safe(i, j, {})) return std::pair{i, j};
            }
        }
    }
    return std::nullopt;
}

}  // namespace triortho::algebraic::puncture

#include "puncture_walk.h"

#include <climits>
#include <numeric>

#include "contraction.h"

namespace triortho::algebraic::puncture {
namespace {

constexpr long kNever = LONG_MAX;
constexpr int kLeastTabu = 3, kTabuSpread = 8;
constexpr int kMaxWordsPerPass = 5000;

}  // namespace

PunctureWalk::PunctureWalk(Quotient matrix, int d, Word seed)
    : matrix_(std::move(matrix)), d_(d), rng_(seed), free_at_(matrix_.size()) {}

void PunctureWalk::confine(const std::vector<int>& columns) {
    std::ranges::fill(free_at_, kNever);
    for (const int column : columns) free_at_[column] = 0;
}

void PunctureWalk::forget() {
    free_at_.assign(matrix_.size(), 0);
    known_words_.clear();
}

bool PunctureWalk::start_from(const std::vector<int>& punctures) {
    while (!matrix_.punctures().empty()) matrix_.restore(matrix_.punctures().back());
    return std::ranges::all_of(punctures, [&](int column) { return matrix_.puncture(column); });
}

void PunctureWalk::restore(int punctured) {
    matrix_.restore(punctured);
    free_at_[punctured] = clock_ + kLeastTabu + rng_() % kTabuSpread;
}

std::optional<std::vector<int>> PunctureWalk::reach(int size, long max_steps, Stop& stop) {
    const std::vector<int>& punctures = matrix_.punctures();
    while (std::ssize(punctures) >= size) restore(punctures[rng_() % punctures.size()]);
    for (long steps = 0; steps < max_steps && step(stop); ++steps) {
        if (std::ssize(punctures) == size) return punctures;
    }
    return std::nullopt;
}

void PunctureWalk::load(Stop& stop) {
    survivors_ = matrix_.survivors();
    place_.assign(matrix_.size(), -1);
    Words syndromes(survivors_.size());
    for (int at = 0; at < std::ssize(survivors_); ++at) {
        place_[survivors_[at]] = at;
        syndromes[at] = matrix_.syndromes()[survivors_[at]];
    }
    words_.reset(syndromes, rng_());
    effect_.assign(matrix_.column_words(), 0);
    stop.after(10.0 * matrix_.size());
}

void PunctureWalk::find_effect(const ColumnSet& word) {
    const std::size_t width = effect_.size();
    std::ranges::fill(effect_, 0);
    for (const int at : word) {
        const Word* column = matrix_.column(survivors_[at]);
        for (std::size_t w = 0; w < width; ++w) effect_[w] ^= column[w];
    }
}

// Returns whether the word told something new.
bool PunctureWalk::note(const ColumnSet& word) {
    if (std::ranges::all_of(word, [&](int at) { return closed_[at]; })) return false;
    const std::size_t width = effect_.size();
    find_effect(word);
    Word news = 0;
    for (const int at : word) {
        news |= !std::exchange(blocked_[at], true);
        Word *common = &common_[at * width], left = 0;
        for (std::size_t w = 0; w < width; ++w) {
            news |= common[w] & ~effect_[w];
            left |= common[w] &= effect_[w];
        }
        num_open_ -= !left && !closed_[at];
        closed_[at] |= !left;
    }
    return news;
}

void PunctureWalk::recall_words() {
    std::erase_if(known_words_, [&](const ColumnSet& known) {
        if (known.sum(matrix_.syndromes())) return true;
        ColumnSet word;
        for (const int column : known) {
            if (place_[column] >= 0) word.toggle(place_[column]);
        }
        return !note(word);
    });
}

// Punctures a column, or else exchanges one, or else restores one. False if it cannot go on.
bool PunctureWalk::step(Stop& stop) {
    ++clock_;
    load(stop);
    const int n = survivors_.size();
    const std::size_t width = matrix_.column_words();
    for (const int column : matrix_.punctures()) {
        if (free_at_[column] <= clock_) flip(effect_.data(), matrix_.row_of(column));
    }
    common_.resize(n * width);
    for (int at = 0; at < n; ++at) std::ranges::copy(effect_, &common_[at * width]);
    blocked_.assign(n, false);
    closed_.assign(n, false);
    num_open_ = n;

    const bool knows_all = d_ == 4;
    const LightWords::Found keep = [&](const ColumnSet& word) {
        if (note(word) && !knows_all) {
            ColumnSet& known = known_words_.emplace_back();
            for (const int at : word) known.toggle(survivors_[at]);
        }
        return num_open_ == 0;
    };
    knows_all ? void(words_.all(d_, stop, keep)) : recall_words();
    stop.after(40.0 * known_words_.size() + 20.0 * n);
    // Whether the column is still `open` after all the words that hold it.
    const auto passes = [&](int at, const auto& open) {
        if (!open(at) || knows_all) return open(at);
        const auto closes = [&](const ColumnSet& word) { return keep(word) || !open(at); };
        if (!words_.through({at}, d_ - 1, {}, stop, closes)) return true;
        if (d_ % 2 == 0) words_.sample(d_, false, stop, keep);
        return false;
    };

    std::vector<int> order;
    bool has_tabu = false;
    for (int at = 0; at < n; ++at) {
        const long free_at = free_at_[survivors_[at]];
        if (free_at <= clock_ && !closed_[at]) order.push_back(at);
        has_tabu |= clock_ < free_at && free_at < kNever;
    }
    std::shuffle(order.begin(), order.end(), rng_);
    for (const bool exchanging : {false, true}) {
        const auto open = [&](int at) {
            return exchanging ? blocked_[at] && !closed_[at] : !blocked_[at];
        };
        for (const int at : order) {
            if (stop.after(0)) return false;
            if (!passes(at, open)) continue;
            if (exchanging) {
                std::vector<int> leaving;
                for (const int column : matrix_.punctures()) {
                    if (bit(&common_[at * width], matrix_.row_of(column)))
                        leaving.push_back(column);
                }
                restore(leaving[rng_() % leaving.size()]);
            }
            matrix_.puncture(survivors_[at]);
            free_at_[survivors_[at]] = clock_ + 2;
            return true;
        }
    }
    const std::vector<int>& punctures = matrix_.punctures();
    if (stop.after(0) || (punctures.empty() && !has_tabu)) return false;
    if (!punctures.empty()) restore(punctures[rng_() % punctures.size()]);
    return true;
}

bool PunctureWalk::has_fault(Stop& stop) {
    load(stop);
    return words_.all(d_ - 1, stop, [&](const ColumnSet& word) {
        find_effect(word);
        return std::ranges::any_of(effect_, std::identity());
    });
}

// Restores punctures, of the rows in this mask, against the faults of one pass. True if the pass
// was whole, so that none is left.
bool PunctureWalk::restore_faulty(const Words& restorable, Stop& stop) {
    load(stop);
    Words leaving(effect_.size());
    std::vector<int> rows;
    int words_met = 0;
    const bool ended = words_.all(d_ - 1, stop, [&](const ColumnSet& word) {
        find_effect(word);
        // The word takes in each restored column whose output it flips.
        int weight = word.size();
        for (std::size_t w = 0; w < effect_.size(); ++w) {
            weight += std::popcount(effect_[w] & leaving[w]);
            effect_[w] &= restorable[w] & ~leaving[w];
        }
        rows.clear();
        if (weight < d_) for_each_bit(effect_, [&](int row) { rows.push_back(row); });
        for (; weight < d_ && !rows.empty(); ++weight) {
            std::swap(rows[rng_() % rows.size()], rows.back());
            flip(leaving.data(), rows.back());
            rows.pop_back();
        }
        return ++words_met > kMaxWordsPerPass && std::ranges::any_of(leaving, std::identity());
    });
    for (const int column : std::vector(matrix_.punctures())) {
        if (bit(leaving.data(), matrix_.row_of(column))) matrix_.restore(column);
    }
    return !ended;
}

void PunctureWalk::leap(int size, Stop& stop) {
    const std::vector<int> before = matrix_.punctures();
    std::vector<int> order = matrix_.survivors();
    std::shuffle(order.begin(), order.end(), rng_);
    Words restorable(matrix_.column_words());
    for (const int column : order) {
        if (std::ssize(matrix_.punctures()) >= size) break;
        if (free_at_[column] < kNever && matrix_.puncture(column))
            flip(restorable.data(), matrix_.row_of(column));
        stop.after(3.0 * matrix_.size());
    }
    while (matrix_.punctures().size() > before.size() && !restore_faulty(restorable, stop)) {
        if (stop.after(0)) start_from(before);
    }
}

std::vector<int> PunctureWalk::reach_in_orbits(std::vector<std::vector<int>> orbits, long max_steps,
                                               Stop& stop) {
    start_from({});
    const auto take_back = [&](const std::vector<int>& orbit) {
        for (const int column : orbit) {
            if (matrix_.is_punctured(column)) matrix_.restore(column);
        }
    };
    const auto fits = [&](const std::vector<int>& orbit) {
        stop.after(4.0 * orbit.size() * matrix_.size());
        const auto puncture = [&](int column) { return matrix_.puncture(column); };
        if (std::ranges::all_of(orbit, puncture) && !has_fault(stop)) return true;
        take_back(orbit);
        return false;
    };
    std::vector<int> best;
    std::size_t taken = 0, barred = 0;  // the orbits at the front and at the back
    while (max_steps > 0 && !stop.after(0)) {
        std::shuffle(orbits.begin() + taken, orbits.end() - barred, rng_);
        // Short orbits fit most easily, but leave less room for a long one.
        std::stable_sort(orbits.begin() + taken, orbits.end() - barred,
                         [](const auto& a, const auto& b) { return a.size() > b.size(); });
        for (std::size_t at = taken; at < orbits.size() - barred && !stop.after(0); ++at) {
            if (--max_steps < 0) break;
            if (!fits(orbits[at])) continue;
            orbits[at].swap(orbits[taken++]);
            if (matrix_.punctures().size() > best.size()) best = matrix_.punctures();
        }
        if (!taken && !barred) break;
        // All the short orbits leave, and one or two long ones, which sit out the next round.
        std::shuffle(orbits.begin(), orbits.begin() + taken, rng_);
        std::stable_sort(orbits.begin(), orbits.begin() + taken,
                         [](const auto& a, const auto& b) { return a.size() > b.size(); });
        while (taken && orbits[taken - 1].size() < orbits[0].size()) take_back(orbits[--taken]);
        const std::size_t leaving = std::min<std::size_t>(taken, 1 + rng_() % 2);
        for (barred = 0; barred < leaving; ++barred) {
            take_back(orbits[--taken]);
            orbits[taken].swap(orbits[orbits.size() - 1 - barred]);
        }
    }
    start_from(best);
    return best;
}

bool PunctureWalk::allows(int column, Stop& stop) {
    load(stop);
    if (place_[column] < 0) return false;
    const int at = place_[column];
    if (d_ == 4) return !words_.all(d_, stop, [&](const auto& word) { return word.contains(at); });
    return !words_.through({at}, d_ - 1, {}, stop, [](const ColumnSet&) { return true; });
}

std::optional<std::pair<int, int>> PunctureWalk::contract(int focus, Stop& stop) {
    const std::vector<int> survivors = matrix_.survivors();
    const Words all_effects = matrix_.effects();
    Words syndromes, effects;
    for (const int column : survivors) {
        syndromes.push_back(matrix_.syndromes()[column]);
        effects.push_back(all_effects[column]);
    }
    const auto pair = find_contraction(syndromes, effects, d_, focus, rng_, words_, stop);
    if (!pair) return std::nullopt;
    const int i = survivors[pair->first], j = survivors[pair->second];
    matrix_.contract(i, j);
    stop.after(200.0 * matrix_.size());
    forget();
    return std::pair{i, j};
}

std::vector<Words> PunctureWalk::saturate(Stop& stop) {
    const double n = matrix_.size();
    stop.after(n * n * (2 + n / 200));
    return matrix_.saturate();
}

}  // namespace triortho::algebraic::puncture

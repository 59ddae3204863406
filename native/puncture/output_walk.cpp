#include "output_walk.h"

#include <bit>
#include <functional>
#include <numeric>

namespace triortho::puncture {
namespace {

bool odd(Word word) { return __builtin_parityll(word); }

int width(const std::vector<Word>& columns) {
    return std::bit_width(std::reduce(columns.begin(), columns.end(), Word{0}, std::bit_or{}));
}

Word combine(const std::vector<Word>& vectors, Word choice) {
    Word total = 0;
    for (; choice; choice &= choice - 1) total ^= vectors[std::countr_zero(choice)];
    return total;
}

// Keeps the part of the space that meets the condition.
void impose(Word condition, std::vector<Word>& space) {
    const auto first = std::find_if(space.begin(), space.end(), [&](Word row) { return odd(row & condition); });
    if (first == space.end()) return;
    const Word pivot = *first;
    for (auto row = first + 1; row != space.end(); ++row) *row ^= odd(*row & condition) ? pivot : 0;
    *first = space.back();
    space.pop_back();
}

}  // namespace

OutputWalk::OutputWalk(const std::vector<Word>& syndromes, const std::vector<Word>& effects, Word seed)
    : dimension_(width(effects)), rng_(seed) {
    const auto overlaps_where = [&](auto&& selected) {
        Form form(dimension_);
        for (std::size_t j = 0; j < effects.size(); ++j) {
            if (!selected(j)) continue;
            for (Word rest = effects[j]; rest; rest &= rest - 1) form[std::countr_zero(rest)] ^= effects[j];
        }
        return form;
    };
    for (int row = 0, rows = width(syndromes); row < rows; ++row) {
        Form form = overlaps_where([&](std::size_t j) { return syndromes[j] >> row & 1; });
        if (width(form)) with_even_row_.push_back(std::move(form));
    }
    for (int row = 0; row < dimension_; ++row) {
        with_basis_row_.push_back(overlaps_where([&](std::size_t j) { return effects[j] >> row & 1; }));
        whole_.push_back(Word{1} << row);
    }
    pair_overlaps_ = overlaps_where([](std::size_t) { return true; });
    for (const Word effect : effects) parity_ ^= effect;
    allowed_ = whole_;
}

std::optional<std::vector<Word>> OutputWalk::reach(int size, long max_steps, Stop& stop) {
    if (!parity_) return std::nullopt;
    while (std::ssize(outputs_) >= size) drop_outputs();
    for (long step = 0; step < max_steps && !stop(); ++step) {
        while (has_odd_row(allowed_)) {
            add_output(pick_output(allowed_));
            if (std::ssize(outputs_) < size) continue;
            std::vector<Word> rows;
            for (const Output& output : outputs_) rows.push_back(output.row);
            return rows;
        }
        drop_outputs();
    }
    return std::nullopt;
}

// Keeps the rows that may follow `row`, given that they may follow the first `earlier` outputs.
void OutputWalk::restrict_beside(Word row, std::size_t earlier, Space& space) const {
    impose(combine(pair_overlaps_, row), space);
    for (const Form& form : with_even_row_) impose(combine(form, row), space);
    for (std::size_t i = 0; i < earlier; ++i) impose(combine(outputs_[i].overlaps, row), space);
}

bool OutputWalk::has_odd_row(const Space& space) const {
    return std::any_of(space.begin(), space.end(), [&](Word row) { return odd(row & parity_); });
}

// Of a random number of odd rows, the one that leaves the most room for further outputs.
Word OutputWalk::pick_output(const Space& allowed) {
    const Word some_odd = *std::find_if(allowed.begin(), allowed.end(), [&](Word row) { return odd(row & parity_); });
    const int samples = 1 << rng_() % std::min<std::size_t>(allowed.size(), 8);
    Word best = 0;
    int most_room = -1;
    Space rest;
    for (int sample = 0; sample < samples; ++sample) {
        Word row = combine(allowed, rng_() >> (64 - allowed.size()));
        if (!odd(row & parity_)) row ^= some_odd;
        rest = allowed;
        restrict_beside(row, outputs_.size(), rest);
        const int room = has_odd_row(rest) ? rest.size() : 0;
        if (room > most_room) {
            most_room = room;
            best = row;
        }
    }
    return best;
}

void OutputWalk::add_output(Word row) {
    restrict_beside(row, outputs_.size(), allowed_);
    Form overlaps(dimension_);
    for (int i = 0; i < dimension_; ++i) overlaps[i] = combine(with_basis_row_[i], row);
    outputs_.push_back({row, std::move(overlaps)});
}

void OutputWalk::drop_outputs() {
    std::shuffle(outputs_.begin(), outputs_.end(), rng_);
    outputs_.resize(outputs_.size() - 1 - std::min(rng_() % outputs_.size(), rng_() % outputs_.size()));
    allowed_ = whole_;
    for (std::size_t i = 0; i < outputs_.size(); ++i) restrict_beside(outputs_[i].row, i, allowed_);
}

std::optional<std::vector<Word>> light_effects(const std::vector<Word>& syndromes,
                                               const std::vector<Word>& effects, int d, Stop& stop) {
    Rng rng(0);
    ShortSums sums;
    sums.reset(syndromes, d - 1, rng);
    std::vector<Word> basis;
    const int dimension = width(effects);
    const auto record = [&](Members left, Members right) {
        Word effect = 0;
        for_each_member(left, [&](int column) { effect ^= effects[column]; });
        for_each_member(right, [&](int column) { effect ^= effects[column]; });
        for (const Word known : basis) effect = std::min(effect, effect ^ known);
        if (effect) basis.push_back(effect);
        return std::ssize(basis) == dimension || stop.now_and_then();
    };
    for (unsigned bucket = 0; bucket < sums.num_buckets() && std::ssize(basis) < dimension; ++bucket) {
        sums.match(0, d - 1, bucket, record);
        if (stop()) return std::nullopt;
    }
    return basis;
}

}  // namespace triortho::puncture

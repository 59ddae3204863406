// The moves that change only the even rows: dropping dependent ones and adding new ones.
#pragma once

#include <atomic>

#include "room.h"

namespace triortho::archive {

// A list of bit rows. Plane w holds word w of every row, so that elimination vectorises over rows.
struct RowList {
    int width = 0;  // words in a row
    int size = 0;
    int stride = 0;
    std::vector<u64> words;

    void reset(int num_words, int capacity) {
        width = num_words;
        size = 0;
        stride = padded(capacity) + kLanes;
        room_for(words, static_cast<std::size_t>(width) * stride);
    }
    u64* plane(int w) { return words.data() + static_cast<std::size_t>(w) * stride; }
    const u64* plane(int w) const { return words.data() + static_cast<std::size_t>(w) * stride; }
};

// Where a row of an echelon form stands, and the column that it alone of the later rows has.
struct Pivot {
    int row;
    int column;
};

class Saturator {
public:
    // Drops dependent even rows. Then adds random even rows, each orthogonal to every product of
    // two rows, until none exists or the matrix has `max_rows`. With `spare_column`, a new row may
    // use one new column to make its weight even. Returns the number of rows added, which `stop`
    // may cut short.
    int saturate(Matrix& matrix, int max_rows, bool spare_column, const std::atomic<bool>& stop,
                 Random& random);

    u64 work = 0;  // see Archive::work

private:
    void load_independent_rows(Matrix& matrix, int columns);
    void mix_rows(Random& random);
    int count_unknowns() const;
    void require_even_overlaps_with(int row);
    void draw_solution(Random& random);
    void add_new_row(Matrix& matrix, int spare);

    RoomTest room_;
    RowList rows_, products_;
    std::vector<Pivot> pivots_;
    // The columns where a new row may be 1. Fixing one column per even row picks one of each coset
    // of the even rows, so that every solution but zero is new.
    std::vector<u64> open_;
    std::vector<u64> new_row_, factor_;
};

}  // namespace triortho::archive

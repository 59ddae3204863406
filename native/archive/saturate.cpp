#include "saturate.h"

#include <algorithm>

namespace triortho::archive {
namespace {

constexpr int kExtraProducts = 8;  // equations beyond the number of unknowns, at first
constexpr int kMixingRounds = 4;
constexpr int kLeastColumnsForRoomTest = 160;  // below it, saturation itself is as quick

// Writes the rows of `matrix` into `out`.
DISPATCHED void transpose(const Matrix& matrix, RowList& out) {
    const Lanes lane{0, 1, 2, 3, 4, 5, 6, 7};
    for (int w = 0; w < out.width; w++) {
        const int count = std::clamp(matrix.n - 64 * w, 0, 64);
        for (int row = 0; row < matrix.rows; row += kLanes) {
            const u64* columns = matrix.plane(row / 64) + 64 * w;
            const Lanes shift = lane + static_cast<u64>(row % 64);
            Lanes words{};
            for (int j = count - 1; j >= 0; j--)
                words = words + words + ((Lanes{} + columns[j]) >> shift & 1);
            lanes(out.plane(w) + row) = words;
        }
    }
    out.size = matrix.rows;
}

// Clears the pivot's column in the rows from `first` on. Width is 0 when not known at compile time.
template <int Width>
INLINED void clear_column(RowList& list, Pivot pivot, int first) {
    const int width = Width ? Width : list.width, size = list.size, shift = pivot.column % 64;
    const std::size_t stride = list.stride;
    u64* words = list.words.data();
    const u64* tested = words + pivot.column / 64 * stride;
    u64 held[Width + 1];
    for (int w = 0; w < Width; w++) held[w] = words[w * stride + pivot.row];
    // Whole groups of lanes keep loads aligned with earlier stores; rows before `first` are masked.
    const Lanes lane{0, 1, 2, 3, 4, 5, 6, 7};
    Lanes live = (static_cast<u64>(first % kLanes) - 1 - lane) >> 63;
    for (int i = first - first % kLanes; i < size; i += kLanes) {
        const Lanes mask = -(lanes(tested + i) >> shift & live);
        for (int w = 0; w < width; w++) {
            lanes(words + w * stride + i) ^=
                mask & (Width ? held[w] : words[w * stride + pivot.row]);
        }
        live = Lanes{} + 1;
    }
}

template <int Width>
INLINED void extend_echelon_of_width(RowList& list, int first, std::vector<Pivot>& pivots) {
    const int width = Width ? Width : list.width;
    for (const Pivot pivot : pivots) clear_column<Width>(list, pivot, first);
    for (int row = first; row < list.size; row++) {
        int column = -1;
        for (int w = width - 1; w >= 0; w--) {
            const u64 word = list.plane(w)[row];
            column = word ? 64 * w + std::countr_zero(word) : column;
        }
        if (column < 0) continue;
        pivots.push_back({row, column});
        clear_column<Width>(list, {row, column}, row + 1);
    }
}

// Brings the rows from `first` on into the echelon form that `pivots` describes.
DISPATCHED void extend_echelon(RowList& list, int first, std::vector<Pivot>& pivots) {
    switch (list.width) {
        case 1:
            return extend_echelon_of_width<1>(list, first, pivots);
        case 2:
            return extend_echelon_of_width<2>(list, first, pivots);
        case 3:
            return extend_echelon_of_width<3>(list, first, pivots);
        case 4:
            return extend_echelon_of_width<4>(list, first, pivots);
        default:
            return extend_echelon_of_width<0>(list, first, pivots);
    }
}

// Appends the product of `factor` with each row.
DISPATCHED void append_products(const RowList& rows, const u64* factor, RowList& out) {
    for (int w = 0; w < rows.width; w++) {
        const u64* from = rows.plane(w);
        u64* to = out.plane(w) + out.size;
        const u64 word = factor[w];
        for (int i = 0; i < rows.size; i += kLanes) lanes(to + i) = lanes(from + i) & word;
    }
    out.size += rows.size;
}

// Appends, within `open`, the product of each row with the one `gap` after it.
DISPATCHED void append_diagonal(const RowList& rows, int gap, const u64* open, RowList& out) {
    const int count = rows.size - gap;
    for (int w = 0; w < rows.width; w++) {
        const u64* from = rows.plane(w);
        u64* to = out.plane(w) + out.size;
        const u64 word = open[w];
        for (int i = 0; i < count; i += kLanes)
            lanes(to + i) = lanes(from + i) & lanes(from + i + gap) & word;
    }
    out.size += count;
}

// A row whose product with some row overlaps `vector` oddly, or -1.
DISPATCHED int find_odd_overlap(const RowList& rows, const u64* vector) {
    const Lanes lane{0, 1, 2, 3, 4, 5, 6, 7};
    for (int row = rows.size - 1; row >= 0; row--) {
        Lanes odd{};
        for (int i = 0; i <= row; i += kLanes) {
            Lanes overlap{};
            for (int w = 0; w < rows.width; w++)
                overlap ^= lanes(rows.plane(w) + i) & (rows.plane(w)[row] & vector[w]);
            for (int shift = 32; shift; shift /= 2) overlap ^= overlap >> shift;
            odd |= overlap & (lane + static_cast<u64>(i - row - 1)) >> 63;
        }
        u64 any = 0;
        for (int i = 0; i < kLanes; i++) any |= odd[i];
        if (any) return row;
    }
    return -1;
}

// Sets the pivot columns of `vector` so that it is orthogonal to every row.
DISPATCHED void back_substitute(const RowList& list, const std::vector<Pivot>& pivots,
                                u64* vector) {
    for (auto pivot = pivots.rbegin(); pivot != pivots.rend(); ++pivot) {
        u64 overlap = 0;
        for (int w = 0; w < list.width; w++) overlap ^= list.plane(w)[pivot->row] & vector[w];
        vector[pivot->column / 64] ^= static_cast<u64>(std::popcount(overlap) & 1)
                                      << pivot->column % 64;
    }
}

}  // namespace

void Saturator::load_independent_rows(Matrix& matrix, int columns) {
    const int width = words_for(columns);
    rows_.reset(width, std::max(matrix.rows, columns));
    transpose(matrix, rows_);
    pivots_.clear();
    extend_echelon(rows_, matrix.k, pivots_);
    open_.assign(width, ~u64{0});
    if (columns % 64) open_.back() = bit(columns) - 1;
    for (const Pivot pivot : pivots_) open_[pivot.column / 64] ^= bit(pivot.column);
    if (matrix.k + static_cast<int>(pivots_.size()) == matrix.rows) return;
    for (int row = matrix.rows - 1; row >= matrix.k; row--) {
        if (!pivots_.empty() && pivots_.back().row == row) {
            pivots_.pop_back();
            continue;
        }
        matrix.remove_row(row);
        rows_.size--;
        for (int w = 0; w < width; w++) rows_.plane(w)[row] = rows_.plane(w)[rows_.size];
    }
}

void Saturator::mix_rows(Random& random) {
    const int size = rows_.size;
    for (int round = 0; round < kMixingRounds; round++) {
        const int gap = 1 + random.below(size - 1);
        for (int w = 0; w < rows_.width; w++) {
            u64* words = rows_.plane(w);
            for (int i = gap; i < size; i++) words[i] ^= words[i - gap];
            for (int i = 0; i < gap; i++) words[i] ^= words[i + size - gap];
        }
    }
}

int Saturator::count_unknowns() const {
    int unknowns = 0;
    for (const u64 word : open_) unknowns += std::popcount(word);
    return unknowns;
}

void Saturator::require_even_overlaps_with(int row) {
    // Only the pivot rows still matter; dropping the others bounds the list by the columns.
    for (int w = 0; w < products_.width; w++) {
        u64* words = products_.plane(w);
        for (std::size_t i = 0; i < pivots_.size(); i++) words[i] = words[pivots_[i].row];
    }
    products_.size = 0;
    for (Pivot& pivot : pivots_) pivot.row = products_.size++;
    factor_.resize(open_.size());
    for (int w = 0; w < rows_.width; w++) factor_[w] = rows_.plane(w)[row] & open_[w];
    append_products(rows_, factor_.data(), products_);
}

void Saturator::draw_solution(Random& random) {
    new_row_.resize(open_.size());
    do {
        for (std::size_t w = 0; w < open_.size(); w++) new_row_[w] = random.word() & open_[w];
        back_substitute(products_, pivots_, new_row_.data());
    } while (std::ranges::all_of(new_row_, [](u64 word) { return !word; }));
}

void Saturator::add_new_row(Matrix& matrix, int spare) {
    const int row = matrix.rows, width = rows_.width;
    matrix.add_zero_row();
    if (matrix.n == spare && spare / 64 < width && new_row_[spare / 64] & bit(spare))
        matrix.add_zero_column();
    u64* columns = matrix.plane(row / 64);
    for (int j = 0; j < matrix.n; j++) columns[j] |= (new_row_[j / 64] >> j % 64 & 1) << row % 64;
    for (int w = 0; w < width; w++) rows_.plane(w)[row] = new_row_[w];
    rows_.size++;
    require_even_overlaps_with(row);
    // One more equation, 0 at a column of the new row, keeps later rows independent of it.
    bool placed = false;
    for (int w = 0; w < width; w++) {
        products_.plane(w)[products_.size] = placed ? 0 : new_row_[w] & -new_row_[w];
        placed |= new_row_[w] != 0;
    }
    products_.size++;
}

int Saturator::saturate(Matrix& matrix, int max_rows, bool spare_column,
                        const std::atomic<bool>& stop, Random& random) {
    const int spare = matrix.n;
    const u64 words = static_cast<u64>(matrix.n) * words_for(matrix.n);
    if (matrix.n >= kLeastColumnsForRoomTest) {
        work += words * (matrix.n / 160 + 2);
        if (room_.is_surely_full(matrix, spare_column, random)) return 0;
    }
    work += words * (matrix.n / 24 + 4);
    load_independent_rows(matrix, matrix.n + spare_column);
    const int before = matrix.rows, unknowns = count_unknowns();
    if (before >= max_rows) return 0;

    // Far fewer equations than there are products nearly always settle the matter, if the rows are
    // well mixed. A solution is then tested on all of them, and one that it breaks is added.
    products_.reset(rows_.width, 2 * (spare + before) + kExtraProducts + 4);
    for (int w = 0; w < rows_.width; w++)
        products_.plane(w)[0] = open_[w];  // a new row has even weight
    products_.size = 1;
    if (before > 1) mix_rows(random);
    for (int gap = 0; gap < before && products_.size < unknowns + kExtraProducts; gap++) {
        append_diagonal(rows_, gap, open_.data(), products_);
    }
    pivots_.clear();
    extend_echelon(products_, 0, pivots_);

    while (matrix.rows < max_rows && static_cast<int>(pivots_.size()) < unknowns) {
        if (stop.load(std::memory_order_relaxed)) break;
        draw_solution(random);
        const int broken = find_odd_overlap(rows_, new_row_.data());
        if (broken < 0) {
            add_new_row(matrix, spare);
        } else {
            require_even_overlaps_with(broken);
        }
        extend_echelon(products_, static_cast<int>(pivots_.size()), pivots_);
    }
    work += 4 * words * (matrix.rows - before);
    return matrix.rows - before;
}

}  // namespace triortho::archive

#include "saturate.h"

#include <algorithm>

namespace archive {
namespace {

// Writes the rows of `matrix` into `out`.
DISPATCHED void transpose(const Matrix& matrix, RowList& out) {
  const Lanes lane{0, 1, 2, 3, 4, 5, 6, 7};
  for (int w = 0; w < out.width; w++) {
    const int count = std::clamp(matrix.n - 64 * w, 0, 64);
    for (int row = 0; row < matrix.rows; row += kLanes) {
      const u64* columns = matrix.plane(row / 64) + 64 * w;
      const Lanes shift = lane + static_cast<u64>(row % 64);
      Lanes words{};
      for (int j = count - 1; j >= 0; j--) words = words + words + ((Lanes{} + columns[j]) >> shift & 1);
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
      lanes(words + w * stride + i) ^= mask & (Width ? held[w] : words[w * stride + pivot.row]);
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
    case 1: return extend_echelon_of_width<1>(list, first, pivots);
    case 2: return extend_echelon_of_width<2>(list, first, pivots);
    case 3: return extend_echelon_of_width<3>(list, first, pivots);
    case 4: return extend_echelon_of_width<4>(list, first, pivots);
    default: return extend_echelon_of_width<0>(list, first, pivots);
  }
}

// Appends the products of `row` with itself and with each row before it.
DISPATCHED void append_products(const RowList& rows, int row, const u64* open, RowList& out) {
  for (int w = 0; w < rows.width; w++) {
    const u64* from = rows.plane(w);
    u64* to = out.plane(w) + out.size;
    const u64 factor = from[row] & open[w];
    for (int i = 0; i <= row; i += kLanes) lanes(to + i) = lanes(from + i) & factor;
  }
  out.size += row + 1;
}

// Sets the pivot columns of `vector` so that it is orthogonal to every row.
DISPATCHED void back_substitute(const RowList& list, const std::vector<Pivot>& pivots, u64* vector) {
  for (auto pivot = pivots.rbegin(); pivot != pivots.rend(); ++pivot) {
    u64 overlap = 0;
    for (int w = 0; w < list.width; w++) overlap ^= list.plane(w)[pivot->row] & vector[w];
    vector[pivot->column / 64] ^= static_cast<u64>(std::popcount(overlap) & 1) << pivot->column % 64;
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

void Saturator::add_products_with(int row) {
  if (products_.size + row + 1 + kLanes > products_.stride) {
    RowList larger;
    larger.reset(products_.width, 2 * (products_.size + row + 1));
    larger.size = products_.size;
    for (int w = 0; w < larger.width; w++) std::copy_n(products_.plane(w), larger.size, larger.plane(w));
    products_ = std::move(larger);
  }
  append_products(rows_, row, open_.data(), products_);
}

bool Saturator::draw_new_row(Random& random) {
  int unknowns = 0;
  for (const u64 word : open_) unknowns += std::popcount(word);
  if (unknowns == static_cast<int>(pivots_.size())) return false;
  new_row_.resize(open_.size());
  do {
    for (std::size_t w = 0; w < open_.size(); w++) new_row_[w] = random.word() & open_[w];
    back_substitute(products_, pivots_, new_row_.data());
  } while (std::ranges::all_of(new_row_, [](u64 word) { return !word; }));
  return true;
}

int Saturator::saturate(Matrix& matrix, int max_rows, bool spare_column, Random& random) {
  const int spare = matrix.n;
  load_independent_rows(matrix, matrix.n + spare_column);
  const int before = matrix.rows, width = rows_.width;
  if (before >= max_rows) return 0;

  products_.reset(width, (before + 4) * (before + 5) / 2);
  for (int w = 0; w < width; w++) products_.plane(w)[0] = open_[w];  // a new row has even weight
  products_.size = 1;
  for (int row = 0; row < before; row++) add_products_with(row);
  pivots_.clear();
  extend_echelon(products_, 0, pivots_);

  while (matrix.rows < max_rows && draw_new_row(random)) {
    const int row = matrix.rows, first = products_.size;
    matrix.add_zero_row();
    if (spare_column && matrix.n == spare && new_row_[spare / 64] & bit(spare)) matrix.add_zero_column();
    u64* columns = matrix.plane(row / 64);
    for (int j = 0; j < matrix.n; j++) columns[j] |= (new_row_[j / 64] >> j % 64 & 1) << row % 64;
    for (int w = 0; w < width; w++) rows_.plane(w)[row] = new_row_[w];
    add_products_with(row);
    // One more equation, v = 0 at a column of the new row, keeps later draws independent of it.
    bool placed = false;
    for (int w = 0; w < width; w++) {
      products_.plane(w)[products_.size] = placed ? 0 : new_row_[w] & -new_row_[w];
      placed |= new_row_[w] != 0;
    }
    products_.size++;
    extend_echelon(products_, first, pivots_);
  }
  return matrix.rows - before;
}

}  // namespace archive

#include "archive.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace triortho::archive {
namespace {

constexpr double kFaultPrice = 3;
constexpr double kNoFault = 0.5;  // the cheapest fault costs 1
constexpr double kExcessRowPrice = 1.5;
constexpr double kPreferredFaultPrice = 2, kMinimizedFaultPrice = 6;
constexpr double kForbidden = 1e12, kMaxBudget = 1e18;
constexpr double kLogManyHarmless = 10;
constexpr double kOpeningMargin = 3, kFrontierDecay = 0.01;
constexpr double kSpareColumnChance = 0.25;
constexpr double kCountResolution = 2;  // cells for each e-fold of an estimated cost
constexpr double kWeightDResolution = 16;
// Above this the parent has many faults of its own, which a screen would take for new ones.
constexpr double kMaxScreenedBudget = 200;
constexpr int kLargeColumns = 200, kLargeCellsPerShape = 4;
// A visit at a large size pays for the parent's screen, so it goes on while it keeps little.
constexpr int kLargeBatchColumns = 32, kLargeBatchPerKept = 4;
constexpr int kShortestCode = 8;
// A cell's share of the vectors and the index, at their fullest just after they double.
constexpr std::size_t kCellOverhead = 384;

int heaviest_counted(const Goal& goal) { return goal.counts_weight_d() ? goal.d : goal.d - 1; }

}  // namespace

double Archive::scratch_bytes(int n, int rows, const Goal& goal) {
    const double row_lists = (3.0 * n + 2.0 * rows + 64) * words_for(n) * sizeof(u64);
    return 2 * row_lists + FaultCounter::bytes_needed(n, std::max(heaviest_counted(goal), 3)) +
           (n >= kLargeColumns ? 2 * Screen::bytes_needed(n, goal.d - 1) : 0);
}

Archive::Archive(const Goal& goal, const Style& style, const Matrix& start, std::size_t max_bytes,
                 u64 seed, const std::atomic<bool>& stop)
    : goal_(goal),
      style_(style),
      max_bytes_(max_bytes),
      stop_(stop),
      random_(seed),
      is_large_(start.n >= kLargeColumns && !goal.counts_weight_d()) {
    // At d = 3 no fault is priced, and the count of weight 3 is what tells cells apart.
    tariff_.max_weight =
        goal.d <= 3 || goal.order == Order::kFaultsThenLength ? goal.d : goal.d - 1;
    if (is_large_) {
        tariff_.max_weight = goal.d - 1;
        tariff_.no_more = true;
        style_.harmless_bonus = 0;
    }
    for (int w = 1; w < goal.d; w++) {
        tariff_.price[w] = w < 3 ? kForbidden : std::pow(style.fault_ratio, goal.d - 1 - w);
    }
    child_.copy_from(start);
    mover_.cancel(child_);
    saturator_.saturate(child_, 0, false, stop_, random_);
    goal_.max_n = std::max(goal_.max_n, child_.n);
    offer_child();
    frontier_ = least_score_ + kOpeningMargin;
}

double Archive::shape_score(int n, int rows) const {
    // Each even row is a projection yet to be spent; a code gains about one for every four columns.
    const double spare_rows = std::min(rows, goal_.max_rows) - n / 4.0;
    const double bonus = spare_rows * style_.row_bonus;
    // Where the faults come first, columns are all but free up to the limit.
    const int excess = std::max(n - goal_.max_found_n, 0);
    const double columns = goal_.order == Order::kFaultsThenLength ? n / 4.0 + 4 * excess : n;
    return style_.length_price * columns - bonus +
           kExcessRowPrice * std::max(rows - goal_.max_rows, 0);
}

// The fault cost up to which a child of this shape is kept; negative if even a clean one is not.
double Archive::budget_for(double shape) const {
    // The harmless words are not counted yet, so the child is allowed a generous number of them.
    const double headroom = frontier_ - shape + style_.harmless_bonus * kLogManyHarmless;
    if (headroom < 0) return -1;
    return std::clamp(std::expm1(headroom / kFaultPrice), kNoFault, kMaxBudget);
}

Direction Archive::draw_direction(int n) {
    const bool free = random_.chance(style_.free_projection_chance);
    return Direction::draw(!free ? 2 : random_.chance(0.5) ? 1 : 3 + random_.below(2), n, random_);
}

bool Archive::mutate() {
    const int kind = 1 + random_.below((style_.max_splits + 1) * (style_.max_projections + 1) - 1);
    int splits = kind / (style_.max_projections + 1),
        projections = kind % (style_.max_projections + 1);
    screened_ = Screen::Verdict::kUnknown;
    child_.copy_from(parent_);
    move_work_ += 16 * child_.n;
    if (is_large_ && !splits && Screen::covers(goal_.d - 1)) {
        const Direction direction = draw_direction(child_.n);
        mover_.project(child_, direction);
        // Saturation seldom adds a row, and a row halves the faults: it rescues too few to wait
        // for.
        const double budget = std::max(budget_for(shape_score(child_.n, child_.rows)), kNoFault);
        if (child_.rows < parent_.rows && budget < kMaxScreenedBudget) {
            screened_ = screen_.judge(parent_, direction, tariff_, budget, stop_, random_);
            if (screened_ == Screen::Verdict::kOverBudget) return false;
        }
        if (--projections || !parent_clean_) screened_ = Screen::Verdict::kUnknown;
    }
    while (splits--) {
        const int tries = 1 + random_.below(style_.split_tries);
        mover_.split(child_, tries, random_.chance(style_.refine_chance), random_);
    }
    while (projections-- && child_.n) mover_.project(child_, draw_direction(child_.n));
    if (child_.n > goal_.max_n || child_.n < kShortestCode) return false;
    const int max_rows = random_.chance(style_.grow_chance) ? goal_.max_rows : 0;
    saturator_.saturate(child_, max_rows, random_.chance(kSpareColumnChance), stop_, random_);
    // A replay would not give a child that was cut short.
    return child_.n <= goal_.max_n && !stop_.load(std::memory_order_relaxed);
}

bool Archive::is_clean(const Matrix& matrix) {
    if (is_large_ && tariff_.max_weight == 5)
        return own_screen_.is_clean_up_to_five(matrix, stop_, random_);
    Faults faults;
    return counter_.count(matrix, tariff_, kNoFault, true, stop_, random_, faults);
}

bool Archive::count_child(double budget, Faults& faults) {
    if (screened_ != Screen::Verdict::kUnknown) {
        faults.estimated = parent_estimated_ || screened_ == Screen::Verdict::kNoneSeen;
    } else if (!counter_.count(child_, tariff_, budget, false, stop_, random_, faults)) {
        return false;
    }
    const bool is_complete = !faults.estimated && tariff_.max_weight >= heaviest_counted(goal_);
    if (faults.cost >= kNoFault || is_complete || !may_be_best(faults)) return true;
    if (is_large_) {
        faults.estimated = false;
        return is_clean(child_);
    }
    const Tariff full{tariff_.price, std::max(tariff_.max_weight, heaviest_counted(goal_))};
    return counter_.count(child_, full, budget, true, stop_, random_, faults);
}

bool Archive::offer_child() {
    const double budget = budget_for(shape_score(child_.n, child_.rows));
    // A clean child may be the best so far whatever its score, unless it is longer than the best.
    const bool by_faults = goal_.order == Order::kFaultsThenLength;
    if (budget < 0 && child_.n > (by_faults ? goal_.max_found_n : best_rank_.first)) return false;
    Faults faults;
    if (!count_child(std::max(budget, kNoFault), faults)) return false;
    if (is_large_) faults.harmless = random_.below(kLargeCellsPerShape);
    const bool clean = faults.cost < kNoFault;
    const bool improved = clean && record_if_best(faults);
    store_child(faults, clean);
    return improved;
}

bool Archive::may_be_best(const Faults& faults) const {
    if (child_.n > goal_.max_found_n || child_.rows > goal_.max_rows) return false;
    if (goal_.order == Order::kFaultsThenLength)
        return faults.of_weight[goal_.d] <= best_rank_.first;
    return child_.n - (goal_.order != Order::kLength) < best_rank_.first;
}

bool Archive::record_if_best(const Faults& faults) {
    if (child_.n > goal_.max_found_n || child_.rows > goal_.max_rows) return false;
    Rank rank{child_.n, 0};
    if (goal_.order == Order::kLengthThenRows) rank.second = child_.rows;
    if (goal_.counts_weight_d()) rank.second = faults.of_weight[goal_.d];
    if (goal_.order == Order::kFaultsThenLength) std::swap(rank.first, rank.second);
    if (rank > best_rank_) return false;
    equal_.copy_from(child_);
    equal_step_ = steps_;
    if (rank == best_rank_) return false;
    best_step_ = steps_;
    best_rank_ = rank;
    best_ = child_;
    if (goal_.order != Order::kFaultsThenLength)
        goal_.max_n = std::min(goal_.max_n, child_.n + style_.slack);
    work_at_progress_ = work();
    return true;
}

std::optional<Matrix> Archive::latest_equal() {
    if (!best_ || !is_clean(equal_)) return {};
    return equal_;
}

void Archive::store_child(const Faults& faults, bool clean) {
    u64 key = scramble(static_cast<u64>(child_.n) << 32 | child_.rows);
    for (int w = 1; w < goal_.d && (w <= 4 || !faults.estimated); w++)
        key = scramble(key + faults.of_weight[w]);
    // An estimate differs from one count to the next, so only its size goes in.
    if (faults.estimated)
        key = scramble(key + std::llround(kCountResolution * std::log1p(faults.cost)));
    const double of_weight_d = static_cast<double>(faults.of_weight[goal_.d]);
    if (clean && (goal_.d <= 4 || goal_.counts_weight_d())) {
        const bool is_rough = faults.estimated && goal_.order == Order::kFaultsThenLength;
        key = scramble(key + std::llround(is_rough ? kWeightDResolution * std::log1p(of_weight_d)
                                                   : of_weight_d));
    }
    if (clean || faults.estimated) key = scramble(key + faults.harmless);
    const auto [at, fresh] = index_.try_emplace(key, static_cast<u32>(cells_.size()));
    if (fresh) {
        double score = shape_score(child_.n, child_.rows) + kFaultPrice * std::log1p(faults.cost);
        score -= style_.harmless_bonus * std::log1p(faults.harmless);
        if (clean && goal_.order == Order::kLengthThenFaults && child_.n == best_rank_.first)
            score += kPreferredFaultPrice * std::log((1 + of_weight_d) / (1.0 + best_rank_.second));
        if (goal_.order == Order::kFaultsThenLength) {
            if (first_weight_d_ < 0) first_weight_d_ = of_weight_d;
            score += kMinimizedFaultPrice * std::log((1 + of_weight_d) / (1 + first_weight_d_));
        }
        if (score < least_score_) {
            least_score_ = score;
            work_at_progress_ = work();
        }
        cells_.push_back({{}, key, score, 0});
        enqueue(at->second);
        bytes_ += kCellOverhead;
    }
    kept_++;
    cells_[at->second].clean = clean;
    cells_[at->second].estimated = faults.estimated;
    Matrix& stored = cells_[at->second].matrix;
    bytes_ -= stored.bytes();
    stored.copy_from(child_);
    bytes_ += stored.bytes();
}

void Archive::enqueue(u32 id) {
    queue_.emplace_back(cells_[id].score + std::log1p(cells_[id].visits), id);
    std::ranges::push_heap(queue_, std::greater<>());
}

void Archive::forget_worse_half() {
    std::ranges::sort(queue_);
    std::vector<Cell> kept;
    for (std::size_t i = 0; i < (queue_.size() + 1) / 2; i++)
        kept.push_back(std::move(cells_[queue_[i].second]));
    cells_ = std::move(kept);
    queue_.clear();
    index_.clear();
    bytes_ = 0;
    for (u32 id = 0; id < cells_.size(); id++) {
        index_[cells_[id].key] = id;
        bytes_ += kCellOverhead + cells_[id].matrix.bytes();
        enqueue(id);
    }
}

bool Archive::is_stopped() const {
    return steps_ >= max_steps_ || stop_.load(std::memory_order_relaxed);
}

bool Archive::visit(u32 id) {
    parent_.copy_from(cells_[id].matrix);
    parent_clean_ = cells_[id].clean;
    parent_estimated_ = cells_[id].estimated;
    screen_.forget();
    const int steps = style_.batch * (is_large_ ? parent_.n / kLargeBatchColumns : 1);
    const int most_kept = is_large_ ? 1 + style_.batch / kLargeBatchPerKept : style_.batch;
    bool improved = false;
    kept_ = 0;
    for (int i = 0; i < std::max(steps, 1) && kept_ < most_kept && !is_stopped(); i++) {
        steps_++;
        improved |= mutate() && offer_child();
    }
    return improved;
}

bool Archive::advance(u64 until) {
    for (bool improved = false; !improved && work() < until && !is_stopped();) {
        if (queue_.empty()) return false;
        std::ranges::pop_heap(queue_, std::greater<>());
        const auto [priority, id] = queue_.back();
        queue_.pop_back();
        if (cells_[id].matrix.n > goal_.max_n) continue;
        frontier_ = std::max(priority, frontier_ - kFrontierDecay);
        improved = visit(id);
        cells_[id].visits++;
        enqueue(id);
        if (bytes_ > max_bytes_) forget_worse_half();
    }
    return true;
}

std::optional<Matrix> Archive::replay(u64 steps, u64 until) {
    max_steps_ = steps;
    if (steps_ < steps && !advance(until)) throw std::out_of_range("the run ends sooner");
    if (steps_ < steps) return {};
    if (!best_) throw std::out_of_range("the run has found nothing by then");
    return equal_;
}

}  // namespace triortho::archive

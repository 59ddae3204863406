#include "flats.h"

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace triortho::algebraic::puncture {
namespace {

constexpr double kNanosecondsPerPoint = 2.5;
// One pass in so many leaves out what was given up, and one in so many is kept although worse.
constexpr int kKickEvery = 30, kDriftEvery = 20;

class FlatTest {
public:
    FlatTest(const FlatRule& rule, Stop& stop)
        : rule_(rule), stop_(stop), levels_(rule.dimension + 1) {
        const std::size_t size = std::size_t{1} << rule.bits;
        for (Level& level : levels_) level = {Points(size), Points(size), Counts(size)};
    }

    // By symmetry, a flat that the orbit crowds has an image through the orbit's first point.
    bool fits(const Points& held, const Points& orbit) {
        Points& points = levels_.back().points;
        int size = 0;
        for (const int point : held) points[size++] = point ^ orbit[0];
        for (std::size_t i = 1; i < orbit.size(); ++i) points[size++] = orbit[i] ^ orbit[0];
        looked_ = 40;
        const bool is_crowded = gathers(rule_.dimension, size, rule_.most);
        stop_.after(kNanosecondsPerPoint * looked_);
        return !is_crowded;
    }

private:
    using Counts = std::vector<std::uint16_t>;
    // The points modulo the directions chosen so far, without those that have become zero.
    struct Level {
        Points points, directions;
        Counts counts;
    };

    // Whether a subspace of this dimension holds `needed` of the level's first `size` points.
    bool gathers(int dimension, int size, int needed) {
        if (needed <= 0 || size < needed) return needed <= 0;
        auto& [points, directions, counts] = levels_[dimension];
        // One of the subspace's nonzero elements holds at least the mean.
        const int elements = (1 << dimension) - 1, least = (needed + elements - 1) / elements;
        int num_directions = 0;
        for (int i = 0; i < size; ++i) {
            if (++counts[points[i]] == least) directions[num_directions++] = points[i];
        }
        bool found = dimension == 1 && num_directions > 0;
        for (int j = 0; j < num_directions && !found; ++j) {
            // Every subspace through a direction is looked at here, so later ones go without it.
            const int direction = directions[j], rest = needed - counts[direction];
            counts[direction] = 0;
            looked_ += size;
            if (dimension == 2) {
                int most = 0;
                for (int i = 0; i < size; ++i)
                    most = std::max(most, counts[points[i]] + counts[points[i] ^ direction]);
                found = most >= rest;
            } else {
                size = fold(dimension, size, direction);
                found = gathers(dimension - 1, size, rest);
            }
        }
        for (int i = 0; i < size; ++i) counts[points[i]] = 0;
        looked_ += size;
        return found;
    }

    // Drops the points on `direction`, gives the next level the others, and returns their number.
    int fold(int dimension, int size, int direction) {
        int *points = levels_[dimension].points.data(),
            *next = levels_[dimension - 1].points.data();
        const int pivot = direction & -direction;
        int kept = 0;
        for (int i = 0; i < size; ++i) {
            const int point = points[i];
            points[kept] = point;
            next[kept] = point ^ (point & pivot ? direction : 0);
            kept += point != direction;
        }
        return kept;
    }

    FlatRule rule_;
    Stop& stop_;
    std::vector<Level> levels_;
    long looked_ = 0;
};

}  // namespace

Points spread_over_flats(const FlatRule& rule, std::vector<Points> orbits, int held, int target,
                         long max_passes, Rng& rng, Stop& stop) {
    FlatTest test(rule, stop);
    const auto is_crowded = [&](const Points& orbit) { return !test.fits({}, orbit); };
    orbits.erase(std::remove_if(orbits.begin() + held, orbits.end(), is_crowded), orbits.end());
    const auto points_of = [&](const std::vector<int>& numbers) {
        Points points;
        for (const int i : numbers) points.insert(points.end(), orbits[i].begin(), orbits[i].end());
        return points;
    };
    std::vector<int> order(orbits.size()), current(held);
    std::iota(order.begin(), order.end(), 0);
    std::iota(current.begin(), current.end(), 0);
    Points best = points_of(current);
    std::size_t current_size = best.size();
    for (long pass = 0; pass < max_passes && std::ssize(best) < target && !stop.after(0); ++pass) {
        std::vector<int> taken = current, given_up;
        std::vector<char> is_passed_over(orbits.size());
        for (const int i : taken) is_passed_over[i] = true;
        for (int count = 1 + (rng() % 4 == 0); count && pass && !taken.empty(); --count) {
            std::swap(taken[rng() % taken.size()], taken.back());
            given_up.push_back(taken.back());
            taken.pop_back();
        }
        Points points = points_of(taken);
        const auto offer = [&](int i) {
            if (stop.after(0) || !test.fits(points, orbits[i])) return;
            taken.push_back(i);
            points.insert(points.end(), orbits[i].begin(), orbits[i].end());
        };
        std::shuffle(order.begin(), order.end(), rng);
        // Short orbits fit most easily, but leave less room for a long one.
        if (rng() % 4)
            std::ranges::stable_sort(order, std::greater{},
                                     [&](int i) { return orbits[i].size(); });
        for (const int i : order) {
            if (!is_passed_over[i]) offer(i);
        }
        const bool is_kicked = pass && rng() % kKickEvery == 0;
        if (!is_kicked) std::ranges::for_each(given_up, offer);
        if (is_kicked || points.size() >= current_size || rng() % kDriftEvery == 0) {
            current = taken;
            current_size = points.size();
        }
        if (points.size() > best.size()) best = points;
        stop.after(40.0 * orbits.size() + 100);
    }
    return best;
}

}  // namespace triortho::algebraic::puncture

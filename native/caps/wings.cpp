#include "wings.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <set>
#include <stdexcept>
#include <unordered_map>

namespace triortho::caps {
namespace {

using Mask = std::uint64_t;  // A subset of the core's space, of dimension at most 6.

Mask single(int point) { return Mask{1} << point; }
int parity(int bits) { return std::popcount(static_cast<unsigned>(bits)) & 1; }
int lowest(Mask mask) { return std::countr_zero(mask); }

Points points_of(Mask mask) {
    Points points;
    for (; mask; mask &= mask - 1) points.push_back(lowest(mask));
    return points;
}

Mask shifted(const Points& points, int shift) {
    Mask mask = 0;
    for (const int point : points) mask |= single(point ^ shift);
    return mask;
}

Mask least_shift(const Points& points) {
    Mask least = shifted(points, points.empty() ? 0 : points[0]);
    for (const int point : points) least = std::min(least, shifted(points, point));
    return least;
}

// The points, and the upper ones with the next coordinate set.
Points stacked(Points lower, const Points& upper, int space) {
    for (const int point : upper) lower.push_back(point | space);
    return lower;
}

int weight(const Points& points, int normal) {
    int count = 0;
    for (const int point : points) count += parity(point & normal);
    return count;
}

int least_weight(const Points& points, int size) {
    int least = static_cast<int>(points.size());
    for (int normal = 1; normal < size; ++normal) least = std::min(least, weight(points, normal));
    return least;
}

// The parities of all overlaps of exactly `degree` coordinates.
class Moments {
public:
    Moments(int size, int degree) : of_point_(size) {
        int place = 0;
        for (int rows = 0; rows < size; ++rows) {
            if (std::popcount(static_cast<unsigned>(rows)) != degree) continue;
            for (int x = 0; x < size; ++x)
                of_point_[x] |= std::uint64_t{(x & rows) == rows} << place;
            ++place;
        }
    }

    std::uint64_t operator()(const Points& points, int shift = 0) const {
        std::uint64_t sum = 0;
        for (const int point : points) sum ^= of_point_[point ^ shift];
        return sum;
    }

private:
    std::vector<std::uint64_t> of_point_;
};

// Every side of at most `most` points, up to shifts.
class Sides {
public:
    Sides(const Points& core, int space, int most) : most_(most) {
        for (const int point : core) sum_ ^= point;
        for (int x = 0; x < space; ++x) blocked_.push_back(shifted(core, x));
        if (sum_ == 0) found.emplace_back();
        // A side meets both halves of any hyperplane that misses its sum. Choosing its second point
        // across the heaviest of these cuts off most of the search.
        int normal = 0;
        for (int other = 1; other < space; ++other) {
            if (parity(other & sum_) && weight(core, other) > weight(core, normal)) normal = other;
        }
        Mask allowed = 0;
        for (int x = 1; x < space; ++x) allowed |= single(x) & ~blocked_[0];
        for (const int second : points_of(allowed)) {
            if (normal && !parity(second & normal)) continue;
            allowed &= ~single(second);
            grow(single(0) | single(second), 2, second, allowed & ~blocked_[second]);
        }
    }

    std::vector<Points> found;

private:
    void grow(Mask side, int size, int sum, Mask allowed) {
        if (size % 2 == 0 && sum == sum_) {
            Points points = points_of(side);
            if (least_shift(points) == side) found.push_back(std::move(points));
        }
        if (size >= most_) return;
        if (size + 1 == most_) allowed &= single(sum ^ sum_);
        while (allowed) {
            const int point = lowest(allowed);
            allowed &= allowed - 1;
            grow(side | single(point), size + 1, sum ^ point, allowed & ~blocked_[point]);
        }
    }

    int most_;
    int sum_ = 0;
    std::vector<Mask> blocked_;
};

class WingFinder {
public:
    WingFinder(const Points& core, int space, int most)
        : core_(core), space_(space), sides_(Sides(core, space, most).found), pairs_(space, 2) {
        for (const Points& side : sides_) {
            std::set<Mask> distinct;
            for (int shift = 0; shift < space; ++shift) {
                const Mask mask = shifted(side, shift);
                if (distinct.insert(mask).second) by_pairs_[pairs_(side, shift)].push_back(mask);
            }
        }
    }

    // Each wing of the section that has this side, up to shifts, at least once.
    std::vector<Points> wings(const Points& side) const {
        const Points section = stacked(core_, side, space_);
        std::vector<Points> found;
        for (const Points& lower : sides_) {
            const auto bucket = by_pairs_.find(pairs_(core_) ^ pairs_(side) ^ pairs_(lower));
            if (lower.size() > side.size() || bucket == by_pairs_.end()) continue;
            Mask blocked = 0;
            for (const int point : lower) blocked |= shifted(side, point);
            for (const Mask upper : bucket->second) {
                if (upper & blocked) continue;
                Points wing = stacked(lower, points_of(upper), space_);
                if (makes_no_larger_section(section, wing)) found.push_back(std::move(wing));
            }
        }
        return found;
    }

private:
    bool makes_no_larger_section(const Points& section, const Points& wing) const {
        for (int normal = 2 * space_ - 1; normal > 0; --normal) {
            const int across = weight(wing, normal);
            const int larger_half = std::max(across, static_cast<int>(wing.size()) - across);
            if (larger_half > weight(section, normal)) return false;
        }
        return true;
    }

    Points core_;
    int space_;
    std::vector<Points> sides_;
    Moments pairs_;
    std::unordered_map<std::uint64_t, std::vector<Mask>> by_pairs_;
};

bool has_line(const Points& first, const Points& second, const Points& third, int shift) {
    for (const int x : first) {
        for (const int y : second) {
            if (std::ranges::find(third, x ^ y ^ shift) != third.end()) return true;
        }
    }
    return false;
}

// The number of points in the space.
int checked_space(int dimension, int largest, const Points& core,
                  const std::vector<Points>& lists) {
    if (dimension < 1 || dimension > largest) throw std::invalid_argument("unsupported dimension");
    const int space = 1 << dimension;
    const auto fits = [space](const Points& points) {
        return std::ranges::all_of(points, [space](int x) { return 0 <= x && x < space; });
    };
    if (!fits(core) || !std::ranges::all_of(lists, fits)) {
        throw std::invalid_argument("a point lies outside the space");
    }
    return space;
}

}  // namespace

std::vector<Points> largest_sides(int dimension, const Points& core,
                                  const std::vector<Points>& symmetries) {
    const int space = checked_space(dimension, 6, core, symmetries);
    for (const Points& table : symmetries) {
        if (std::ssize(table) != space)
            throw std::invalid_argument("a symmetry has the wrong size");
    }
    // Each hyperplane of the core extends to two of the section, and one of those holds at least
    // half of the side, yet is no larger than the core.
    const Sides sides(core, space, 2 * least_weight(core, space));
    std::vector<Points> largest;
    std::set<Mask> seen;
    for (const Points& side : sides.found) {
        if (side.empty() ||
            least_weight(stacked(core, side, space), 2 * space) < std::ssize(side) ||
            !seen.insert(least_shift(side)).second) {
            continue;
        }
        largest.push_back(side);
        for (std::vector<Points> waiting{side}; !waiting.empty();) {
            const Points current = std::move(waiting.back());
            waiting.pop_back();
            for (const Points& table : symmetries) {
                Points image;
                for (const int point : current) image.push_back(table[point]);
                if (seen.insert(least_shift(image)).second) waiting.push_back(std::move(image));
            }
        }
    }
    return largest;
}

std::vector<Wings> wings_of(int dimension, const Points& core, const std::vector<Points>& sides) {
    const int space = checked_space(dimension, 6, core, sides);
    std::size_t most = 0;
    for (const Points& side : sides) most = std::max(most, side.size());
    const WingFinder finder(core, space, static_cast<int>(most));
    std::vector<Wings> found;
    for (const Points& side : sides) found.push_back(finder.wings(side));
    return found;
}

Points glue(int dimension, Points section, const Wings& wings) {
    const int space = checked_space(dimension, 8, section, wings);
    const Moments triples(space, 3);
    // A change of basis shifts the first two wings at will, so only the third needs every shift.
    std::unordered_multimap<std::uint64_t, std::pair<const Points*, int>> thirds;
    std::vector<std::uint64_t> moments;
    for (const Points& wing : wings) {
        moments.push_back(triples(wing));
        for (int shift = 0; shift < space; ++shift) {
            thirds.emplace(triples(wing, shift) ^ triples(section), std::pair{&wing, shift});
        }
    }
    for (std::size_t a = 0; a < wings.size(); ++a) {
        for (std::size_t b = a; b < wings.size(); ++b) {
            const auto [first, last] = thirds.equal_range(moments[a] ^ moments[b]);
            for (auto entry = first; entry != last; ++entry) {
                const auto [third, shift] = entry->second;
                if (has_line(wings[a], wings[b], *third, shift)) continue;
                for (const int x : wings[a]) section.push_back(x | space);
                for (const int x : wings[b]) section.push_back(x | 2 * space);
                for (const int x : *third) section.push_back((x ^ shift) | 3 * space);
                return section;
            }
        }
    }
    return {};
}

}  // namespace triortho::caps

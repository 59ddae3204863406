// Large sets of points of GF(2)^m that put few points in every flat of one dimension. Such flats
// are the lightest words of a Reed-Muller parent, and looking at them alone is far quicker than
// looking at all words.
#pragma once

#include <vector>

#include "bit_algebra.h"
#include "stop.h"

namespace triortho::algebraic::puncture {

using Points = std::vector<int>;

struct FlatRule {
    int bits, dimension;
    int most;  // points in one flat
};

// The largest union of orbits found that keeps the rule: it takes what fits, gives up an orbit or
// two, and so on, until it has `target` points or has made `max_passes` passes. The orbits must be
// those of a group of affine maps. It begins with the first `held` of them, which are trusted.
Points spread_over_flats(const FlatRule& rule, std::vector<Points> orbits, int held, int target,
                         long max_passes, Rng& rng, Stop& stop);

}  // namespace triortho::algebraic::puncture

// The inner loops of the wing search. encodings/parts/wings.py explains it and names its parts.
#pragma once

#include <vector>

namespace triortho::caps {

using Points = std::vector<int>;
using Wings = std::vector<Points>;

// Up to shifts and the symmetries, which are tables of images, the sides that make a section in
// which the core is a largest hyperplane.
std::vector<Points> largest_sides(int dimension, const Points& core,
                                  const std::vector<Points>& symmetries);

// For each side, every wing of its section that makes no larger one, at least once up to shifts.
std::vector<Wings> wings_of(int dimension, const Points& core, const std::vector<Points>& sides);

// A whole cap made of a section of this dimension and three of its wings; empty if there is none.
Points glue(int dimension, Points section, const Wings& wings);

}  // namespace triortho::caps

// The inner loops of the wing search. encodings/parts/wings.py explains it and names its parts.
#pragma once

#include <utility>
#include <vector>

namespace triortho::caps {

using Points = std::vector<int>;

// Every wing of a section, at least once up to shifts, and a whole cap if there is one.
using Completion = std::pair<std::vector<Points>, Points>;

// Up to shifts and the symmetries, which are tables of images, the sides that make a section in
// which the core is a largest hyperplane.
std::vector<Points> largest_sides(int dimension, const Points& core,
                                  const std::vector<Points>& symmetries);

// For each side, what completes its section to a cap in which no section is larger.
std::vector<Completion> complete(int dimension, const Points& core,
                                 const std::vector<Points>& sides);

}  // namespace triortho::caps

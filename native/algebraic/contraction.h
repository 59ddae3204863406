// Picks two columns whose contraction keeps the distance.
#pragma once

#include <optional>
#include <utility>

#include "light_words.h"

namespace triortho::algebraic::puncture {

// `syndromes` and `effects` hold each column's checks and outputs, under random linear maps; the
// code must have distance d or more. Pairs that take other pairs with them are tried first. Then
// come the others, led by those that join one of the first `focus` columns to the
// second half. Returns nothing if no pair passes or the search is stopped.
//
// A pair is unsafe if it lies in a fault of at most d + 1 columns. One such fault rules out all of
// its pairs at once, so only a small part of the pairs needs a search of its own.
std::optional<std::pair<int, int>> find_contraction(const Words& syndromes, const Words& effects,
                                                    int d, int focus, Rng& rng, LightWords& words,
                                                    Stop& stop);

}  // namespace triortho::algebraic::puncture

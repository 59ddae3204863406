// A forward checker for clausal proofs of unsatisfiability.
#pragma once

#include <string>
#include <string_view>

namespace triortho::proof {

// Checks a text DRAT proof against a DIMACS formula. Returns "" if it is a refutation, and
// otherwise the reason why not. Every added clause must follow by unit propagation (RUP), which
// is all that CaDiCaL needs with our options; a step that is only RAT is refused.
std::string find_flaw(std::string_view formula, std::string_view proof);

}  // namespace triortho::proof

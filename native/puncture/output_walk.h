// Given the even rows, a random walk over the sets of output rows that can stand beside them.
#pragma once

#include <optional>
#include <vector>

#include "short_sums.h"
#include "stop.h"

namespace triortho::puncture {

// The outputs come from a space of at most 64 rows, each orthogonal to every product of two even
// rows. A row of that space is named by its coordinates, and a linear condition on it by a mask.
// Once some outputs are chosen, every condition on the next one is linear.
class OutputWalk {
public:
    // Column j reads `syndromes[j]` on the even rows and `effects[j]` on the basis of the space.
    OutputWalk(const std::vector<Word>& syndromes, const std::vector<Word>& effects, Word seed);

    // Walks on until there are `size` outputs, and returns them; nothing at a limit.
    std::optional<std::vector<Word>> reach(int size, long max_steps, Stop& stop);

private:
    using Space = std::vector<Word>;
    // A bilinear form: one mask for each coordinate of its first argument.
    using Form = std::vector<Word>;

    struct Output {
        Word row;
        Form overlaps;  // of this row with two others
    };

    void restrict_beside(Word row, std::size_t earlier, Space& space) const;
    bool has_odd_row(const Space& space) const;
    Word pick_output(const Space& allowed);
    void add_output(Word row);
    void drop_outputs();

    int dimension_;
    Rng rng_;
    Word parity_ = 0;
    std::vector<Form> with_even_row_, with_basis_row_;
    Form pair_overlaps_;
    std::vector<Output> outputs_;
    Space whole_, allowed_;
};

// A basis of the effects of all sets of fewer than d columns with no syndrome. Nothing if stopped.
std::optional<std::vector<Word>> light_effects(const std::vector<Word>& syndromes,
                                               const std::vector<Word>& effects, int d, Stop& stop);

}  // namespace triortho::puncture

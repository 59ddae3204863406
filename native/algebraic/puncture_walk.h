// A tabu search over the sets of columns that a parent can lose while keeping distance d.
//
// A column may be punctured exactly if it is in no word of at most d columns: that word, less the
// column, would be a fault. It may take the place of a punctured column exactly if every such word
// flips that column's output. So one list of words shows all the exchanges at once.
#pragma once

#include <optional>

#include "light_words.h"
#include "quotient.h"

namespace triortho::algebraic::puncture {

class PunctureWalk {
public:
    PunctureWalk(Quotient matrix, int d, Word seed);

    const Quotient& matrix() const { return matrix_; }

    // From now on, only these columns are punctured. A contraction lifts this.
    void confine(const std::vector<int>& columns);

    // Moves to this set, whatever its distance. False if the columns are dependent.
    bool start_from(const std::vector<int>& punctures);

    // Walks on until `size` columns are punctured, and returns them; nothing if stopped first or
    // after `max_steps` more steps. From a set that large, it walks to another.
    std::optional<std::vector<int>> reach(int size, long max_steps, Stop& stop);

    // Punctures random columns up to `size`, and then restores some until no fault is left. That
    // costs about as much as one step. If stopped, it restores all the new ones.
    void leap(int size, Stop& stop);

    // As `reach`, but from nothing and by whole orbits, to the largest set met in `max_steps`
    // tries. Faults then come in orbits too, so a set is far likelier to have none.
    std::vector<int> reach_in_orbits(std::vector<std::vector<int>> orbits, long max_steps,
                                     Stop& stop);

    // Whether this column could be punctured next. False if stopped first.
    bool allows(int column, Stop& stop);

    // Contracts the pair that `find_contraction` gives, if any.
    std::optional<std::pair<int, int>> contract(int focus, Stop& stop);

    std::vector<Words> saturate(Stop& stop);

private:
    bool step(Stop& stop);
    void load(Stop& stop);
    void recall_words();
    bool note(const ColumnSet& word);
    void find_effect(const ColumnSet& word);
    bool has_fault(Stop& stop);
    bool restore_faulty(const Words& restorable, Stop& stop);
    void restore(int punctured);
    void forget();

    Quotient matrix_;
    int d_;
    Rng rng_;
    long clock_ = 0;
    // By column: the step from which it may be punctured, or restored, again.
    std::vector<long> free_at_;
    // Words of earlier steps, in the matrix's columns. Most outlive an exchange.
    std::vector<ColumnSet> known_words_;

    LightWords words_;
    std::vector<int> survivors_, place_;
    // By survivor: whether a word holds it, and the outputs that all of those words flip.
    // It is closed once there is no such output.
    std::vector<char> blocked_, closed_;
    int num_open_ = 0;
    Words common_, effect_;
};

}  // namespace triortho::algebraic::puncture

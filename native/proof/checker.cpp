#include "checker.h"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <stdexcept>
#include <unordered_map>
#include <vector>

namespace triortho::proof {
namespace {

// Twice the variable, plus one if it is negated.
using Literal = std::uint32_t;
using Clause = std::vector<Literal>;

constexpr long kMostVariables = 1L << 28;

class Reader {
public:
    explicit Reader(std::string_view text) : text_(text) {}

    // Skips blanks and comments, and says whether anything is left.
    bool more() {
        while (position_ < text_.size()) {
            const char next = text_[position_];
            if (next == 'c') {
                position_ = std::min(text_.find('\n', position_), text_.size());
            } else if (next == ' ' || next == '\t' || next == '\r' || next == '\n') {
                ++position_;
            } else {
                return true;
            }
        }
        return false;
    }

    bool take(std::string_view word) {
        if (!more() || !text_.substr(position_).starts_with(word)) return false;
        position_ += word.size();
        return true;
    }

    long number() {
        more();
        long value = 0;
        const char* const begin = text_.data();
        const auto [end, error] = std::from_chars(begin + position_, begin + text_.size(), value);
        if (error != std::errc()) fail("expected a number");
        position_ = end - begin;
        return value;
    }

    // The literals up to the next 0, sorted and without repeats.
    Clause clause(long num_vars) {
        Clause literals;
        while (const long value = number()) {
            if (value > num_vars || value < -num_vars) fail("a variable is out of range");
            literals.push_back(static_cast<Literal>(value > 0 ? 2 * value : 1 - 2 * value));
        }
        std::sort(literals.begin(), literals.end());
        literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
        return literals;
    }

    [[noreturn]] void fail(const std::string& reason) const {
        const auto line = 1 + std::count(text_.begin(), text_.begin() + position_, '\n');
        throw std::invalid_argument("line " + std::to_string(line) + ": " + reason);
    }

private:
    std::string_view text_;
    std::size_t position_ = 0;
};

// Clauses with two watched literals each. Between calls, the trail holds just the literals that
// the clauses imply by unit propagation.
class Database {
public:
    explicit Database(long num_vars) : values_(2 * num_vars + 2), watches_(2 * num_vars + 2) {}

    bool refuted() const { return refuted_; }

    void add(Clause clause) {
        if (refuted_) return;
        const std::uint64_t key = hash(clause);
        const auto open = [this](Literal literal) { return values_[literal] >= 0; };
        const auto num_open = std::partition(clause.begin(), clause.end(), open) - clause.begin();
        if (num_open == 0) {
            refuted_ = true;
        } else if (num_open == 1) {
            if (values_[clause[0]] == 0) assign(clause[0]);
            refuted_ = !propagate();
        } else {
            const std::size_t index = clauses_.size();
            watches_[clause[0]].push_back({index, clause[1]});
            watches_[clause[1]].push_back({index, clause[0]});
            by_hash_.emplace(key, index);
            clauses_.push_back(std::move(clause));
        }
    }

    // Only a matter of speed: whatever was derived stays implied by the formula.
    void remove(const Clause& sorted) {
        const auto [first, last] = by_hash_.equal_range(hash(sorted));
        for (auto entry = first; entry != last; ++entry) {
            Clause& stored = clauses_[entry->second];
            if (std::is_permutation(stored.begin(), stored.end(), sorted.begin(), sorted.end())) {
                Clause().swap(stored);
                by_hash_.erase(entry);
                return;
            }
        }
    }

    // Whether assuming every literal false leads to a conflict.
    bool implies(const Clause& clause) {
        const std::size_t settled = trail_.size();
        bool conflict = false;
        for (const Literal literal : clause) {
            if (values_[literal] > 0) conflict = true;
            if (values_[literal] == 0) assign(literal ^ 1);
        }
        conflict = conflict || !propagate();
        for (; trail_.size() > settled; trail_.pop_back()) {
            values_[trail_.back()] = values_[trail_.back() ^ 1] = 0;
        }
        propagated_ = settled;
        return conflict;
    }

private:
    struct Watch {
        std::size_t clause;
        Literal blocker;  // If it is true, the clause need not be read.
    };

    static std::uint64_t hash(const Clause& sorted) {
        std::uint64_t key = 0;
        for (const Literal literal : sorted) key = (key + literal) * 0x9e3779b97f4a7c15ULL;
        return key;
    }

    void assign(Literal literal) {
        values_[literal] = 1;
        values_[literal ^ 1] = -1;
        trail_.push_back(literal);
    }

    // False on a conflict.
    bool propagate() {
        while (propagated_ < trail_.size()) {
            if (!visit_watches(trail_[propagated_++] ^ 1)) return false;
        }
        return true;
    }

    bool visit_watches(Literal falsified) {
        std::vector<Watch>& watches = watches_[falsified];
        for (std::size_t i = 0; i < watches.size();) {
            if (values_[watches[i].blocker] > 0 || stays_watched(watches[i], falsified)) {
                // For a clause that stays, the blocker is true or is its only literal that may be.
                const Literal last_hope = watches[i++].blocker;
                if (values_[last_hope] < 0) return false;
                if (values_[last_hope] == 0) assign(last_hope);
            } else {
                watches[i] = watches.back();
                watches.pop_back();
            }
        }
        return true;
    }

    // Moves the watch to a literal that is not false, if the clause needs that and has one.
    bool stays_watched(Watch& watch, Literal falsified) {
        Clause& clause = clauses_[watch.clause];
        if (clause.empty()) return false;  // It was removed.
        if (clause[0] == falsified) std::swap(clause[0], clause[1]);
        watch.blocker = clause[0];
        if (values_[clause[0]] > 0) return true;
        for (std::size_t i = 2; i < clause.size(); ++i) {
            if (values_[clause[i]] >= 0) {
                std::swap(clause[1], clause[i]);
                watches_[clause[1]].push_back(watch);
                return false;
            }
        }
        return true;
    }

    std::vector<std::int8_t> values_;
    std::vector<std::vector<Watch>> watches_;
    std::vector<Clause> clauses_;
    std::unordered_multimap<std::uint64_t, std::size_t> by_hash_;
    std::vector<Literal> trail_;
    std::size_t propagated_ = 0;
    bool refuted_ = false;
};

}  // namespace

std::string find_flaw(std::string_view formula, std::string_view proof) {
    const char* source = "formula";
    try {
        Reader given(formula);
        if (!given.take("p cnf")) given.fail("expected 'p cnf'");
        const long num_vars = given.number();
        if (num_vars < 0 || num_vars > kMostVariables) given.fail("too many variables");
        Database database(num_vars);
        for (long left = given.number(); left > 0; --left) database.add(given.clause(num_vars));
        if (given.more()) given.fail("more clauses than the header says");

        source = "proof";
        Reader steps(proof);
        while (!database.refuted() && steps.more()) {
            if (steps.take("d")) {
                database.remove(steps.clause(num_vars));
                continue;
            }
            Clause clause = steps.clause(num_vars);
            if (!database.implies(clause)) steps.fail("the clause does not follow");
            database.add(std::move(clause));
        }
        return database.refuted() ? "" : "the proof ends without a contradiction";
    } catch (const std::invalid_argument& flaw) {
        return std::string(source) + ", " + flaw.what();
    }
}

}  // namespace triortho::proof

// The Python face of the puncture search: triortho._native.algebraic.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <cmath>
#include <stdexcept>

#include "class_walk.h"
#include "flats.h"
#include "light_effects.h"
#include "output_walk.h"
#include "puncture_walk.h"
#include "stoppable.h"

namespace nb = nanobind;
using namespace triortho::algebraic::puncture;

namespace {

constexpr std::size_t kMaxClasses = 1024;  // their clashes then take 128 MB
constexpr int kMaxFlatBits = 12;

void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

void check_size(std::size_t n, int d) {
    require(n < kMaxColumns, "too many columns");
    require(2 <= d && d <= kMaxWeight + 1, "the distance is out of range");
}

void check_columns(const Words& syndromes, const Words& effects, int d) {
    check_size(syndromes.size(), d);
    require(syndromes.size() == effects.size(), "each column needs a syndrome and an effect");
}

void check_numbers(std::vector<int> columns, const PunctureWalk& walk) {
    std::ranges::sort(columns);
    require(columns.empty() || (columns.front() >= 0 && columns.back() < walk.matrix().size()),
            "there is no such column");
    require(std::ranges::adjacent_find(columns) == columns.end(), "a column is listed twice");
}

// Rows cross as bytes, the lowest columns first.
std::vector<Words> unpacked(const std::vector<nb::bytes>& rows, std::size_t n) {
    std::vector<Words> result(rows.size(), Words(words_for(n)));
    for (std::size_t i = 0; i < rows.size(); ++i) {
        require(rows[i].size() == (n + 7) / 8, "a row has the wrong length");
        const auto* bytes = static_cast<const unsigned char*>(rows[i].data());
        for (std::size_t at = 0; at < rows[i].size(); ++at)
            result[i][at / 8] |= Word{bytes[at]} << at % 8 * 8;
        require(n % 64 == 0 || !(result[i].back() >> n % 64), "a row has the wrong length");
    }
    return result;
}

nb::bytes packed(const Words& row) {
    std::vector<unsigned char> bytes(row.size() * 8);
    for (std::size_t at = 0; at < bytes.size(); ++at) bytes[at] = row[at / 8] >> at % 8 * 8;
    return nb::bytes(bytes.data(), bytes.size());
}

}  // namespace

NB_MODULE(algebraic, module) {
    module.attr("MAX_COLUMNS") = kMaxColumns;
    module.attr("MAX_DISTANCE") = kMaxWeight + 1;

    nb::class_<PunctureWalk>(module, "PunctureWalk")
        .def("__init__",
             [](PunctureWalk* self, const std::vector<nb::bytes>& rows, int n, int k, int d,
                Word seed) {
                 check_size(n, d);
                 require(0 <= k && k <= std::ssize(rows), "the outputs must be among the rows");
                 new (self) PunctureWalk(Quotient(unpacked(rows, n), n, k, ~seed), d, seed);
             })
        .def("size", [](const PunctureWalk& walk) { return walk.matrix().size(); })
        .def("punctures", [](const PunctureWalk& walk) { return walk.matrix().punctures(); })
        .def("confine",
             [](PunctureWalk& walk, const std::vector<int>& columns) {
                 check_numbers(columns, walk);
                 walk.confine(columns);
             })
        .def("start_from",
             [](PunctureWalk& walk, const std::vector<int>& columns) {
                 check_numbers(columns, walk);
                 require(walk.start_from(columns), "the punctured columns must be independent");
             })
        .def("allows",
             [](PunctureWalk& walk, int column, double seconds, nb::callable spend) {
                 check_numbers({column}, walk);
                 return run_stoppable(seconds, spend,
                                      [&](Stop& stop) { return walk.allows(column, stop); });
             })
        .def("reach",
             [](PunctureWalk& walk, int size, long max_steps, double seconds, nb::callable spend) {
                 require(size >= 1, "at least one column must be punctured");
                 return run_stoppable(
                     seconds, spend, [&](Stop& stop) { return walk.reach(size, max_steps, stop); });
             })
        .def("leap",
             [](PunctureWalk& walk, int size, double seconds, nb::callable spend) {
                 return run_stoppable(seconds, spend, [&](Stop& stop) {
                     walk.leap(size, stop);
                     return walk.matrix().punctures();
                 });
             })
        .def("reach_in_orbits",
             [](PunctureWalk& walk, const std::vector<std::vector<int>>& orbits, long max_steps,
                double seconds, nb::callable spend) {
                 std::vector<int> all;
                 for (const auto& orbit : orbits) all.insert(all.end(), orbit.begin(), orbit.end());
                 check_numbers(all, walk);
                 return run_stoppable(seconds, spend, [&](Stop& stop) {
                     return walk.reach_in_orbits(orbits, max_steps, stop);
                 });
             })
        .def("contract",
             [](PunctureWalk& walk, int focus, double seconds, nb::callable spend) {
                 return run_stoppable(seconds, spend,
                                      [&](Stop& stop) { return walk.contract(focus, stop); });
             })
        .def("saturate", [](PunctureWalk& walk, nb::callable spend) {
            std::vector<nb::bytes> rows;
            const auto saturate = [&](Stop& stop) { return walk.saturate(stop); };
            for (const Words& row : run_stoppable(INFINITY, spend, saturate))
                rows.push_back(packed(row));
            return rows;
        });

    nb::class_<ClassWalk>(module, "ClassWalk")
        .def("__init__",
             [](ClassWalk* self, const std::vector<int>& shape, const std::vector<int>& class_of,
                const std::vector<std::vector<nb::bytes>>& rows, Word seed) {
                 const std::size_t n = class_of.size();
                 check_size(n + 1, 2);
                 double points = 1;
                 for (const int size : shape) points *= size > 1 ? size : 0;
                 require(n > 1 && points == n, "each monomial needs a class");
                 require(rows.size() <= kMaxClasses, "too many classes");
                 for (const int number : class_of)
                     require(0 <= number && number < std::ssize(rows), "there is no such class");
                 std::vector<std::vector<Words>> classes;
                 for (const auto& own : rows) classes.push_back(unpacked(own, n + n % 2));
                 new (self) ClassWalk(shape, class_of, std::move(classes), seed);
             })
        .def("run", [](ClassWalk& walk, int d, int spare_rows, int least_rows, long steps,
                       double seconds, nb::callable spend) {
            check_size(0, d);
            return run_stoppable(seconds, spend, [&](Stop& stop) {
                return walk.run(d, spare_rows, least_rows, steps, stop);
            });
        });

    nb::class_<OutputWalk>(module, "OutputWalk")
        .def("__init__",
             [](OutputWalk* self, const Words& syndromes, const Words& effects, Words symmetry,
                int order, Word seed) {
                 check_columns(syndromes, effects, 2);
                 const int dimension = symmetry.size();
                 require(
                     dimension <= 64 && width(effects) <= dimension && width(symmetry) <= dimension,
                     "the symmetry needs one image for each of at most 64 rows");
                 new (self) OutputWalk(syndromes, effects, std::move(symmetry), order, seed);
             })
        .def("reach",
             [](OutputWalk& walk, int size, long max_steps, double seconds, nb::callable spend) {
                 require(size >= 1, "at least one output must be asked for");
                 return run_stoppable(
                     seconds, spend, [&](Stop& stop) { return walk.reach(size, max_steps, stop); });
             });

    module.def(
        "spread_over_flats",
        [](int bits, int dimension, int most, const std::vector<Points>& orbits, int held,
           int target, long max_passes, Word seed, double seconds, nb::callable spend) {
            require(1 <= dimension && dimension <= bits && bits <= kMaxFlatBits, "no such flats");
            require(0 <= held && held <= std::ssize(orbits), "more orbits are held than given");
            std::vector<char> is_seen(1 << bits);
            for (const Points& orbit : orbits) {
                require(!orbit.empty(), "an orbit is empty");
                for (const int point : orbit)
                    require(0 <= point && point < 1 << bits && !is_seen[point]++,
                            "a point is out of range, or in two orbits");
            }
            Rng rng(seed);
            return run_stoppable(seconds, spend, [&](Stop& stop) {
                const FlatRule rule{bits, dimension, most};
                return spread_over_flats(rule, orbits, held, target, max_passes, rng, stop);
            });
        });

    module.def("light_effects", [](const Words& syndromes, const Words& effects, int d,
                                   double seconds, nb::callable spend) {
        check_columns(syndromes, effects, d);
        return run_stoppable(
            seconds, spend, [&](Stop& stop) { return light_effects(syndromes, effects, d, stop); });
    });
}

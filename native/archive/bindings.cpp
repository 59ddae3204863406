// Python glue. A matrix crosses as its columns, each little-endian in whole 64-bit words.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <stdexcept>

#include "archive.h"

namespace nb = nanobind;
using namespace triortho::archive;
using namespace nb::literals;

namespace {

struct StopFlag {
    std::atomic<bool> value = false;
};

void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

Matrix from_words(int k, int rows, const std::vector<u64>& words) {
    require(0 < k && k <= rows && rows <= kMaxColumns, "need 0 < k <= rows");
    const std::size_t planes = words_for(rows), n = words.size() / planes;
    require(0 < n && n <= kMaxColumns && n * planes == words.size(), "wrong number of words");
    Matrix matrix(k, rows, static_cast<int>(n));
    for (std::size_t i = 0; i < words.size(); i++) {
        require(i % planes + 1 < planes || rows % 64 == 0 || words[i] < bit(rows),
                "a column is too tall");
        matrix.plane(static_cast<int>(i % planes))[i / planes] = words[i];
    }
    return matrix;
}

std::vector<u64> to_words(const Matrix& matrix) {
    std::vector<u64> words;
    for (int j = 0; j < matrix.n; j++) {
        for (int p = 0; p < matrix.planes(); p++) words.push_back(matrix.plane(p)[j]);
    }
    return words;
}

void check_goal(const Goal& goal) {
    require(2 <= goal.d && goal.d <= kMaxWeight, "d is out of range");
    require(goal.max_n <= kMaxColumns, "max_n is too large");
}

void bind_settings(nb::module_& m) {
    nb::enum_<Order>(m, "Order")
        .value("LENGTH", Order::kLength)
        .value("LENGTH_THEN_ROWS", Order::kLengthThenRows)
        .value("LENGTH_THEN_FAULTS", Order::kLengthThenFaults)
        .value("FAULTS_THEN_LENGTH", Order::kFaultsThenLength);
    nb::class_<Goal>(m, "Goal").def(nb::init<int, int, int, int, Order>(), "d"_a, "max_n"_a,
                                    "max_found_n"_a, "max_rows"_a, "order"_a);
    nb::class_<Style>(m, "Style")
        .def(nb::init<double, double, double, double, int, int, int, int, double, double, double,
                      int>(),
             "length_price"_a, "row_bonus"_a, "harmless_bonus"_a, "fault_ratio"_a, "slack"_a,
             "max_splits"_a, "max_projections"_a, "split_tries"_a, "refine_chance"_a,
             "free_projection_chance"_a, "grow_chance"_a, "batch"_a);
    nb::class_<StopFlag>(m, "StopFlag")
        .def(nb::init<>())
        .def("set", [](StopFlag& flag) { flag.value = true; })
        .def("is_set", [](const StopFlag& flag) { return flag.value.load(); });
}

// The kernels one at a time, for the tests.
void bind_kernels(nb::module_& m) {
    m.def("count_faults", [](const Matrix& matrix, int max_weight, u64 seed) {
        require(0 < max_weight && max_weight <= kMaxWeight, "max_weight is out of range");
        const StopFlag never;
        Random random(seed);
        Faults faults;
        FaultCounter().count(matrix, {{}, max_weight}, 1, true, never.value, random, faults);
        return std::vector(faults.of_weight.begin(), faults.of_weight.begin() + max_weight + 1);
    });
    m.def(
        "count_triples",
        [](const Matrix& matrix, u64 seed) {
            const StopFlag never;
            Random random(seed);
            Faults faults;
            FaultCounter().count(matrix, {{}, 3, true}, 1, true, never.value, random, faults);
            return faults.of_weight[3];
        },
        "matrix"_a, "seed"_a);
    nb::enum_<Screen::Verdict>(m, "Verdict")
        .value("OVER_BUDGET", Screen::Verdict::kOverBudget)
        .value("UNKNOWN", Screen::Verdict::kUnknown)
        .value("NONE_SEEN", Screen::Verdict::kNoneSeen)
        .value("NONE", Screen::Verdict::kNone);
    m.def(
        "screened",
        [](const Matrix& matrix, int i, int j, int max_weight, u64 seed) {
            require(Screen::covers(max_weight), "max_weight is out of range");
            require(0 <= std::min(i, j) && std::max(i, j) < matrix.n, "no such column");
            const StopFlag never;
            Random random(seed);
            Tariff tariff{{}, max_weight};
            tariff.price.fill(1);
            return Screen().judge(matrix, {2, {i, j}}, tariff, 0.5, never.value, random);
        },
        "matrix"_a, "i"_a, "j"_a, "max_weight"_a, "seed"_a);
    m.def(
        "is_clean_up_to_five",
        [](const Matrix& matrix, u64 seed) {
            const StopFlag never;
            Random random(seed);
            return Screen().is_clean_up_to_five(matrix, never.value, random);
        },
        "matrix"_a, "seed"_a);
    m.def(
        "is_surely_full",
        [](const Matrix& matrix, bool spare_column, u64 seed) {
            Random random(seed);
            return RoomTest().is_surely_full(matrix, spare_column, random);
        },
        "matrix"_a, "spare_column"_a, "seed"_a);
    m.def("saturated",
          [](Matrix matrix, int max_rows, bool spare_column, u64 seed, const StopFlag& stop) {
              Random random(seed);
              Saturator().saturate(matrix, max_rows, spare_column, stop.value, random);
              return matrix;
          });
    m.def("cancelled", [](Matrix matrix) {
        Mover().cancel(matrix);
        return matrix;
    });
    m.def("projected", [](Matrix matrix, u64 seed) {
        Random random(seed);
        Mover().project(matrix, Direction::draw(2, matrix.n, random));
        return matrix;
    });
    m.def("split", [](Matrix matrix, u64 seed) {
        Random random(seed);
        Mover().split(matrix, 30, seed % 2, random);
        return matrix;
    });
}

}  // namespace

NB_MODULE(archive, m) {
    m.attr("MAX_COLUMNS") = kMaxColumns;
    m.attr("REVISION") = kRevision;
    m.attr("MAX_DISTANCE") = kMaxWeight;
    nb::class_<Matrix>(m, "Matrix")
        .def(nb::new_(&from_words), "k"_a, "rows"_a, "words"_a)
        .def_ro("rows", &Matrix::rows)
        .def_ro("n", &Matrix::n)
        .def("words", &to_words);
    bind_settings(m);
    bind_kernels(m);
    m.def("scratch_bytes", [](int n, int rows, const Goal& goal) {
        check_goal(goal);
        return Archive::scratch_bytes(n, rows, goal);
    });
    nb::class_<Archive>(m, "Archive")
        .def(
            "__init__",
            [](Archive* self, const Goal& goal, const Style& style, const Matrix& start,
               std::size_t max_bytes, u64 seed, const StopFlag& stop) {
                check_goal(goal);
                require(style.batch > 0 && style.max_splits > 0 && style.max_projections > 0,
                        "a style needs moves");
                nb::gil_scoped_release release;
                new (self) Archive(goal, style, start, max_bytes, seed, stop.value);
            },
            "goal"_a, "style"_a, "start"_a, "max_bytes"_a, "seed"_a, "stop"_a,
            nb::keep_alive<1, 7>())
        .def("advance", &Archive::advance, "until"_a, nb::call_guard<nb::gil_scoped_release>())
        .def("replay", &Archive::replay, "steps"_a, "until"_a,
             nb::call_guard<nb::gil_scoped_release>())
        .def("best", [](const Archive& run) { return run.best(); })
        .def("latest_equal", &Archive::latest_equal, nb::call_guard<nb::gil_scoped_release>())
        .def_prop_ro("best_rank", &Archive::best_rank)
        .def_prop_ro("steps", &Archive::steps)
        .def_prop_ro("best_step", &Archive::best_step)
        .def_prop_ro("equal_step", &Archive::equal_step)
        .def_prop_ro("work", &Archive::work)
        .def_prop_ro("work_at_progress", &Archive::work_at_progress)
        .def_prop_ro("bytes", &Archive::bytes);
}

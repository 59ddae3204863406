"""Every exported format is read back by a real solver, and its answer decoded."""

import gzip
import subprocess
import sys

import pycryptosat
import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

from triortho import InputError, decode, encode, read_code

CELLS = [((2, 5, 2), 14), ((1, 5, 3), 15), ((2, 4, 2), None), ((1, 4, 4), None)]

# In a process of its own: OR-Tools carries another build of SCIP.
SCIP = """
import sys, pyscipopt
for path in sys.argv[1:]:
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.optimize()
    print(model.getStatus(), round(model.getObjVal()) if model.getNSols() else None)
    if model.getNSols():
        model.writeBestSol(path + ".sol")
"""


def v_line(literals):
    return "s SATISFIABLE\nv " + " ".join(map(str, literals)) + " 0\n"


def solve_cnf(text):
    with Solver(name="cadical195", bootstrap_with=CNF(from_string=text).clauses) as solver:
        return solver.get_model() if solver.solve() else None


def solve_xcnf(text):
    """The library has no reader; an x-line says that the sum of its literals is odd."""
    solver = pycryptosat.Solver()
    for line in text.splitlines():
        if line[0] not in "cp":
            literals = [int(word) for word in line.lstrip("x").split()[:-1]]
            if line[0] == "x":
                odd = sum(literal < 0 for literal in literals) % 2 == 0
                solver.add_xor_clause([abs(literal) for literal in literals], odd)
            else:
                solver.add_clause(literals)
    satisfiable, values = solver.solve()
    return [x if values[x] else -x for x in range(1, len(values))] if satisfiable else None


@pytest.mark.parametrize(("size", "n"), CELLS)
@pytest.mark.parametrize(("format", "solver"), [("cnf", solve_cnf), ("xcnf", solve_xcnf)])
@pytest.mark.parametrize("break_symmetry", [False, True])
def test_sat_formats(size, n, format, solver, break_symmetry):
    def answer(max_n):
        return solver(encode(*size, format=format, max_n=max_n, break_symmetry=break_symmetry))

    assert answer(n - 1 if n else None) is None
    if n:
        assert decode(v_line(answer(n)), *size).code.n == n


@pytest.mark.parametrize(("size", "n"), CELLS)
@pytest.mark.parametrize("format", ["wcnf", "wcnf2022"])
def test_wcnf(size, n, format):
    text = encode(*size, format=format)
    assert ("\np wcnf " in text, "\nh " in text) == (format == "wcnf", format == "wcnf2022")
    with RC2(WCNF(from_string=text)) as solver:
        model = solver.compute()
        assert (model and solver.cost) == n
    if n:
        digits = "".join("01"[literal > 0] for literal in model)
        assert decode(f"o {n}\ns OPTIMUM FOUND\nv {digits}\n", *size).code.n == n


@pytest.mark.parametrize("format", ["opb", "lp", "mps"])
def test_linear_formats(cli, tmp_path, format):
    cases = [*((size, n, []) for size, n in CELLS), ((1, 4, 2), None, ["--max-n", 13])]
    paths = [tmp_path / f"{index}.{format}" for index in range(len(cases))]
    for path, ((k, rows, d), _, more) in zip(paths, cases, strict=True):
        cli("encode", "-k", k, "--rows", rows, "-d", d, *more, "--format", format, "-o", path)
    printed = subprocess.check_output([sys.executable, "-c", SCIP, *paths], text=True)
    assert printed.splitlines() == ["optimal 14", "optimal 15", *["infeasible None"] * 3]
    for path, n in zip(paths, (14, 15), strict=False):
        run = cli("decode", path, f"{path}.sol", "--json", "-o", tmp_path / "code.txt")
        assert (run.status, run.json["n"], read_code(tmp_path / "code.txt").n) == (0, n, n)


# The one answer for k=1 and 4 rows, and a slack variable, in the layouts that solvers write.
VALUES = {x: int(x > 1) for x in range(1, 16)} | {16: 4}
LITERALS = [x if value else -x for x, value in VALUES.items()]


def table(layout):
    return "".join(layout.format(i=x - 1, x=x, v=value) + "\n" for x, value in VALUES.items())


ANSWERS = {
    "dimacs": "c unsatisfiable core: none\ns SATISFIABLE\nv -1 2 3\nv "
    + " ".join(map(str, LITERALS[3:]))
    + "\nv 0\n",
    "minisat": "SAT\n" + " ".join(map(str, LITERALS)) + " 0\n",
    "enumeration": v_line(range(1, 17)) + v_line(LITERALS) + "s UNSATISFIABLE\n",
    "pseudo-boolean": "o 14\ns OPTIMUM FOUND\nv -x1 " + " ".join(f"x{x}" for x in LITERALS[1:]),
    "gurobi": "# Objective value = 14\n" + table("x{x} {v}").replace(" 1\n", " 9.9999999e-01\n"),
    "cbc": "Optimal - objective value 14\n" + table("  {i} x{x}   {v}   1"),
    "glpk": "Status:     INTEGER OPTIMAL\n" + table("  {x} x{x}   *   {v}   0   1"),
    "glpk raw": "c Status:     INTEGER OPTIMAL\ns mip 19 25 o 14\ni 1 0\n" + table("j {x} {v}"),
    "highs": "Model status\nOptimal\n# Columns 16\n"
    + table("x{x} {v}")
    + "# Dual solution values\n"
    + table("x{x} 0.5"),
    "highs table": "Columns\n" + table("  {i}   0   1   {v}   Integer   x{x}"),
    "cplex": table('  <variable name="x{x}" index="{i}" value="{v}"/>'),
}


@pytest.mark.parametrize("layout", ANSWERS)
def test_answer_layouts(layout):
    assert decode(ANSWERS[layout], 1, 4).code.bit_columns == tuple(range(2, 16))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_answers_saved_on_windows(cli, tmp_path, encoding):
    (tmp_path / "answer").write_bytes(ANSWERS["minisat"].replace("\n", "\r\n").encode(encoding))
    assert cli("decode", tmp_path / "answer", "-k", 1, "--rows", 4, "--json").json["n"] == 14


# What CaDiCaL sc2021, HiGHS 1.15.1 and CBC 2.10.8 write when their time is up: file, then log.
TIME_OUTS = [
    "c UNKNOWN\n",
    "Model status\nTime limit reached\n\n# Primal solution values\nNone\n\n# Basis\nNone\n",
    "Solving report\n  Status            Time limit reached\n  Solution status   -\n",
    "Stopped on time (no integer solution - continuous used) - objective value 1.00000000\n"
    "    234 x235                   1                       0\n"
    "    258 x259                 0.5                       0\n",
    "Result - Stopped on time limit\n\nNo feasible solution found\nLower bound:    4.000\n",
]


def test_a_solution_found_before_the_time_out_counts():
    for layout, status in (("highs", "Time limit reached"), ("cbc", "Stopped on time")):
        assert decode(ANSWERS[layout].replace("Optimal", status), 1, 4).code.n == 14


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        ("s UNSATISFIABLE\n", "not checked"),
        ("Model status\nInfeasible\n", "not checked"),
        ("Infeasible - objective value 1\n 0 x1 0.5 0\n", "not checked"),
        ("s UNKNOWN\n", "proved nothing"),
        *((answer, "proved nothing") for answer in TIME_OUTS),
        (v_line(LITERALS[:-2]), "does not solve"),
        (v_line([1]), "does not solve"),
    ],
)
def test_answers_without_a_code(cli, tmp_path, answer, reason):
    (tmp_path / "answer").write_text(answer)
    run = cli("decode", tmp_path / "answer", "-k", 1, "--rows", 4, "--json")
    assert (run.status, run.json["found"], run.json["n"]) == (1, False, None)
    assert reason in run.json["reason"]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("", "no values"),
        ("v 1 two 0", "line 1"),
        ("x1 0\nx2 0.5", "line 2"),
        ("x1 1e999", "line 1"),
    ],
)
def test_unreadable_answers(answer, cause):
    with pytest.raises(InputError, match=cause):
        decode(answer, 1, 4)


def test_an_answer_is_held_to_its_problem(cli, tmp_path):
    problem, answer = tmp_path / "problem.cnf", tmp_path / "answer"
    answer.write_text(ANSWERS["minisat"])
    cli("encode", "-k", 1, "--rows", 4, "--max-n", 13, "--format", "cnf", "-o", problem)
    assert "more than 13" in cli("decode", problem, answer).err
    assert "has k=1, not 2" in cli("decode", problem, answer, "-k", 2).err
    assert "not written by encode" in cli("decode", answer, problem).err
    assert cli("decode", answer, "-k", 1, "--rows", 4, "-d", 3).status == 1


def test_a_gate_goes_out_and_comes_back(cli, tmp_path):
    problem, answer = tmp_path / "problem.cnf", tmp_path / "answer"
    cli("encode", "--gate", "CCZ", "--rows", 4, "--format", "cnf", "-o", problem)
    answer.write_text(v_line(solve_cnf(problem.read_text())))
    run = cli("decode", problem, answer, "--json")
    assert (run.status, run.json["gate"], run.json["n"]) == (0, "CCZ", 8)
    assert "has the gate CCZ, not 3T" in cli("decode", problem, answer, "-k", 3).err
    assert cli("decode", answer, "-k", 3, "--rows", 4).status == 1


def test_a_large_formula_is_made_under_the_limits():
    assert encode(1, 7, format="cnf").startswith("c triortho format 1: k=1 rows=7 d=2\n")
    with pytest.raises(InputError, match="not ready"):
        encode(1, 10, 5, format="lp", time_limit=1e-6)


def test_a_size_that_cannot_fit_is_refused(cli):
    run = cli("encode", "-k", 1, "--rows", 30, "--format", "cnf")
    assert (run.status, run.out) == (2, "")
    assert "the limit here is" in run.err


def test_an_answer_pasted_from_a_terminal():
    answer = "\x1b[1mStopped\u00a0on time\x1b[0m (no integer solution - continuous used)\n"
    assert decode(answer, 1, 4).reason == "the solver gave no solution and proved nothing"


def test_a_long_answer_is_read_under_the_limits(cli, tmp_path):
    answer, flags = tmp_path / "answer", ("--gate", "CCZ", "--rows", 4, "--json")
    solution = "s SATISFIABLE\nv 8 9 10 11 12 13 14 15 0\n"
    answer.write_text("c conflicts\n" * 30_000 + solution)
    assert cli("decode", answer, *flags).json["n"] == 8
    answer.write_bytes(gzip.compress(("c conflicts\n" * 3_000_000 + solution).encode(), 1))
    late = cli("decode", answer, *flags, "--time", 0.1)
    assert (late.status, late.json["reason"]) == (1, "the time ran out while reading the answer")
    large = cli("decode", answer, *flags, "--max-memory", "60M")
    assert large.status == 2 and "raise --max-memory" in large.err


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_only_the_start_of_a_problem_file_is_read(cli, tmp_path, pack, encoding):
    problem, answer = tmp_path / "problem", tmp_path / "answer"
    text = encode(gate="CCZ", rows=4, format="cnf") + "c more\n" * 1000 + "\0 is no text"
    problem.write_bytes(pack(text.encode(encoding)))
    answer.write_text("v 8 9 10 11 12 13 14 15 0\n")
    assert cli("decode", problem, answer, "--json").json["gate"] == "CCZ"
    problem.write_bytes(problem.read_bytes()[:12])
    assert cli("decode", problem, answer).status == 2

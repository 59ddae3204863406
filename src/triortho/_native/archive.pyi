# Written by scripts/generate/kernel_stubs.py from native/archive.
from collections.abc import Sequence
import enum


MAX_COLUMNS: int = 60000

REVISION: int = 2

MAX_DISTANCE: int = 10

class Matrix:
    def __init__(self, k: int, rows: int, words: Sequence[int]) -> None: ...

    @property
    def rows(self) -> int: ...

    @property
    def n(self) -> int: ...

    def words(self) -> list[int]: ...

class Order(enum.Enum):
    LENGTH = 0

    LENGTH_THEN_ROWS = 1

    LENGTH_THEN_FAULTS = 2

    FAULTS_THEN_LENGTH = 3

class Goal:
    def __init__(self, d: int, max_n: int, max_found_n: int, max_rows: int, order: Order) -> None: ...

class Style:
    def __init__(self, length_price: float, row_bonus: float, harmless_bonus: float, fault_ratio: float, slack: int, max_splits: int, max_projections: int, split_tries: int, refine_chance: float, free_projection_chance: float, grow_chance: float, batch: int) -> None: ...

class StopFlag:
    def __init__(self) -> None: ...

    def set(self) -> None: ...

    def is_set(self) -> bool: ...

def count_faults(arg0: Matrix, arg1: int, arg2: int, /) -> list[int]: ...

def count_triples(matrix: Matrix, seed: int) -> int: ...

class Verdict(enum.Enum):
    OVER_BUDGET = 0

    UNKNOWN = 1

    NONE_SEEN = 2

    NONE = 3

def screened(matrix: Matrix, i: int, j: int, max_weight: int, seed: int) -> Verdict: ...

def is_clean_up_to_five(matrix: Matrix, seed: int) -> bool: ...

def is_surely_full(matrix: Matrix, spare_column: bool, seed: int) -> bool: ...

def saturated(arg0: Matrix, arg1: int, arg2: bool, arg3: int, arg4: StopFlag, /) -> Matrix: ...

def cancelled(arg: Matrix, /) -> Matrix: ...

def projected(arg0: Matrix, arg1: int, /) -> Matrix: ...

def split(arg0: Matrix, arg1: int, /) -> Matrix: ...

def scratch_bytes(arg0: int, arg1: int, arg2: Goal, /) -> float: ...

class Archive:
    def __init__(self, goal: Goal, style: Style, start: Matrix, max_bytes: int, seed: int, stop: StopFlag) -> None: ...

    def advance(self, until: int) -> bool: ...

    def replay(self, steps: int, until: int) -> Matrix | None: ...

    def best(self) -> Matrix | None: ...

    def latest_equal(self) -> Matrix | None: ...

    @property
    def best_rank(self) -> tuple[int, int]: ...

    @property
    def steps(self) -> int: ...

    @property
    def best_step(self) -> int: ...

    @property
    def equal_step(self) -> int: ...

    @property
    def work(self) -> int: ...

    @property
    def work_at_progress(self) -> int: ...

    @property
    def bytes(self) -> int: ...

"""Models, and what can be done with them."""

import ctypes
import os
import warnings
import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Matrix, c_array, doubles, entries, flags, indices
from ._library import ERROR_REJECTED, Arrays, Message, c_string, library, raise_on
from ._result import Result, result_of
from ._solver import OnLog, OnSolution, OptionValue, Solver


class Evaluation(NamedTuple):
    feasible: bool
    objective: float
    max_violation: float
    violated: str  # what is violated most; empty if the point is feasible


def name_array(name: str, names: Sequence[str] | None, length: int) -> Any:
    if names is None:
        return None
    if len(names) != length:
        raise ValueError(f"{name} has {len(names)} names, but {length} are needed")
    return (ctypes.c_char_p * length)(*map(c_string, names))


def maximizes(value: object) -> bool:
    """A word, as from a configuration file, counts for what it says; Python would take any for true."""
    if isinstance(value, str):
        word = value.strip().lower()
        if word in ("true", "yes", "on", "1", "max", "maximize", "maximise"):
            return True
        if word in ("false", "no", "off", "0", "min", "minimize", "minimise", ""):
            return False
    if value not in (None, False, True):
        warnings.warn(
            f"maximize={value!r} is neither True nor False; it counts as {bool(value)}", stacklevel=3
        )
    return bool(value)


Call = tuple[Any, ...]  # a function of the builder, and its arguments between the builder and the message


def counted(chosen: list[int]) -> tuple[int, Any]:
    return len(chosen), c_array(ctypes.c_int, chosen, len(chosen))


def product_calls(quadratic_rows: Mapping[int, Matrix], n: int) -> Iterator[Call]:
    for row, matrix in zip(
        indices("quadratic_rows", list(quadratic_rows)), quadratic_rows.values(), strict=True
    ):
        products, shape = entries(f"quadratic_rows[{row}]", matrix)
        if shape != (n, n):
            raise ValueError(f"quadratic_rows[{row}] has the shape {shape}, but {(n, n)} is needed")
        yield library.mbqp_builder_add_products, row, products


def logic_calls(indicators: Iterable[Any], sos1: Iterable[Any], sos2: Iterable[Any]) -> Iterator[Call]:
    for indicator in indicators:
        if len(triple := indices("an indicator", indicator)) != 3:
            raise ValueError(f"an indicator is (row, variable, value), not {indicator!r}")
        yield library.mbqp_builder_set_indicator, *triple
    for kind, sets in ((1, sos1), (2, sos2)):
        for members in sets:
            yield library.mbqp_builder_add_sos, kind, *counted(indices(f"a set of sos{kind}", members)), None


def build(arrays: Arrays, calls: Iterable[Call]) -> ctypes.c_void_p:
    builder, handle, message = ctypes.c_void_p(), ctypes.c_void_p(), Message()
    raise_on(library.mbqp_builder_create(arrays, builder, message), message)
    try:
        for function, *arguments in calls:
            raise_on(function(builder, *arguments, message), message)
    except BaseException:
        library.mbqp_builder_free(builder)
        raise
    raise_on(library.mbqp_builder_finish(builder, handle, message), message)
    return handle


class Model:
    """min x'Hx + c'x + constant, with row_lower <= Ax <= row_upper and lower <= x <= upper.

    H has no factor 1/2 and need not be symmetric. One number stands for a whole vector. Variables are binary
    unless `binary` says otherwise, and then lie in [0, inf) by default. A model never changes.

    A variable that `integer` or `semi_continuous` marks is not binary; the latter may be 0 as well as within
    its bounds. `quadratic_rows` maps a row's index to a matrix Q, which adds x'Qx to that row. An indicator
    (row, variable, value) makes the row hold only if the binary variable has the value. Each set of `sos1`
    lists variables of which at most one is nonzero, and each of `sos2` at most two neighbours in the list.
    """

    def __init__(
        self,
        H: Matrix | None = None,
        c: ArrayLike | None = None,
        A: Matrix | None = None,
        row_lower: ArrayLike | None = None,
        row_upper: ArrayLike | None = None,
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        binary: ArrayLike = True,
        constant: float = 0.0,
        maximize: bool = False,
        variable_names: Sequence[str] | None = None,
        row_names: Sequence[str] | None = None,
        integer: ArrayLike = False,
        semi_continuous: ArrayLike = False,
        quadratic_rows: Mapping[int, Matrix] | None = None,
        indicators: Iterable[tuple[int, int, int]] = (),
        sos1: Iterable[Sequence[int]] = (),
        sos2: Iterable[Sequence[int]] = (),
    ) -> None:
        (H_entries, H_shape), (A_entries, A_shape) = entries("H", H), entries("A", A)
        n = H_shape[1] if H_shape else A_shape[1] if A_shape else 0 if c is None else np.size(c)
        quadratic_rows = quadratic_rows or {}
        m = A_shape[0] if A_shape else len(quadratic_rows)
        for name, shape, needed in (("H", H_shape, (n, n)), ("A", A_shape, (m, n))):
            if shape not in (None, needed):
                raise ValueError(f"{name} has the shape {shape}, but {needed} is needed")
        if (A is None and not quadratic_rows) != (row_lower is None and row_upper is None):
            raise ValueError("A and at least one of row_lower and row_upper go together")
        arrays = Arrays(n, m, maximizes(maximize), H_entries, doubles("c", c, n), constant, A_entries)
        arrays.row_lower, arrays.row_upper = (
            doubles("row_lower", row_lower, m),
            doubles("row_upper", row_upper, m),
        )
        arrays.lower, arrays.upper = doubles("lower", lower, n), doubles("upper", upper, n)
        is_integer, is_semi = flags("integer", integer, n), flags("semi_continuous", semi_continuous, n)
        arrays.binary = c_array(ctypes.c_ubyte, flags("binary", binary, n) & ~is_integer & ~is_semi, n)
        arrays.variable_names = name_array("variable_names", variable_names, n)
        arrays.row_names = name_array("row_names", row_names, m)
        types: list[Call] = [
            (library.mbqp_builder_set_integer, *counted(np.flatnonzero(is_integer).tolist())),
            (library.mbqp_builder_set_semi_continuous, *counted(np.flatnonzero(is_semi).tolist())),
        ]
        self._adopt(
            build(arrays, chain(types, product_calls(quadratic_rows, n), logic_calls(indicators, sos1, sos2)))
        )

    def _adopt(self, handle: ctypes.c_void_p) -> None:
        self._handle = handle
        weakref.finalize(self, library.mbqp_model_free, handle)

    def __copy__(self) -> "Model":
        return self

    def __deepcopy__(self, _memo: object) -> "Model":
        return self

    @property
    def variables(self) -> int:
        return int(library.mbqp_model_variables(self._handle))

    @property
    def rows(self) -> int:
        return int(library.mbqp_model_rows(self._handle))

    @cached_property
    def variable_names(self) -> tuple[str, ...]:
        """In the order of the entries of x."""

        def name(j: int) -> str:
            buffer = ctypes.create_string_buffer(
                library.mbqp_model_variable_name(self._handle, j, None, 0) + 1
            )
            library.mbqp_model_variable_name(self._handle, j, buffer, len(buffer))
            return buffer.value.decode(errors="replace")

        return tuple(map(name, range(self.variables)))

    def solve(
        self,
        *,
        start: ArrayLike | None = None,
        on_solution: OnSolution | None = None,
        on_log: OnLog | None = None,
        **options: OptionValue,
    ) -> Result:
        """Search for the best solution. Options are the command line's, such as time_limit=10.

        NaN in `start` leaves a variable open. Ctrl-C, or a true value from `on_solution`, ends the search
        and keeps its solutions.
        """
        solver, n = Solver(options), self.variables
        if start is not None and library.mbqp_set_start(solver.handle, n, doubles("start", start, n)):
            raise MemoryError
        solver.call(library.mbqp_solve, self._handle, on_log=on_log, on_solution=on_solution, variables=n)
        return result_of(solver.handle, n)

    def relax(self, *, on_log: OnLog | None = None, **options: OptionValue) -> Result:
        """Solve the relaxation alone: relaxation="nlp" or "lp"."""
        solver = Solver(options)
        solver.call(library.mbqp_relax, self._handle, on_log=on_log)
        return result_of(solver.handle, self.variables)

    def check(self, x: ArrayLike) -> Evaluation:
        objective, violation, message = ctypes.c_double(), ctypes.c_double(), Message()
        point = doubles("x", np.asarray(x), self.variables)
        error = library.mbqp_check(self._handle, point, objective, violation, message)
        if error != ERROR_REJECTED:
            raise_on(error, message)
        return Evaluation(not error, objective.value, violation.value, str(message) if error else "")

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write LP, MPS or QPLIB, as the extension says."""
        Solver({}).call(library.mbqp_model_write, self._handle, c_string(os.fspath(path)))


def read(path: str | os.PathLike[str], **options: OptionValue) -> Model:
    """Read a model file. The options `format` and `sense` override what its name and content say."""
    model, handle, solver = Model.__new__(Model), ctypes.c_void_p(), Solver(options)
    model._adopt(handle)
    for name, value in options.items():
        if value is not None and not library.mbqp_option_applies(c_string(name), b"read"):
            warnings.warn(f"{name} has no effect on read, and the model does not keep it", stacklevel=2)
    solver.call(library.mbqp_model_read, c_string(os.fspath(path)), handle)
    if solver.interrupted:
        raise KeyboardInterrupt
    return model


def solve(
    H: Matrix | None = None,
    c: ArrayLike | None = None,
    A: Matrix | None = None,
    row_lower: ArrayLike | None = None,
    row_upper: ArrayLike | None = None,
    **keywords: Any,
) -> Result:
    """Build a model and solve it. The keywords are those of Model and of Model.solve."""
    shaping = {name: keywords.pop(name) for name in Model.__init__.__kwdefaults__ or () if name in keywords}
    model, sense = Model(H, c, A, row_lower, row_upper, **shaping), str(keywords.get("sense")).lower()
    if "maximize" in shaping and sense == ("min" if library.mbqp_model_maximizes(model._handle) else "max"):
        warnings.warn(f"maximize has no effect with sense={sense!r}", stacklevel=2)
    return model.solve(**keywords)

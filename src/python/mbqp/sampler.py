"""A dimod sampler for binary and constrained quadratic models."""

import math
import warnings
from typing import Any

import dimod
import numpy as np
from scipy.sparse import coo_array

from ._arrays import Vector
from ._library import option_names
from ._model import Model
from ._result import Result

# What dimod gives an integer that has no bound.
LARGEST_INTEGER = 2**53 - 1


def matrix(triplets: list[tuple[int, int, float]], shape: tuple[int, int]) -> Any:
    rows, columns, values = np.array(triplets).reshape(-1, 3).T
    return coo_array((values, (rows.astype(int), columns.astype(int))), shape=shape)


def products_of(cqm: Any, expression: Any) -> Any:
    names = cqm.variables
    products = [(names.index(u), names.index(v), bias) for u, v, bias in expression.iter_quadratic()]
    return matrix(products, (len(names), len(names)))


def constraint_arrays(cqm: Any) -> tuple[Any, list[float], list[float]]:
    """A, row_lower and row_upper."""
    if cqm.num_soft_constraints():
        raise ValueError("soft constraints are outside the problem class")
    triplets, row_lower, row_upper = [], [], []
    for i, constraint in enumerate(cqm.constraints.values()):
        triplets += [(i, cqm.variables.index(name), bias) for name, bias in constraint.lhs.iter_linear()]
        side = constraint.rhs - constraint.lhs.offset
        row_lower.append(-math.inf if constraint.sense.value == "<=" else side)
        row_upper.append(math.inf if constraint.sense.value == ">=" else side)
    return matrix(triplets, (len(cqm.constraints), len(cqm.variables))), row_lower, row_upper


def model_of(cqm: Any) -> Model:
    """The model must have no spin variables."""
    names, objective = cqm.variables, cqm.objective
    bounds = np.array([(cqm.lower_bound(name), cqm.upper_bound(name)) for name in names]).reshape(-1, 2)
    integer = np.array([cqm.vartype(name) != dimod.REAL for name in names], dtype=bool)
    unbounded = integer[:, None] & (np.abs(bounds) >= LARGEST_INTEGER)
    lower, upper = np.where(unbounded, np.copysign(math.inf, bounds), bounds).T
    sides = [constraint.lhs for constraint in cqm.constraints.values()]
    return Model(
        products_of(cqm, objective),
        [objective.linear.get(name, 0.0) for name in names],
        *constraint_arrays(cqm),
        lower=lower,
        upper=upper,
        binary=False,
        integer=integer,
        constant=objective.offset,
        quadratic_rows={i: products_of(cqm, lhs) for i, lhs in enumerate(sides) if not lhs.is_linear()},
    )


def samples_of(result: Result, is_spin: list[bool]) -> Vector:
    """The pool as rows, with s = 2x − 1 for a spin."""
    x = np.array([solution.x for solution in result.pool]).reshape(len(result.pool), len(is_spin))
    return np.where(is_spin, 2 * x - 1, x)


def info_of(result: Result) -> dict[str, object]:
    return {"status": result.status, "stop": result.stop, **result.figures}


class MbqpSampler(dimod.Sampler):  # type: ignore[misc]
    """Takes the options of mbqp as keywords. `num_reads` is the most distinct solutions to return."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ("num_reads", "on_log", *option_names())}

    @property
    def properties(self) -> dict[str, object]:
        return {}

    def _solve(self, model: Model, parameters: dict[str, Any]) -> Result:
        options = self.remove_unknown_kwargs(**parameters)
        if (reads := options.pop("num_reads", None)) is not None:
            if options.get("pool_size") not in (None, reads):
                warnings.warn("pool_size has no effect with num_reads", stacklevel=3)
            options["pool_size"] = reads
        return model.solve(**options)

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        """A SampleSet of the best solutions of a BinaryQuadraticModel."""
        names = list(bqm.variables)
        c, (rows, columns, values), offset = bqm.change_vartype("BINARY", inplace=False).to_numpy_vectors(
            names
        )
        H = coo_array((values.astype(float), (rows, columns)), shape=(len(names), len(names)))
        result = self._solve(Model(H, c, constant=float(offset)), parameters)
        samples = samples_of(result, [bqm.vartype == dimod.SPIN] * len(names)).astype(np.int8)
        return dimod.SampleSet.from_samples_bqm((samples, names), bqm, info=info_of(result))

    def sample_cqm(self, cqm: Any, **parameters: Any) -> Any:
        """A SampleSet of the best solutions of a ConstrainedQuadraticModel; empty if there is none."""
        names = list(cqm.variables)
        result = self._solve(model_of(cqm.spin_to_binary(inplace=False)), parameters)
        samples = samples_of(result, [cqm.vartype(name) == dimod.SPIN for name in names])
        return dimod.SampleSet.from_samples_cqm((samples, names), cqm, atol=1e-6, info=info_of(result))

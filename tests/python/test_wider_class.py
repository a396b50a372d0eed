"""General integers, quadratic rows and logical constraints, built from arrays."""

from itertools import product

import numpy as np
import pytest

import mbqp


@pytest.mark.parametrize("seed", range(6))
def test_every_kind_against_enumeration(seed):
    draw = np.random.default_rng(seed)
    H, Q = draw.integers(-2, 3, (2, 5, 5))
    c, a = draw.integers(-9, 10, (2, 5))

    def is_solution(x):
        return x @ Q @ x <= 6 and (x[0] == 0 or a @ x <= 1) and x[1] * x[2] == 0 == x[2] * x[4] and x[3] != 1

    points = map(np.array, product(range(2), range(-3, 4), range(-3, 4), range(5), range(-3, 4)))
    result = mbqp.solve(
        H,
        c,
        [np.zeros(5), a],
        row_upper=[6, 1],
        lower=[0, -3, -3, 2, -3],
        upper=[1, 3, 3, 4, 3],
        integer=[0, 1, 1, 1, 1],
        semi_continuous=[0, 0, 0, 1, 0],
        quadratic_rows={0: Q},
        indicators=[(1, 0, 1)],
        sos1=[[1, 2]],
        sos2=[[2, 3, 4]],
        threads=1,
    )
    assert result.status == "optimal" and is_solution(result.x)
    assert result.objective == min(x @ H @ x + c @ x for x in points if is_solution(x))


def test_quadratic_rows_need_no_linear_part():
    result = mbqp.solve(c=[-2, -3], row_upper=20, quadratic_rows={0: np.eye(2)}, integer=True, threads=1)
    assert list(result.x) == [2, 4]


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"quadratic_rows": {0: np.eye(3)}}, "shape"),
        ({"quadratic_rows": {1: np.eye(2)}}, "no row 1"),
        ({"indicators": [(0, 1)]}, "row, variable, value"),
        ({"indicators": [(0, 1, 1)], "integer": True}, "needs a binary"),
        ({"sos1": [0, 1]}, "list of indices"),
        ({"sos2": [[0, 2**32 + 1]]}, "list of indices"),
        ({"sos2": [[0, 0]]}, "twice"),
        ({"integer": [1]}, "2 such values"),
    ],
)
def test_a_bad_argument_is_named(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        mbqp.Model(A=[1, 1], row_upper=1, **keywords)

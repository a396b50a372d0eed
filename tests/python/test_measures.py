"""The benchmarks' measures, against values worked out by hand."""

from dataclasses import replace
from pathlib import Path

import pytest

from harness.instances import Instance
from harness.measures import Run, primal_gap

MINIMUM = Instance("m.lp", Path("m.lp"), "set", reference=-100)
MAXIMUM = replace(MINIMUM, sign=-1, reference=100)


def test_the_primal_gap():
    assert [primal_gap(MINIMUM, value) for value in (None, 5, 0, -75, -100, -101)] == [1, 1, 1, 0.25, 0, 0]
    assert [primal_gap(MAXIMUM, value) for value in (80, 120)] == [0.2, 0]
    assert primal_gap(replace(MINIMUM, reference=80), 100) == 0.2


def test_the_primal_integral():
    run = Run(MINIMUM, {"read_seconds": 0.5, "trace": [[1, -50], [3, -90], [12, -100]]})
    assert run.integral(10) == pytest.approx(1 + 2 * 0.5 + 7 * 0.1)
    assert run.integral(10, reading=False) == pytest.approx(0.5 + 2 * 0.5 + 7.5 * 0.1)
    assert (run.gap_at(0.9), run.gap_at(2), run.seconds_to(-60), run.seconds_to(-101)) == (1, 0.5, 3, None)


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ({}, "no result"),
        ({"status": "infeasible"}, "called infeasible"),
        ({"status": "feasible", "objective": 90, "bound": 99}, "passes the reference"),
        ({"status": "optimal", "objective": 90}, "called optimal"),
        ({"objective": 90, "check": {"feasible": False, "max_violation": 1}}, "violation"),
        ({"objective": 90, "check": {"feasible": True, "objective": 89}}, "objective 89"),
    ],
)
def test_false_claims_are_flagged(record, cause):
    assert cause in Run(MAXIMUM, record).fault()


def test_a_value_beyond_the_reference_is_a_fault_only_if_that_is_optimal():
    record = {"status": "optimal", "objective": 101, "bound": 101}
    assert Run(MAXIMUM, record).fault() is None
    assert "better than the optimum" in Run(replace(MAXIMUM, status="optimal"), record).fault()

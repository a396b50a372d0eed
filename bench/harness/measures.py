"""Berthold's primal gap and primal integral, and what else is read off a run."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from harness.instances import Instance
from harness.job import Record

HIT_GAP = 1e-4

# Against a reference of 0 any other value has gap 1, so rounding noise has to count as 0.
NOISE = 1e-9


def primal_gap(instance: Instance, value: float | None) -> float:
    """|v − v*| / max(|v|, |v*|); 1 without a solution or with opposite signs; 0 beyond the reference."""
    if value is None or instance.reference is None:
        return 1.0
    if instance.sign * (value - instance.reference) <= NOISE:
        return 0.0
    return min(1.0, abs(value - instance.reference) / max(abs(value), abs(instance.reference)))


def shifted_geometric_mean(values: Iterable[float], shift: float = 0.0) -> float:
    logarithms = [math.log(value + shift) for value in values]
    return math.exp(sum(logarithms) / len(logarithms)) - shift


@dataclass(frozen=True)
class Run:
    instance: Instance
    record: Record  # empty if the run failed

    def number(self, name: str) -> float | None:
        value: float | None = self.record.get(name)
        return value

    @property
    def objective(self) -> float | None:
        return self.number("objective")

    @property
    def trace(self) -> list[tuple[float, float]]:
        return [(seconds, value) for seconds, value in self.record.get("trace", [])]

    @property
    def gap(self) -> float:
        return primal_gap(self.instance, self.objective)

    @property
    def proved(self) -> bool:
        return self.record.get("status") in ("optimal", "infeasible", "unbounded")

    @property
    def bound_gap(self) -> float | None:
        """How far the bound lies beyond the reference, as a share of it."""
        bound, reference = self.number("bound"), self.instance.reference
        if bound is None or not reference:
            return None
        return self.instance.sign * (reference - bound) / abs(reference) + 0.0

    def gap_at(self, seconds: float) -> float:
        gaps = (primal_gap(self.instance, value) for when, value in self.trace if when <= seconds)
        return min(gaps, default=1.0)

    def integral(self, horizon: float, *, reading: bool = True) -> float:
        """∫ gap(t) dt over [0, horizon]. The last gap holds on after the run has ended."""
        start = 0.0 if reading else self.number("read_seconds") or 0.0
        total, gap = horizon, 1.0
        for when, value in self.trace:
            lower = min(gap, primal_gap(self.instance, value))
            total -= (gap - lower) * max(0.0, horizon - max(0.0, when - start))
            gap = lower
        return total

    def seconds_to(self, goal: float | None) -> float | None:
        """When the run first had a solution as good as `goal`."""
        if goal is None:
            return None
        slack = NOISE * max(1.0, abs(goal))
        return next(
            (when for when, value in self.trace if self.instance.sign * (value - goal) <= slack), None
        )

    def beats_reference(self, value: float | None) -> bool:
        instance = self.instance
        if value is None or instance.reference is None:
            return False
        return instance.sign * (instance.reference - value) > instance.tolerance

    def falls_short(self, value: float | None) -> bool:
        instance = self.instance
        if value is None or instance.reference is None:
            return False
        return instance.sign * (value - instance.reference) > instance.tolerance

    def fault(self) -> str | None:
        """What the run claims that the reference or `mbqp check` contradicts."""
        status, known, check = self.record.get("status"), self.instance.status, self.record.get("check")
        if not self.record:
            return "no result"
        if status in ("infeasible", "unbounded") and status != known:
            return f"called {status}"
        if known == "infeasible" and self.objective is not None:
            return "a solution of an infeasible model"
        if known == "unbounded" and (status == "optimal" or self.number("bound") is not None):
            return "a bound on an unbounded model"
        if self.falls_short(self.number("bound")):
            return f"the bound {self.number('bound')} passes the reference {self.instance.reference}"
        if status == "optimal" and self.falls_short(self.objective):
            return f"{self.objective} is called optimal, but the reference is {self.instance.reference}"
        if known == "optimal" and self.beats_reference(self.objective):
            return f"{self.objective} is better than the optimum {self.instance.reference}"
        if check and not check["feasible"]:
            return f"check finds a violation of {check['max_violation']}"
        if check and not math.isclose(check["objective"], self.record["objective"], abs_tol=NOISE):
            return f"check finds the objective {check['objective']}, not {self.objective}"
        return None

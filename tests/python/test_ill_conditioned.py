"""Seeded models that invite a wrong proof, judged in rational arithmetic. mbqp may leave a model open, but
what it claims must be true. MBQP_ILL_MODELS sets their number."""

import os
from math import inf

import numpy as np
import pytest
from rational import RationalModel, exact

import mbqp

pytestmark = pytest.mark.filterwarnings("ignore:the model is badly scaled")

COUNT = int(os.environ.get("MBQP_ILL_MODELS", "30"))
# Each of these defeats a plain sum or a loose tolerance in one of the proofs.
HARD_SEEDS = [31, 330, 420, 523, 722, 771, 1129, 1490, 1944, 2551, 2881, 5036, 5502, 6595, 7142, 7625]
SETTINGS = [{"method": "auto"}, {"method": "bnb", "presolve": "off"}, {"method": "rens"}]
TOLERANCE = 1e-6
# How far data may be taken to be off, as docs/limits.md has it.
ROUNDING = 1e-13


def degenerate_model(random):
    """Small integers, with a singular convex H, dependent rows, and often a cost that depends on them."""
    binaries, free, m = 1, random.integers(2, 4), random.integers(0, 4)
    n = binaries + free
    factor = random.integers(-3, 4, (random.integers(0, free), n))
    H = factor.T @ factor
    A = random.integers(-3, 4, (m, n))
    if m > 1 and random.random() < 0.7:
        A[-1, binaries:] = random.integers(-2, 3, m - 1) @ A[:-1, binaries:]
    c = random.integers(-5, 6, n)
    if random.random() < 0.5:
        c[binaries:] = (random.integers(-2, 3, m) @ A + random.integers(-1, 2, n) @ H)[binaries:]
    side, kind = random.integers(-4, 5, m), random.integers(0, 5, m)
    reach = 10.0 ** random.integers(0, 10)
    return {
        "H": H * 1.0,
        "c": c * 1.0,
        "A": A * 1.0,
        "row_lower": np.where(kind < 2, -inf, side),
        "row_upper": np.where(kind > 2, inf, side),
        "lower": np.array([0] * binaries + list(random.choice([0, 0, -reach, -inf], free))),
        "upper": np.array([1] * binaries + list(random.choice([reach, inf], free))),
        "binary": np.arange(n) < binaries,
    }


def nudge(model, random):
    """Changes one coefficient in a late digit, and returns by what share."""
    share = random.choice([-1, 1]) * 10.0 ** -random.integers(5, 12)
    places = [(name, place) for name in "HcA" for place in zip(*np.nonzero(model[name]), strict=True)]
    if places:
        name, place = places[random.integers(len(places))]
        model[name][place] *= 1 + share
        if name == "H":
            model[name][place[::-1]] = model[name][place]
    return abs(share)


def rescale(model, random):
    """Other units for the variables, the rows and the objective. Powers of two round nothing."""
    unit = np.where(model["binary"], 1, 2.0 ** random.integers(-24, 25, len(model["c"])))
    row_unit, cost_unit = 2.0 ** random.integers(-8, 21, len(model["A"])), 2.0 ** random.integers(-16, 17)
    model["H"] *= cost_unit * np.outer(unit, unit)
    model["c"] *= cost_unit * unit
    model["A"] *= np.outer(row_unit, unit)
    for name, scale in (
        ("lower", 1 / unit),
        ("upper", 1 / unit),
        ("row_lower", row_unit),
        ("row_upper", row_unit),
    ):
        model[name] = model[name] * scale


def draw(seed):
    """The model, and the relative error that rounding its data could cause."""
    random = np.random.default_rng(seed)
    model = degenerate_model(random)
    doubt = ROUNDING / nudge(model, random) if seed % 3 != 0 else 0
    if seed % 3 != 1:
        rescale(model, random)
    return model, TOLERANCE + doubt


def big_m_model(seed):
    """Ordinary coefficients beside huge and tiny ones, in rows that hold, or nearly, at a planted point."""
    random = np.random.default_rng(seed)
    binaries, free, m = [8, 4, 2][seed % 3], seed % 3, random.integers(1, 4)
    n = binaries + free

    def coefficients(shape, largest_exponent, density):
        magnitudes = random.choice([1, 1, *10.0 ** random.integers(-6, largest_exponent + 1, 2)], shape)
        digits = random.integers(-9, 10, shape) * (random.random(shape) < density)
        return digits * magnitudes + random.integers(-1, 2, shape) * (random.random(shape) < 0.2)

    H, A = np.triu(coefficients((n, n), 9, random.random())), coefficients((m, n), 8, 0.7)
    planted = np.r_[random.integers(0, 2, binaries), random.integers(0, 3, free)]
    side, kind = A @ planted + random.choice([-1, 0, 0, 0, 0, 1], m), random.integers(0, 5, m)
    reach = 10.0 ** random.integers(0, 10, free)
    return {
        "H": H + H.T,
        "c": coefficients(n, 9, 0.9),
        "A": A,
        "row_lower": np.where(kind < 2, -inf, side),
        "row_upper": np.where(kind > 2, inf, side),
        "lower": np.r_[np.zeros(binaries), -reach * random.integers(0, 2, free)],
        "upper": np.r_[np.ones(binaries), np.where(random.random(free) < 0.2, inf, reach)],
        "binary": np.arange(n) < binaries,
    }


def is_near_enough(model, bound):
    """A matrix that is convex but for its last digits may be taken to be convex."""
    firmer = model["H"] + ROUNDING * np.diag(np.diag(model["H"]))
    return bound <= RationalModel(**model | {"H": firmer}).optimum()


def find_fault(model, optimum, doubt, result):
    truth = RationalModel(**model)
    if result.x is not None:
        x = list(map(exact, result.x))
        if truth.violation(x) > 1.001 * TOLERANCE:
            return "a false solution"
        if abs(truth.objective(x) - exact(result.objective)) > 1e-9 * max(1, abs(result.objective)):
            return "a false objective"
    if result.status == "unbounded":
        return None if optimum == -inf or truth.optimum(TOLERANCE) == -inf else "false unboundedness"
    if result.status == "infeasible":
        return None if optimum == inf else "false infeasibility"
    bound = -inf if result.bound is None else result.bound - doubt * max(1, abs(result.bound))
    holds = bound <= optimum or (doubt > TOLERANCE and is_near_enough(model, bound))
    return None if holds else "a false bound"


def judge(model, doubt):
    optimum = RationalModel(**model).optimum()
    for settings in SETTINGS:
        result = mbqp.Model(**model).solve(work_limit=0.003, threads=1, **settings)
        assert not find_fault(model, optimum, doubt, result), (settings, optimum, result)


@pytest.mark.parametrize("seed", sorted({*range(COUNT), *HARD_SEEDS}))
def test_no_claim_about_a_degenerate_model_is_false(seed):
    judge(*draw(seed))


@pytest.mark.parametrize("seed", range(COUNT))
def test_no_claim_about_a_big_m_model_is_false(seed):
    model = big_m_model(seed)
    # The last digit of a row's largest term moves a continuous variable that has a tiny coefficient there.
    tiny = min(map(abs, filter(None, model["A"][:, ~model["binary"]].flat)), default=inf)
    judge(model, TOLERANCE + np.finfo(float).eps * abs(model["A"]).max() / tiny)

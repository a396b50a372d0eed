"""The sampler against dimod's own assertions and its exact solvers."""

import unittest

import dimod
import dimod.testing
import pytest

from mbqp.sampler import MbqpSampler


class BriefSampler(MbqpSampler):
    """dimod's cases pass no options, and a test should not depend on how soon auto ends."""

    def sample(self, bqm, **parameters):
        return super().sample(bqm, work_limit=0.002, threads=1, **parameters)


@dimod.testing.load_sampler_bqm_tests(BriefSampler)
class TestDimodsOwnCases(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(MbqpSampler())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_the_ground_state(vartype):
    bqm = dimod.generators.gnp_random_bqm([("v", k) for k in range(9)], 0.6, vartype, random_state=4)
    samples = MbqpSampler().sample(bqm, num_reads=4, method="bnb")
    dimod.testing.assert_sampleset_energies(samples, bqm)
    assert samples.first.energy == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy)
    assert samples.info["status"] == "optimal"


def test_a_constrained_model_with_binaries_and_spins():
    (a, b, c), (s, t) = dimod.Binaries("abc"), dimod.Spins("st")
    cqm = dimod.CQM()
    cqm.set_objective(3 * a * s - 2 * b * c + 4 * s * t - b + 2 * t + 7)
    cqm.add_constraint(a + b + c + 1 == 3)
    cqm.add_constraint(s + 2 * t - c >= 0)
    cqm.add_constraint(a + t <= 1)
    exact = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible).first
    found = MbqpSampler().sample_cqm(cqm, method="bnb").first
    assert found.is_feasible and found.energy == exact.energy


def test_a_real_variable_and_an_infeasible_model():
    x, y = dimod.Binary("x"), dimod.Real("y", lower_bound=-2, upper_bound=5)
    cqm = dimod.CQM()
    cqm.set_objective(x - y)
    cqm.add_constraint(y - 2.5 * x <= -1)
    assert MbqpSampler().sample_cqm(cqm, method="bnb").first.sample == pytest.approx({"x": 1, "y": 1.5})
    cqm.add_constraint(y >= 2)
    samples = MbqpSampler().sample_cqm(cqm, method="bnb")
    assert (len(samples), samples.info["status"]) == (0, "infeasible")


@pytest.mark.parametrize(
    ("left", "weight", "cause"),
    [
        (dimod.Binary("a") * dimod.Binary("b"), None, "quadratic"),
        (dimod.Integer("k", upper_bound=3), None, "general integer"),
        (dimod.Binary("a"), 2.0, "soft"),
    ],
)
def test_what_is_outside_the_class_is_refused(left, weight, cause):
    cqm = dimod.CQM()
    cqm.add_constraint(left <= 1, weight=weight)
    with pytest.raises(ValueError, match=cause):
        MbqpSampler().sample_cqm(cqm)

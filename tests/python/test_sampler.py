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


def test_integers_under_quadratic_constraints():
    j, k = dimod.Integer("j", lower_bound=-4, upper_bound=4), dimod.Integer("k", upper_bound=6)
    s = dimod.Spin("s")
    cqm = dimod.CQM()
    cqm.set_objective(j * k - 2 * k + 3 * s * j + j * j)
    cqm.add_constraint(j * j + k * k + 1 <= 21)
    cqm.add_constraint(s * k + j >= -1)
    exact = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible).first
    found = MbqpSampler().sample_cqm(cqm, threads=1).first
    assert found.is_feasible and found.energy == exact.energy


def test_an_integer_without_a_bound():
    k, y = dimod.Integer("k"), dimod.Real("y")
    cqm = dimod.CQM()
    cqm.set_objective(k * k - 2001.4 * k + y)
    cqm.add_constraint(k - y <= 1000.75)
    assert MbqpSampler().sample_cqm(cqm, threads=1, gap=0).first.sample == pytest.approx(
        {"k": 1001, "y": 0.25}, abs=1e-3
    )


def test_a_soft_constraint_is_refused():
    cqm = dimod.CQM()
    cqm.add_constraint(dimod.Binary("a") <= 1, weight=2.0)
    with pytest.raises(ValueError, match="soft"):
        MbqpSampler().sample_cqm(cqm)

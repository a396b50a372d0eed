"""Real Pyomo drives the program through the AMPL protocol."""

import os
import random
import subprocess
from pathlib import Path

import pytest

pyo = pytest.importorskip("pyomo.environ")
Condition = pyo.TerminationCondition


@pytest.fixture
def solver(monkeypatch):
    build = Path(os.environ["MBQP_LIBRARY"]).parent
    monkeypatch.setenv("PATH", f"{build}{os.pathsep}{os.environ['PATH']}")
    solver = pyo.SolverFactory("asl:mbqp")
    solver.options["time_limit"] = 10
    assert solver.available()
    return solver


def binaries(count):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(count), within=pyo.Binary)
    return model


def test_maximisation_with_a_constant_and_a_squared_sum(solver):
    model = binaries(3)
    x = model.x
    model.w = pyo.Var(bounds=(-1, 3))
    model.gain = pyo.Objective(
        expr=10 + x[0] + model.w - (3 * x[0] + 5 * x[1] + 6 * x[2] - 9) ** 2 - model.w**2, sense=pyo.maximize
    )
    model.pick = pyo.Constraint(expr=(1, sum(x.values()), 2))
    assert solver.solve(model).solver.termination_condition == Condition.optimal
    assert [x[j].value for j in x] == [1, 0, 1]
    assert pyo.value(model.gain) == pytest.approx(11.25)


def test_integers_are_found_among_linear_and_nonlinear_variables(solver):
    model = binaries(3)
    x = model.x
    model.u = pyo.Var(bounds=(0, 1))
    model.t = pyo.Var()
    model.cost = pyo.Objective(expr=model.t - 4 * x[2] - model.u)
    model.defines = pyo.Constraint(expr=model.t >= -3 * x[0] * x[1] + x[0])
    model.room = pyo.Constraint(expr=2 * x[2] + 2 * model.u <= 1)
    assert solver.solve(model).solver.termination_condition == Condition.optimal
    assert [x[j].value for j in x] == [1, 1, 0]
    assert (model.t.value, model.u.value) == pytest.approx((-2, 0.5), abs=1e-5)


def test_a_piecewise_function_in_its_default_form(solver):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0.5, 4)), pyo.Var()
    model.f = pyo.Piecewise(model.y, model.x, pw_pts=[0, 1, 2, 4], f_rule=[1, 3, 0, 2], pw_constr_type="EQ")
    model.cost = pyo.Objective(expr=model.y + 2 * (model.x - 1) ** 2)
    assert solver.solve(model).solver.termination_condition == Condition.optimal
    assert (model.x.value, model.y.value) == pytest.approx((1.75, 0.75), abs=1e-2)
    assert pyo.value(model.cost) == pytest.approx(1.875)


def test_integers_under_a_quadratic_row_and_an_sos1(solver):
    model = pyo.ConcreteModel()
    model.k = pyo.Var(range(3), within=pyo.Integers)
    k = model.k
    model.gain = pyo.Objective(expr=2 * k[0] - 3 * k[1] + k[2], sense=pyo.maximize)
    model.ball = pyo.Constraint(expr=sum(each**2 for each in k.values()) <= 20)
    model.either = pyo.SOSConstraint(var=k, index=[0, 1], sos=1)
    assert solver.solve(model).solver.termination_condition == Condition.optimal
    assert [k[j].value for j in k] == [0, -4, 2]


def test_infeasible(solver):
    model = binaries(3)
    model.cost = pyo.Objective(expr=model.x[0] * model.x[1])
    model.odd = pyo.Constraint(expr=2 * sum(model.x.values()) == 3)
    assert solver.solve(model, load_solutions=False).solver.termination_condition == Condition.infeasible


def test_unbounded(solver):
    model = binaries(2)
    model.w = pyo.Var(within=pyo.NonNegativeReals)
    model.cost = pyo.Objective(expr=model.x[0] * model.x[1] - model.w)
    assert solver.solve(model, load_solutions=False).solver.termination_condition == Condition.unbounded


def test_a_time_limit_delivers_a_solution_and_claims_no_proof(solver):
    model = binaries(200)
    draw = random.Random(1)
    products = (
        draw.randint(-100, 100) * model.x[j] * model.x[k] for j in model.x for k in range(j % 4, j, 4)
    )
    model.cost = pyo.Objective(expr=sum(products) + sum(model.x[j] * model.x[j - 1] for j in range(1, 200)))
    model.pick = pyo.Constraint(expr=sum(model.x.values()) == 50)
    results = solver.solve(model, options={"time_limit": 1, "threads": 1})
    assert results.solver.termination_condition == Condition.maxIterations  # Pyomo's name for any limit
    assert "time-limit" in results.solver.message
    assert sum(x.value for x in model.x.values()) == 50


def run_stub(model, folder, options):
    model.write(str(folder / "stub.nl"), io_options={"symbolic_solver_labels": True})
    environment = {**os.environ, "mbqp_options": options}
    return subprocess.run(
        ["mbqp", "stub", "-AMPL"], cwd=folder, env=environment, capture_output=True, text=True
    )


@pytest.mark.usefixtures("solver")
def test_options_as_ampl_passes_them(tmp_path):
    model = binaries(1)
    model.cost = pyo.Objective(expr=-model.x[0])
    done = run_stub(model, tmp_path, "timelim 5 outlev=0 solution = 'a file.txt'")
    assert (done.returncode, done.stderr) == (0, "")
    assert (tmp_path / "a file.txt").read_text() == "=obj= -1\nx[0] 1\n"
    assert (tmp_path / "stub.sol").read_text().endswith("\n1\nobjno 0 0\n")
    assert run_stub(model, tmp_path, "no_such_option=1").returncode == 2


@pytest.mark.usefixtures("solver")
def test_a_model_outside_the_class_is_refused_by_name(tmp_path):
    model = pyo.ConcreteModel()
    model.crates = pyo.Var(within=pyo.Integers, bounds=(0, 7))
    model.cost = pyo.Objective(expr=model.crates)
    model.returns = pyo.Constraint(expr=pyo.log(1 + model.crates) >= 1)
    done = run_stub(model, tmp_path, "")
    assert done.returncode == 2
    assert "row 'returns' is not quadratic: it has log" in done.stderr
    assert (tmp_path / "stub.sol").read_text().endswith("objno 0 500\n")

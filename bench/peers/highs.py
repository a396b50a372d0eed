"""Run the dual simplex of HiGHS on the LP relaxation of an LP or MPS file, and print the run as JSON.

Products of binaries are linearised here, by code that shares nothing with mbqp's.
"""

import argparse
import itertools
import json
import time
from typing import Any

import highspy

STATUS_NAMES = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}


def add_products(highs: Any, products: list[tuple[int, int, float]], sign: int) -> None:
    """z stands for xᵢxⱼ. The objective pushes it one way, so only the McCormick rows of that side bind."""
    rows: list[dict[int, int]] = []  # each is at most its side
    sides = []
    for z, (i, j, cost) in enumerate(products, start=highs.getNumCol()):
        rows += [{i: 1, j: 1, z: -1}] if sign * cost > 0 else [{i: -1, z: 1}, {j: -1, z: 1}]
        sides += [1] if sign * cost > 0 else [0, 0]
    count = len(products)
    highs.addCols(count, [cost for _, _, cost in products], [0] * count, [1] * count, 0, [], [], [])
    starts = list(itertools.accumulate(map(len, rows), initial=0))
    index, value = [j for row in rows for j in row], [a for row in rows for a in row.values()]
    highs.addRows(len(rows), [-highspy.kHighsInf] * len(rows), sides, len(index), starts, index, value)


def linearise(highs: Any) -> None:
    """RLT-0. HiGHS holds the objective as ½xᵀQx, with the lower triangle of Q by columns."""
    model = highs.getModel()
    start, index, value = (
        list(model.hessian_.start_),
        list(model.hessian_.index_),
        list(model.hessian_.value_),
    )
    size, cost = model.hessian_.dim_, list(model.lp_.col_cost_)
    sign = -1 if model.lp_.sense_ == highspy.ObjSense.kMaximize else 1
    if size and any(kind != highspy.HighsVarType.kInteger for kind in model.lp_.integrality_ or [None]):
        raise SystemExit("only products of binaries can be linearised")
    model.lp_.integrality_ = []
    highs.passModel(model.lp_)
    terms = [(index[k], j, value[k]) for j in range(size) for k in range(start[j], start[j + 1])]
    for i, j, square in terms:
        if i == j:
            highs.changeColCost(j, cost[j] + square / 2)
    if size:
        add_products(highs, [(i, j, product) for i, j, product in terms if i != j], sign)


def solve(options: argparse.Namespace) -> dict[str, Any]:
    start = time.monotonic()
    highs = highspy.Highs()
    settings = {"output_flag": False, "threads": 1, "solver": "simplex", "simplex_strategy": 1}
    for name, value in settings.items():
        highs.setOptionValue(name, value)
    highs.setOptionValue("time_limit", options.time_limit)
    if highs.readModel(options.model) == highspy.HighsStatus.kError:
        raise SystemExit(f"HiGHS cannot read {options.model}")
    linearise(highs)
    read_seconds = time.monotonic() - start
    highs.run()
    status = STATUS_NAMES.get(highs.getModelStatus().name, "unknown")
    return {
        "status": status,
        "objective": highs.getInfo().objective_function_value if status == "optimal" else None,
        "iterations": highs.getInfo().simplex_iteration_count,
        "seconds": time.monotonic() - start,
        "read_seconds": read_seconds,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("--time-limit", type=float, default=60)
    print(json.dumps(solve(parser.parse_args())))


if __name__ == "__main__":
    main()

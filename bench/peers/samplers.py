"""Run D-Wave's annealer or tabu search on an unconstrained LP file, and print the run as JSON."""

import argparse
import gzip
import json
import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dimod
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

# The annealer takes sweeps, not seconds. Each anneal times the next, which gets this share of the time left.
PILOT_SWEEPS = 200
ANNEAL_SHARES = (0.03, 0.2, 0.5, 1.0)

# The tabu sampler keeps several dense copies of the matrix: gigabytes beyond this size.
TABU_MOST_VARIABLES = 10_000


def read(path: Path) -> tuple[Any, int]:
    """The model as a minimisation, and the sign that turns an energy into the objective."""
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    model = dimod.lp.loads(text)
    if model.constraints or any(model.vartype(name) != dimod.BINARY for name in model.variables):
        sys.exit(f"{path} has rows or continuous variables")
    objective = model.objective
    sign = -1 if re.search(rb"^\s*max(imi[sz]e|imum)?\s", text, re.IGNORECASE | re.MULTILINE) else 1
    return dimod.BQM(objective.linear, objective.quadratic, objective.offset, dimod.BINARY), sign


def anneal(model: Any, deadline: float, seed: int) -> Iterator[float]:
    sampler, sweeps, temperatures = SimulatedAnnealingSampler(), PILOT_SWEEPS, None
    for number, share in enumerate((*ANNEAL_SHARES, 0.0)):
        samples = sampler.sample(model, num_sweeps=sweeps, beta_range=temperatures, seed=8 * seed + number)
        yield samples.first.energy
        temperatures = samples.info["beta_range"]
        sweeps_per_second = 1e9 * sweeps / samples.info["timing"]["sampling_ns"]
        sweeps = int(sweeps_per_second * share * (deadline - time.monotonic()))
        if sweeps < 1:
            return


def tabu(model: Any, deadline: float, seed: int) -> Iterator[float]:
    if model.num_variables <= TABU_MOST_VARIABLES:
        milliseconds = max(1, int(1000 * (deadline - time.monotonic())))
        yield TabuSampler().sample(model, timeout=milliseconds, seed=seed).first.energy


def solve(options: argparse.Namespace) -> dict[str, Any]:
    """Reading is slow in Python and no fault of the samplers, so their clock starts after it."""
    model, sign = read(options.model)
    start = time.monotonic()
    sampler = anneal if options.sampler == "anneal" else tabu
    trace: list[tuple[float, float]] = []
    for energy in sampler(model, start + options.time_limit, options.seed):
        if not trace or energy < sign * trace[-1][1]:
            trace.append((time.monotonic() - start, sign * float(energy)))
    return {
        "status": "feasible" if trace else "unknown",
        "objective": trace[-1][1] if trace else None,
        "seconds": time.monotonic() - start,
        "trace": trace,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("--sampler", choices=["anneal", "tabu"], required=True)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    print(json.dumps(solve(parser.parse_args())))


if __name__ == "__main__":
    main()

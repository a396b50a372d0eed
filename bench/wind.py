"""Checks of `mbqp windfarm` on the public wind data. Each prints a table.

floris   the annual energy of given layouts, beside FLORIS's Jensen model with the same settings
rivals   on the Humboldt wind, our layout beside the best regular grid and SCIP's layout
large    2,500 candidate cells within the default time limit
"""

import argparse
import csv
import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness.command_line import BENCH, absolute
from harness.tables import markdown

Point = tuple[float, float]
Table = list[list[object]]

HUMBOLDT = "wind/humboldt_wtk_2013_140m_160m.srw"
HUMBOLDT_HEIGHT = 140
ROSE = "wind/floris_wind_rose.csv"
NREL_5MW = "wind/NREL_Reference_5MW_126.csv"
NREL_DIAMETER = 126
GRID = 20


@dataclass
class Windfarm:
    """The command, with the options that say which wind and which turbine."""

    program: Path
    scratch: Path
    options: list[object]

    def run(self, *more: object) -> dict[str, Any]:
        command = [self.program, "windfarm", "--json", "--quiet", *self.options, *more]
        result: dict[str, Any] = json.loads(subprocess.check_output(list(map(str, command))))
        return result

    def energy(self, layout: Sequence[Point]) -> float:
        path = self.scratch / "given.csv"
        path.write_text("x,y\n" + "".join(f"{x!r},{y!r}\n" for x, y in layout))
        return float(self.run("--evaluate", path)["aep_mwh"])


def humboldt(data: Path) -> list[object]:
    return ["--wind", data / HUMBOLDT, "--height", HUMBOLDT_HEIGHT]


def nrel_turbine(data: Path) -> list[object]:
    return ["--turbine", data / NREL_5MW, "--rotor-diameter", NREL_DIAMETER]


def read_columns(path: Path, skipped_rows: int) -> list[list[float]]:
    rows = list(csv.reader(path.read_text().splitlines()))[skipped_rows:]
    return [list(map(float, column)) for column in zip(*rows, strict=True)]


def floris_model(data: Path) -> Any:
    """Jensen's wakes, added in squares, with our turbine's table and no shear, tilt or deflection."""
    from floris import FlorisModel
    from floris.turbine_library import build_cosine_loss_turbine_dict

    speed, power, _, _, thrust = read_columns(data / NREL_5MW, 1)
    table = {"wind_speed": speed, "power": power, "thrust_coefficient": thrust}
    settings = FlorisModel.get_defaults()
    settings["farm"]["turbine_type"] = [
        build_cosine_loss_turbine_dict(table, "nrel", rotor_diameter=NREL_DIAMETER, ref_tilt=0.0)
    ]
    settings["flow_field"]["wind_shear"] = 0.0
    wake = settings["wake"]
    wake["model_strings"].update(velocity_model="jensen", deflection_model="none", combination_model="sosfs")
    wake.update({name: False for name in wake if name.startswith("enable_")})
    return FlorisModel(settings)


def floris_energy(model: Any, layout: Sequence[Point], wind: Sequence[Sequence[float]]) -> float:
    speeds, directions, weights = wind
    model.set(
        layout_x=[x for x, _ in layout],
        layout_y=[y for _, y in layout],
        wind_speeds=[max(speed, 0.01) for speed in speeds],
        wind_directions=directions,
        turbulence_intensities=[0.06] * len(speeds),
    )
    model.run()
    watts = sum(power * weight for power, weight in zip(model.get_farm_power(), weights, strict=True))
    return float(watts / sum(weights) * 8760 / 1e6)


def compare_with_floris(options: argparse.Namespace, scratch: Path) -> Table:
    speeds, directions = read_columns(options.data / HUMBOLDT, 5)[2:4]
    winds = {
        "FLORIS's rose": (["--wind", options.data / ROSE], read_columns(options.data / ROSE, 1)),
        "Humboldt": (humboldt(options.data), [speeds, directions, [1.0] * len(speeds)]),
    }
    model = floris_model(options.data)
    rows: Table = [["wind", "layout", "mbqp, MWh", "FLORIS, MWh", "difference"]]
    for wind_name, (wind_options, wind) in winds.items():
        farm = Windfarm(options.mbqp, scratch, [*wind_options, *nrel_turbine(options.data)])
        path = scratch / "ours.csv"
        farm.run("--grid", "10x10", "--turbines", 16, "--work-limit", 0.5, "--threads", 1, "--layout", path)
        layouts = {
            "4x4, 5 diameters apart": [(630.0 * i, 630.0 * j) for i in range(4) for j in range(4)],
            "16 at random": random.Random(0).sample(cell_middles(10, 315), 16),
            "16 placed by mbqp": list(zip(*read_columns(path, 1)[:2], strict=True)),
        }
        for name, layout in layouts.items():
            ours, theirs = farm.energy(layout), floris_energy(model, layout, wind)
            rows.append([wind_name, name, f"{ours:.0f}", f"{theirs:.0f}", f"{ours / theirs - 1:+.3%}"])
    return rows


def cell_middles(size: int, cell: float) -> list[Point]:
    """In the order of the model's variables: row by row from the north-west."""
    return [((i + 0.5) * cell, (j + 0.5) * cell) for j in reversed(range(size)) for i in range(size)]


def regular_grids(turbines: int) -> Iterator[list[Point]]:
    """Equal, evenly spaced rows that span the site, aligned or staggered, along either axis; in cells."""
    for rows in range(2, GRID + 1):
        columns = math.ceil(turbines / rows)
        if not 2 <= columns <= GRID or (rows - 1) * columns >= turbines:
            continue
        for stagger in (0, 1 / 2, 1 / 3):
            shifts = [row * stagger % 1 for row in range(rows)]
            step = (GRID - 1) / (columns - 1 + max(shifts))
            points = [
                ((column + shifts[row]) * step, row * (GRID - 1) / (rows - 1))
                for row in range(rows)
                for column in range(columns)
            ]
            for turned in (points, points[::-1]):
                yield sorted(turned[:turbines])
                yield sorted((y, x) for x, y in turned[:turbines])


def best_regular_energy(farm: Windfarm, turbines: int, cell: float, on_cells: bool) -> float:
    grids = {
        frozenset((round(x), round(y)) if on_cells else (x, y) for x, y in grid)
        for grid in regular_grids(turbines)
    }
    whole = (grid for grid in grids if len(grid) == turbines)
    return max(farm.energy([((x + 0.5) * cell, (y + 0.5) * cell) for x, y in grid]) for grid in whole)


def scip_energy(farm: Windfarm, site: Sequence[object], cell: float, seconds: float) -> float | None:
    model, solution = farm.scratch / "farm.lp", farm.scratch / "scip.sol"
    solution.unlink(missing_ok=True)
    farm.run(*site, "--write-model", model, "--no-solve")
    scip = [sys.executable, BENCH / "peers/scip.py", model, "--aggressive", "--solution", solution]
    subprocess.check_output([*map(str, scip), f"--time-limit={seconds}"])
    if not solution.exists():
        return None
    values = dict(line.split() for line in solution.read_text().splitlines())
    middles = cell_middles(GRID, cell)
    return farm.energy([middle for j, middle in enumerate(middles) if float(values[f"x{j + 1}"]) > 0.5])


def compare_with_rivals(options: argparse.Namespace, scratch: Path) -> Table:
    cases: list[tuple[str, list[object], int, int]] = [
        ("80 reference turbines, cells of 100 m", [], 80, 100),
        ("50 NREL 5 MW, cells of 315 m", nrel_turbine(options.data), 50, 315),
    ]
    rows: Table = [["case", "layout", "MWh", "against ours"]]
    for name, turbine, count, cell in cases:
        farm = Windfarm(options.mbqp, scratch, [*humboldt(options.data), *turbine])
        site: list[object] = ["--grid", f"{GRID}x{GRID}", "--cell", cell, "--turbines", count]
        ours = farm.run(*site, "--time-limit", options.seconds, "--threads", 1)
        energies = {
            f"mbqp, {options.seconds:g} s": ours["aep_mwh"],
            "its MBQP solution, before choice and polish": ours["objective_aep_mwh"],
            "best regular grid on the cells": best_regular_energy(farm, count, cell, on_cells=True),
            "best regular grid, free of the cells": best_regular_energy(farm, count, cell, on_cells=False),
            f"SCIP, {options.scip_seconds:g} s": scip_energy(farm, site, cell, options.scip_seconds),
        }
        for layout, energy in energies.items():
            figures = [f"{energy:.0f}", f"{energy / ours['aep_mwh'] - 1:+.3%}"] if energy else ["none", "-"]
            rows.append([name, layout, *figures])
    return rows


def run_large(options: argparse.Namespace, scratch: Path) -> Table:
    cases: dict[str, list[object]] = {
        "80 reference turbines, cells of 40 m": ["--cell", 40, "--turbines", 80],
        "100 NREL 5 MW, cells of 200 m, 630 m apart": [
            *nrel_turbine(options.data),
            *("--cell", 200, "--turbines", 100, "--min-spacing", 630),
        ],
    }
    limit = ["--time-limit", options.large_seconds] if options.large_seconds else []
    rows: Table = [["case", "model built, s", "wall time, s", "MBQP solution, MWh", "layout, MWh"]]
    for name, site in cases.items():
        began = time.monotonic()
        result = Windfarm(options.mbqp, scratch, humboldt(options.data)).run("--grid", "50x50", *site, *limit)
        seconds = [result["read_seconds"], time.monotonic() - began]
        energies = [result["objective_aep_mwh"], result["aep_mwh"]]
        rows.append([name, *(f"{value:.2f}" for value in seconds), *(f"{value:.0f}" for value in energies)])
    return rows


def main() -> None:
    checks = {"floris": compare_with_floris, "rivals": compare_with_rivals, "large": run_large}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("checks", nargs="+", choices=list(checks))
    parser.add_argument("--seconds", type=float, default=10, help="our time against the rivals")
    parser.add_argument("--scip-seconds", type=float, default=60)
    parser.add_argument("--large-seconds", type=float, help="in place of the default time limit")
    parser.add_argument("--mbqp", type=absolute, default=BENCH.parent / "build/mbqp")
    parser.add_argument(
        "--data", type=absolute, default=os.environ.get("MBQP_DATA", BENCH.parent / "../shared/data")
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for check in options.checks:
            header, *rows = checks[check](options, Path(scratch))
            print(markdown(list(map(str, header)), rows), flush=True)


if __name__ == "__main__":
    main()

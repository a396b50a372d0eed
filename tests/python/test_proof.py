"""The option `proof` on a model that was built from arrays, against the exact checker."""

import json
import os
import subprocess
from pathlib import Path

import pytest

import mbqp


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_the_checker_accepts_a_proof_beside_the_written_model(tmp_path, extension):
    # Of the points with 2 ≤ 3a + 2b + 2c ≤ 4, the best is b = c = 1.
    model = mbqp.Model([[0, -1, 0], [0, 0, 0], [0, 0, 0]], [6, 5, 4], [[3, 2, 2]], [2], [4], maximize=True)
    path, proof = tmp_path / f"model.{extension}", tmp_path / "model.proof"
    model.write(path)
    assert model.solve(proof=str(proof)).status == "optimal"

    checker = Path(os.environ["MBQP_LIBRARY"]).with_name("mbqp-verify")
    verdict = json.loads(
        subprocess.run([checker, path, proof, "--json"], capture_output=True, check=True).stdout
    )
    assert (verdict["verdict"], verdict["bound"], verdict["objective"]) == ("optimal", 9, 9)

"""Launching and resuming. ssh and sbatch are scripts of the tests' own, which stay on this machine."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("parallel"), reason="GNU parallel is not installed")

COUNT = 4

# Job k notes that it starts. Job 2 then waits while the file `hold` exists, and fails if `break` does.
BENCHMARK = f"""
import json
from harness.command_line import new_parser
from harness.job import Job
from harness.launch import execute

options = new_parser(None).parse_args()
script = '''cd $1; echo $0 >>starts; [ $0 = 2 ] && while [ -e hold ]; do sleep 0.02; done
            [ $0 = 2 -a -e break ] && exit 1; echo '{{"objective":' $0 '}}' '''
folder = str(options.results)
jobs = {{k: Job(f"{{folder}}/{{k}}.json", ["sh", "-c", script, str(k), folder], 60) for k in range({COUNT})}}
print(json.dumps([record.get("objective") for record in execute(jobs, options).values()]))
"""

# The remote machine has a disk of its own: what a job stores there is not here. GNU parallel runs the
# job in $SHELL, which sshd sets at each login and the tests' own environment may lack.
SSH = """#!/bin/sh
export SHELL=/bin/sh
while [ "$1" != -- ]; do shift; done; shift
sh -c "$*"; rm -f "$RESULTS"/"$(tail -n 1 "$RESULTS"/starts)".json; echo >>"$RESULTS"/logins
"""

SBATCH = """#!/bin/sh
for word; do case $word in --array=*) last=${word#*-*-*-};; esac; done
for task in $(seq 0 "$last"); do SLURM_ARRAY_TASK_ID=$task sh "$word"; done
"""


def start(folder, *options):
    tools = folder / "tools"
    tools.mkdir(exist_ok=True)
    for name, text in (("ssh", SSH), ("sbatch", SBATCH)):
        (tools / name).write_text(text)
        (tools / name).chmod(0o755)
    environment = os.environ | {
        "PATH": f"{tools}:{os.environ['PATH']}",
        "PARALLEL_HOME": str(tools),
        "PYTHONPATH": str(Path(__file__).parents[2] / "bench"),
        "RESULTS": str(folder),
    }
    command = [sys.executable, "-c", BENCHMARK, "--results", folder, *options]
    return subprocess.Popen(command, stdout=subprocess.PIPE, env=environment, start_new_session=True)


def finish(process):
    return json.loads(process.communicate(timeout=120)[0])


def starts(folder):
    return sorted(map(int, (folder / "starts").read_text().split())) if (folder / "starts").exists() else []


def test_a_killed_benchmark_resumes_with_no_run_repeated_or_lost(tmp_path):
    (tmp_path / "hold").touch()
    with start(tmp_path) as killed:
        while 2 not in starts(tmp_path) and killed.poll() is None:
            time.sleep(0.02)
        os.killpg(killed.pid, 9)
    assert finish(start(tmp_path, "--no-run")) == [0, 1, None, None]
    resumed = start(tmp_path, "--jobs", "2")
    while 3 not in starts(tmp_path) and resumed.poll() is None:
        time.sleep(0.02)
    (tmp_path / "hold").unlink()
    assert finish(resumed) == starts(tmp_path) == list(range(COUNT))


def test_a_failed_run_leaves_no_result_and_is_tried_again(tmp_path):
    (tmp_path / "break").touch()
    assert finish(start(tmp_path)) == [0, 1, None, 3]
    (tmp_path / "break").unlink()
    assert finish(start(tmp_path)) == [0, 1, 2, 3]
    assert starts(tmp_path) == [0, 1, 2, 2, 3]


def test_results_come_home_through_ssh(tmp_path):
    login = f"1/{tmp_path}/tools/ssh node.invalid"
    assert finish(start(tmp_path, "--sshlogin", login)) == starts(tmp_path) == list(range(COUNT))
    assert (tmp_path / "logins").exists()


def test_a_slurm_array_takes_each_run_once(tmp_path):
    assert finish(start(tmp_path, "--slurm", "3")) == starts(tmp_path) == list(range(COUNT))

"""Hands the jobs that have no result yet to GNU parallel or to Slurm, and collects the results."""

import argparse
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from harness.job import Job, Record, store

Key = TypeVar("Key")

# Without site packages Python starts sooner and smaller; its size is the floor of every peak_mb.
PERFORM = [sys.executable, "-S", str(Path(__file__).with_name("job.py"))]


def add_launch_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("where the runs take place")
    group.add_argument("--jobs", default="1", help="runs at once on each machine: a number, or like 100%%")
    group.add_argument("--sshlogin", metavar="HOSTS", help="GNU parallel's logins, such as :,node1,8/node2")
    group.add_argument("--slurm", metavar="TASKS", type=int, help="submit an array of this many tasks")
    group.add_argument("--no-run", action="store_true", help="only make the tables from the results on file")
    group.add_argument("--fresh", action="store_true", help="repeat the runs of mbqp; keep those of peers")


def show_progress(done: int, total: int, start: float) -> None:
    """One line that updates on a terminal; elsewhere a line for each tenth."""
    left = round((time.monotonic() - start) * (total - done) / done)
    line = f"[{'#' * (30 * done // total):30}] {done}/{total} runs, {left // 60}:{left % 60:02} left "
    if sys.stderr.isatty():
        print("\r" + line, end="\n" if done == total else "", file=sys.stderr)
    elif 10 * done // total > 10 * (done - 1) // total:
        print(line, file=sys.stderr)


def run_in_parallel(job_list: Path, count: int, options: argparse.Namespace) -> None:
    logins = ["--sshlogin", options.sshlogin] if options.sshlogin else []
    command = ["parallel", "--jobs", options.jobs, *logins, "--arg-file", str(job_list), "--quote", *PERFORM]
    start = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as parallel:
        assert parallel.stdout
        for done, line in enumerate(parallel.stdout, start=1):
            name, record = json.loads(line)
            if not Path(name).exists():
                store(Path(name), record)
            show_progress(done, count, start)
    job_list.unlink()


def run_as_array(job_list: Path, tasks: int) -> None:
    """Task k takes every line whose number is k modulo the count. SBATCH_* variables set the rest."""
    script = job_list.with_suffix(".sh")
    script.write_text(
        "#!/bin/sh\n"
        f"awk -v task=\"$SLURM_ARRAY_TASK_ID\" 'NR % {tasks} == task' {shlex.quote(str(job_list))} |\n"
        f"    xargs -d '\\n' -n 1 {shlex.join(PERFORM)} >/dev/null\n"
    )
    log = f"--output={job_list.with_suffix('.%a.log')}"
    subprocess.run(
        ["sbatch", "--wait", f"--array=0-{tasks - 1}", log, script], stdout=sys.stderr, check=False
    )


def launch(jobs: list[Job], options: argparse.Namespace) -> None:
    program = "sbatch" if options.slurm else "parallel"
    if not shutil.which(program):
        sys.exit(f"{program} is not on the PATH")
    options.results.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=options.results, suffix=".jobs", delete=False) as job_list:
        job_list.writelines(job.to_json() + "\n" for job in jobs)
    try:
        if options.slurm:
            run_as_array(Path(job_list.name), min(options.slurm, len(jobs)))
        else:
            run_in_parallel(Path(job_list.name), len(jobs), options)
    except KeyboardInterrupt:
        sys.exit("\ninterrupted: the same command resumes")


def execute(jobs: Mapping[Key, Job], options: argparse.Namespace) -> dict[Key, Record]:
    """The result of each job. One that failed, or was never run, is empty."""
    distinct = {Path(job.result): job for job in jobs.values()}
    for path, job in distinct.items():
        if options.fresh and job.command[0] == str(options.mbqp):
            path.unlink(missing_ok=True)
    pending = [job for path, job in distinct.items() if not path.exists()]
    print(f"{len(distinct)} runs, of which {len(distinct) - len(pending)} are on file", file=sys.stderr)
    if pending and not options.no_run:
        launch(pending, options)
    paths = {key: Path(job.result) for key, job in jobs.items()}
    return {key: json.loads(path.read_text()) if path.exists() else {} for key, path in paths.items()}

"""Preloaded into the tests' workers, to make runs go wrong at a known moment. Files in $FAULTS steer it.

`poison`   a job that contains each of its lines kills its runner
`hold`     after this many jobs a worker stops in mid-run, until the file is gone, and writes `held-PID`
`started`  gets a line for every job that a runner is given
"""

import itertools
import os
import subprocess
import time
from pathlib import Path
from typing import IO

FOLDER = Path(os.environ["FAULTS"])
JOBS = itertools.count()


def setting(name: str) -> str | None:
    try:
        return (FOLDER / name).read_text()
    except FileNotFoundError:
        return None


class Tap:
    def __init__(self, process: "subprocess.Popen[str]", pipe: IO[str]) -> None:
        self.process, self.pipe, self.flush, self.close = process, pipe, pipe.flush, pipe.close

    def write(self, job: str) -> None:
        with (FOLDER / "started").open("a") as log:
            log.write("job\n")
        if (poison := setting("poison")) and all(part in job for part in poison.splitlines()):
            self.process.kill()
            self.process.wait()
        self.pipe.write(job)
        self.pipe.flush()
        number = next(JOBS)
        while (hold := setting("hold")) and number >= int(hold):
            (FOLDER / f"held-{os.getpid()}").touch()
            time.sleep(0.02)


class TappedPopen(subprocess.Popen):
    def __init__(self, args: list[object], *more: object, **options: object) -> None:
        super().__init__(args, *more, **options)
        if args[-1] == "work":
            self.stdin = Tap(self, self.stdin)


def dask_setup(worker: object) -> None:
    subprocess.Popen = TappedPopen

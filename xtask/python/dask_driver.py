"""Hands batches of runs to a Dask cluster, for `cargo xtask reproduce --cluster`.

usage: dask_driver.py ADDRESS|local RUNNER

Each line of input is a batch: a JSON list of [key, job]. Each line of output is one JSON message: `ready` first, then
`done` or `failed` for every run, or `broken` if the cluster is of no more use. The end of the input ends the driver.

This is one file so that Dask sends its functions to the workers by value: they have no copy to import.
"""

import json
import logging
import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import uuid
from collections import Counter, defaultdict
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from dask.system import CPU_COUNT
from distributed import Client, Future, LocalCluster, Worker, WorkerPlugin, get_worker

CONNECT_SECONDS = 5
LEAVE_SECONDS = 15
OUTPUT = threading.Lock()

Batch = list[tuple[str, str]]


def say(*messages: str) -> None:
    with OUTPUT, suppress(BrokenPipeError):
        print(*messages, sep="\n", flush=True)


def failed(key: str, cause: str) -> str:
    return json.dumps({"failed": {"key": key, "cause": cause}})


class Runner(WorkerPlugin):
    """Puts the runner on every worker's own disk, including workers that join later."""

    def __init__(self, name: str, program: bytes) -> None:
        self.name, self.program = name, program

    def setup(self, worker: Worker) -> None:
        path = Path(worker.local_directory, self.name)
        path.write_bytes(self.program)
        path.chmod(0o700)

    def teardown(self, worker: Worker) -> None:
        Path(worker.local_directory, self.name).unlink(missing_ok=True)


def run_batch(runner: str, batch: Batch) -> list[str]:
    """On a worker: one message for each run. A run that takes the runner down fails alone."""
    command, messages = [str(Path(get_worker().local_directory, runner)), "work"], list[str]()
    while len(messages) < len(batch):
        with (
            suppress(BrokenPipeError),
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as process,
        ):
            assert process.stdin and process.stdout
            for key, job in batch[len(messages) :]:
                with suppress(BrokenPipeError):
                    process.stdin.write(job + "\n")
                    process.stdin.flush()
                reply = process.stdout.readline()
                if not reply.endswith("\n"):
                    messages.append(failed(key, f"the runner ended with status {process.wait()}"))
                    break
                messages.append(reply.rstrip())
    return messages


def report(batch: Batch, future: "Future[list[str]]") -> None:
    try:
        say(*future.result())
    except BaseException as error:  # Dask's cancellations are not all `Exception`s.
        if future.cancelled():
            say(json.dumps({"broken": f"the scheduler dropped the runs ({error})"}))
        else:
            say(*(failed(key, f"{type(error).__name__}: {error}") for key, _ in batch))


def own_cores() -> tuple[str, set[int]]:
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set(range(CPU_COUNT))
    return socket.gethostname(), cores


def survey(client: Client) -> dict[str, object]:
    """The number of slots, and the hosts that have more slots than cores."""
    threads, slots, cores = client.nthreads(), Counter[str](), defaultdict[str, set[int]](set)
    for address, (host, own) in client.run(own_cores).items():
        slots[host] += threads.get(address, 0)
        cores[host] |= own
    crowded = [f"{host} has {n} slots on {len(cores[host])} cores" for host, n in slots.items() if n > len(cores[host])]
    return {"slots": slots.total(), "crowded": crowded}


def local_cluster(folder: str) -> LocalCluster:
    return LocalCluster(
        host="127.0.0.1",
        n_workers=CPU_COUNT,
        threads_per_worker=1,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=folder,
        silence_logs=logging.CRITICAL,
    )


def take_leave(client: Client, runner: Runner) -> None:
    # Dask waits without end for a scheduler that dies meanwhile.
    watchdog = threading.Timer(LEAVE_SECONDS, os._exit, [0])
    watchdog.daemon = True
    watchdog.start()
    if client.status == "running":
        client.unregister_worker_plugin(runner.name)


def main(address: str, program: str) -> None:
    # A terminal sends these to the sender too, whose end closes the input; the cluster is then left as usual.
    for name in ("SIGINT", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with ExitStack() as stack:
        try:
            cluster: str | LocalCluster = address
            if address == "local":
                cluster = stack.enter_context(local_cluster(stack.enter_context(tempfile.TemporaryDirectory())))
            client = stack.enter_context(Client(cluster, timeout=CONNECT_SECONDS))
        except (OSError, ValueError) as error:
            say(json.dumps({"broken": f"no Dask scheduler answers ({error})"}))
            return
        runner = Runner(f"sched-runner-{uuid.uuid4().hex}", Path(program).read_bytes())
        stack.callback(take_leave, client, runner)
        client.register_plugin(runner)
        say(json.dumps({"ready": survey(client)}))
        for number, line in enumerate(sys.stdin):
            if not line.endswith("\n"):  # The sender was killed while it wrote.
                break
            batch: Batch = json.loads(line)
            # A partial keeps Dask from searching the batch for the names of other tasks.
            task = partial(run_batch, runner.name, batch)
            future = client.submit(task, key=f"runs-{uuid.uuid4().hex}", priority=-number)
            future.add_done_callback(partial(report, batch))


if __name__ == "__main__":
    main(*sys.argv[1:])

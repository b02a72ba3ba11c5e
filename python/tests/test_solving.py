import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import sched_solver

ROOT = Path(__file__).parents[2]
FAMILIES = ["assembly-tree", "two-stage", "distributed", "dual-hfs", "assembly-line"]
ENDLESS = 10**15


def command(*arguments):
    sched = Path(sys.executable).with_name("sched")
    return subprocess.run([sched, *arguments], capture_output=True, text=True, check=False)


def hard():
    return sched_solver.generate("two-stage", jobs=200, assembly_machines=3)


@pytest.mark.parametrize("family", [*FAMILIES, "workshop"])
def test_a_seed_and_iterations_give_the_tasks_of_the_command(family):
    name = "shop.xlsx" if family == "workshop" else "shop.json"
    assert command("example" if family == "workshop" else "generate", family, "-o", name).returncode == 0
    printed = command("solve", name, "--json", "--seed", "7", "--iterations", "3000", "--threads", "1").stdout
    plan = sched_solver.read(name).solve(iterations=3000, seed=7)
    assert plan.tasks and plan.to_dict()["tasks"] == json.loads(printed)["tasks"]


def test_the_command_keeps_its_exit_status():
    assert [command("solve", "nothing.json").returncode, command("--version").returncode] == [2, 0]


def test_other_threads_run_during_a_search_and_a_keyboard_interrupt_keeps_the_best_plan():
    searching = threading.Event()

    def interrupt():
        searching.wait()
        os.kill(os.getpid(), signal.SIGINT)

    # Only the other thread can end this search.
    threading.Thread(target=interrupt).start()
    with pytest.warns(UserWarning, match="interrupted"):
        plan = hard().solve(iterations=ENDLESS, on_progress=lambda _: searching.set())
    assert plan.interrupted and plan.instance.check(plan).objective == plan.objective


def test_the_callback_sees_improvements_on_the_callers_thread():
    seen = []
    plan = hard().solve(iterations=20_000, on_progress=lambda own: seen.append((own.best, threading.get_ident())))
    values = [best for best, _ in seen if best is not None]
    assert values == sorted(values, reverse=True) and values[-1] == plan.objective["total_completion_time"]
    assert {thread for _, thread in seen} == {threading.get_ident()}


def test_the_callback_can_end_the_search_and_its_other_exceptions_come_through():
    def enough(_):
        raise StopIteration

    plan = hard().solve(iterations=ENDLESS, on_progress=enough)
    assert (plan.status, plan.interrupted) == ("feasible", False)
    with pytest.raises(ZeroDivisionError):
        hard().solve(iterations=ENDLESS, on_progress=lambda _: 1 / 0)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"seed": -1}, "seed"),
        ({"method": "atuo"}, "did you mean `auto`"),
        ({"parameters": {"width": 3}}, "width"),
        ({"goals": ["speed"]}, "unknown goal"),
        ({"now": "2027-01-04"}, "give a number, or `start`"),
        ({"now": 5, "method": "letsa"}, "`now`"),
        ({"just_in_time": "soon"}, "such as 4h"),
    ],
)
def test_a_wrong_option_is_named_in_pythons_words(options, words):
    with pytest.raises(sched_solver.InputError) as raised:
        sched_solver.example("assembly-tree").solve(**options)
    assert words in str(raised.value) and "--" not in str(raised.value)


def test_stored_files_open():
    instances = [path for path in (ROOT / "tests/stored/version-1").glob("*.json") if '"tasks"' not in path.read_text()]
    assert {sched_solver.read(path).family for path in instances if '"problem"' in path.read_text()} == set(FAMILIES)

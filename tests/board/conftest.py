"""The board in real Chromium, against the real server. `cargo xtask test` installs both."""

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from board_driver import Board, chromium, serve

SCHED = Path(sys.executable).with_name("sched")


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def sched(tmp_path, monkeypatch):
    """Runs the command in a folder that holds the template as shop.xlsx, from Monday 2 January 2040."""
    monkeypatch.chdir(tmp_path)

    def run(arguments):
        return subprocess.run([SCHED, *arguments.split()], capture_output=True, text=True, check=False)

    run("example workshop --start 2040-01-02 -o shop.xlsx")
    return run


@pytest.fixture
def start(sched):
    """Starts a server, after killing the last one. Without a search, its plans are the same on any machine."""
    with ExitStack() as running:

        def start(*arguments, seconds="0"):
            running.close()
            return running.enter_context(serve(SCHED, *arguments, "--time-limit", seconds))

        yield start


@pytest.fixture
def visit(browser):
    boards = []

    def visit(url):
        boards.append(Board(browser, url))
        return boards[-1]

    yield visit
    for board in boards:
        board.page.close()
    assert [error for board in boards for error in board.errors] == []


@pytest.fixture
def board(start, visit):
    board = visit(start("shop.xlsx"))
    board.settle()
    return board

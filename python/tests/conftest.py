"""The tests run against the installed wheel. `cargo xtask test` builds and installs it."""

import pytest


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

import json
from contextlib import suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest

ROUTES = ["", "status", "plan", "why-late", "load", "download", "command", "workbook", "unknown"]


@pytest.fixture
def ask(start):
    url = urlsplit(start("shop.xlsx"))
    assert url.hostname == "127.0.0.1"

    def ask(route, query=url.query, body=None, **headers):
        connection = HTTPConnection(url.hostname, url.port)
        headers = {"Content-Type": "application/json", **headers}
        # The server may answer, and hang up without reading the rest.
        with suppress(ConnectionError):
            connection.request("POST" if body else "GET", f"/{route}?{query}", body, headers)
        return connection.getresponse().status

    ask.url = url
    return ask


def test_every_route_needs_the_whole_token(ask):
    assert ask("status") == 200
    for query in ("", "token=", ask.url.query[:-1], ask.url.query + "0"):
        assert {ask(route, query) for route in ROUTES} == {403}


def test_a_foreign_host_or_origin_is_refused_even_with_the_token(ask):
    port, stop = ask.url.port, json.dumps({"command": "stop"})
    assert ask("command", body=stop, Host=f"localhost:{port}", Origin=f"http://localhost:{port}") == 200
    for host in (f"shop.example:{port}", f"127.0.0.1.shop.example:{port}", "127.0.0.1:1"):
        assert [ask("status", Host=host), ask("command", body=stop, Origin=f"http://{host}")] == [403, 403]
    assert ask("command", body=stop, Origin="null") == 403


def test_too_large_a_body_is_refused(ask):
    assert ask("command", body=" " * (64 << 10) + json.dumps({"command": "stop"})) == 413
    assert ask("workbook", f"{ask.url.query}&name=large.xlsx", bytes((32 << 20) + 1)) == 413


def test_the_name_of_an_upload_is_no_path(ask):
    original = Path("shop.xlsx").read_bytes()
    assert ask("workbook", f"{ask.url.query}&name=written.xlsx", original) == 200
    assert ask("workbook", f"{ask.url.query}&name=shop.xlsx", b"x") == 422
    assert sorted(path.name for path in Path().iterdir()) == ["shop.xlsx", "shop.xlsx.board.json"]
    assert Path("shop.xlsx").read_bytes() == original


def test_a_damaged_state_file_is_not_written_over(sched):
    Path("shop.xlsx.board.json").write_text("{")
    ran = sched("serve shop.xlsx")
    assert ran.returncode == 2 and "move it away" in ran.stderr
    assert Path("shop.xlsx.board.json").read_text() == "{"

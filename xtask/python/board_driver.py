"""Starts `sched serve`, and works its page as a planner does. The board's tests and its benchmark share it."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, expect, sync_playwright

LAPTOP = 1366, 768
# Milliseconds after which a step counts as hung.
PATIENCE = 30_000
# Where the start of a bar would be, so many seconds later and on that machine's lane.
POINT = """([label, seconds, machine]) => {
    const bar = gantt.bars.find((own) => own.kind === WORK && own.label === label);
    const lane = gantt.lanes.find((own) => own.name === machine) ?? gantt.lanes[bar.lane];
    const { left, top } = canvas.getBoundingClientRect();
    return [left + gantt.x(bar.start + seconds) + 1, top + lane.top + 12 - scroller.scrollTop];
}"""


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which(os.environ.get("SCHED_BROWSER", "chromium")))


@contextmanager
def serve(sched: Path, *arguments: str | Path) -> Iterator[str]:
    """The address of a board, which is killed afterwards, as a power cut would."""
    with subprocess.Popen([sched, "serve", *arguments], stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        try:
            yield server.stdout.readline().strip()
        finally:
            server.kill()


class Board:
    def __init__(self, browser: Browser, url: str) -> None:
        self.page: Page = browser.new_page(viewport={"width": LAPTOP[0], "height": LAPTOP[1]})
        self.errors: list[str] = []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(url)

    def settle(self) -> None:
        """Waits until the plan is drawn, and no command or search is under way."""
        expect(self.page.locator("#gantt[data-drawn]")).to_be_attached(timeout=PATIENCE)
        expect(self.page.locator("body")).not_to_have_attribute("aria-busy", "true", timeout=PATIENCE)
        expect(self.page.locator("#stop")).to_be_hidden(timeout=PATIENCE)
        self.page.evaluate("refresh()")

    def press(self, name: str) -> None:
        self.page.get_by_role("button", name=name, exact=True).click()
        expect(self.page.locator("body")).not_to_have_attribute("aria-busy", "true", timeout=PATIENCE)

    def tasks(self) -> dict[str, list[str]]:
        """The machine and the start of each operation, as the chart has them."""
        script = "workBars().map((bar) => [bar.label, [gantt.lanes[bar.lane].name, dateAt(bar.start)]])"
        return dict(self.page.evaluate(script))

    def hold(self, operation: str, hours: float, machine: str | None = None) -> None:
        """Drags an operation, and does not let go yet."""
        start, end = (self.page.evaluate(POINT, [operation, *to]) for to in ([0, None], [3600 * hours, machine]))
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(end[0], end[1], steps=3)

    def drag(self, operation: str, hours: float, machine: str | None = None) -> None:
        self.hold(operation, hours, machine)
        self.page.mouse.up()
        self.settle()

    def ask(self, question: str, verb: str, values: dict[str, Any]) -> None:
        """Fills in one of the forms, by its labels."""
        self.press("What if…")
        self.press(question)
        for label, value in values.items():
            control = self.page.locator("dialog label", has=self.page.get_by_text(label, exact=True))
            if value is True:
                self.page.get_by_role("checkbox", name=label, exact=True).check()
            elif control.locator("select").count():
                control.locator("select").select_option(value)
            else:
                control.locator("input").fill(value)
                control.locator("input").dispatch_event("change")
        self.press(verb)

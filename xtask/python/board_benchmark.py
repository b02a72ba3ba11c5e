"""Times the planning board in Chromium. `cargo xtask bench-board` runs it."""

import argparse
import random
import subprocess
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser

from board_driver import Board, chromium, serve

DRAGS = 20
OPERATIONS = 10_000
STEPS = 5
# From letting go until the frame that shows the answer.
TIME_THE_DROP = """() => {
    window.answered = new Promise((resolve) => window.addEventListener("pointerup", () => {
        const began = performance.now();
        new MutationObserver(() => document.body.ariaBusy === "false" &&
            requestAnimationFrame(() => resolve(performance.now() - began))).observe(document.body, {attributes: true});
    }, { once: true, capture: true }));
}"""
# The time from each frame to the next, while the chart pans.
PAN = """async (zoom) => {
    gantt.view(...gantt.whole);
    gantt.zoom(zoom);
    const frames = [];
    for (let frame = 0; frame <= 120; frame++) {
        frames.push(await new Promise(requestAnimationFrame));
        gantt.pan(frame % 60 < 30 ? 8 : -8);
    }
    return frames.slice(1).map((time, frame) => time - frames[frame]);
}"""
# The bars that are wide enough to take hold of, and in view with room to their right.
DRAGGABLE = """workBars().filter((bar) => gantt.x(bar.end) - gantt.x(bar.start) > 6 &&
    bar.top < scroller.clientHeight - 30 && gantt.x(bar.start) > gantt.left && gantt.x(bar.end) < 700
).map((bar) => bar.label)"""


def write_large_plant(folder: Path) -> None:
    """Forty machines in two shifts, with about as much work as fits before the last due date."""
    draw, monday = random.Random(0), date(2040, 1, 2)
    routings = [
        f"P{product},{10 * step + 10},M{8 * step + machine + 1},{draw.randint(5, 30)},{draw.randint(2, 9)}"
        for product in range(60)
        for step in range(STEPS)
        for machine in draw.sample(range(8), 3)
    ]
    orders = [
        f"SO-{order},P{draw.randrange(60)},{draw.randint(5, 30)},{monday},{monday + timedelta(draw.randint(3, 40))}"
        for order in range(OPERATIONS // STEPS)
    ]
    folder.mkdir()
    (folder / "Routings.csv").write_text("\n".join(["Product,Step,Machine,Setup (min),Unit time (min)", *routings]))
    (folder / "Orders.csv").write_text("\n".join(["Order,Product,Quantity,Release,Due", *orders]))
    (folder / "Shifts.csv").write_text("Machine,Days,From,To\n*,Mon-Fri,06:00,22:00")


def time_drags(board: Board, count: int) -> None:
    """Drags operations a day later. A drop that is refused takes less, so it does not count."""
    times: list[float] = []
    names = board.page.evaluate(DRAGGABLE)
    for name in random.Random(0).sample(names, min(len(names), 2 * count)):
        board.hold(name, 24)
        board.page.evaluate(TIME_THE_DROP)
        board.page.mouse.up()
        milliseconds = board.page.evaluate("window.answered")
        if board.page.locator("#trial").is_visible():
            times.append(milliseconds)
            board.press("Discard")
        if len(times) == count:
            break
    print(f"  a drag is answered in {median(times):.0f} ms (median of {len(times)}), at most {max(times):.0f} ms")


def time_large_plant(browser: Browser, sched: Path, folder: Path) -> None:
    write_large_plant(folder / "large")
    subprocess.run([sched, "convert", folder / "large", "-o", folder / "large.xlsx"], check=True)
    began = time.monotonic()
    with serve(sched, folder / "large.xlsx") as url:
        print(f"{OPERATIONS} operations\n  the address is printed after {time.monotonic() - began:.2f} s")
        board = Board(browser, url)
        board.page.wait_for_selector("#orders-view table")
        print(f"  the page is drawn {board.page.evaluate('performance.now()') / 1000:.2f} s after it is asked for")
        board.press("Stop")
        board.settle()
        for zoom in (1.2, 4, 20):
            frames = sorted(board.page.evaluate(PAN, zoom))
            shown = board.page.evaluate("canvas.dataset.drawn")
            print(
                f"  panning {shown} bars: a frame takes {median(frames):.0f} ms, and 95% {frames[113]:.0f} ms or less"
            )
        time_drags(board, 5)


def take_screenshot(board: Board, path: Path) -> None:
    down = {"What is down": "Spray booth", "From": "2040-01-04T07:00", "Until": "2040-01-04T15:30"}
    board.ask("A breakdown", "Try it", down)
    board.press("with few moves")
    board.settle()
    board.page.mouse.move(0, 0)
    board.page.screenshot(path=path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sched", type=Path)
    parser.add_argument("--screenshot", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        shop = Path(name) / "shop.xlsx"
        subprocess.run([arguments.sched, "example", "workshop", "--start", "2040-01-02", "-o", shop], check=True)
        with serve(arguments.sched, shop, "--time-limit", "4") as url:
            board = Board(browser, url)
            board.settle()
            print("The template")
            time_drags(board, DRAGS)
            if arguments.screenshot:
                take_screenshot(board, arguments.screenshot)
            board.page.close()
        time_large_plant(browser, arguments.sched, Path(name))


if __name__ == "__main__":
    main()

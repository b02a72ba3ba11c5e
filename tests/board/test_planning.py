import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

BREAKDOWN = {"What is down": "Spray booth", "From": "2040-01-03T07:00", "Until": "2040-01-04T15:30"}
ORDERS = "Order,Product,Quantity,Release,Due\nA,Shelf,10,2040-01-02 07:00,2040-01-02 10:00\nB,Shelf,20,,2040-01-03\n"
ROUTINGS = "Product,Step,Machine,Unit time (min)\nShelf,10,Saw 1,6\nShelf,10,Saw 2,6\nShelf,20,Drill,6\n"


def write_plant(orders=ORDERS):
    Path("plant").mkdir(exist_ok=True)
    Path("plant/Orders.csv").write_text(orders)
    Path("plant/Routings.csv").write_text(ROUTINGS)
    Path("plant/Shifts.csv").write_text("Machine,Days,From,To\n*,Mon-Fri,07:00,15:00\n")


@pytest.fixture
def small(start, visit):
    """A saws from 7 to 8 and drills to 9; B saws from 7 to 9 and drills to 11."""
    write_plant()
    board = visit(start("plant", seconds="60"))
    board.settle()
    assert [board.tasks()[f"{order}/Shelf/20"][1][11:16] for order in "AB"] == ["08:00", "09:00"]
    return board


def download(board, entry):
    board.press("Download…")
    with board.page.expect_download() as started:
        board.page.get_by_role("button", name=re.compile(f"^{entry}")).click()
    started.value.save_as(started.value.suggested_filename)
    board.settle()


def test_open_drag_break_down_replan_undo_download_and_go_on(sched, start, visit):
    original = Path("shop.xlsx").read_bytes()
    board = visit(start("shop.xlsx", seconds="100000"))
    board.press("Stop")
    board.settle()
    operation = "SO-2402/Dining table/10"
    other = "Assembly 2" if board.tasks()[operation][0] == "Assembly 1" else "Assembly 1"
    board.page.evaluate("(name) => gantt.zoom(1.01, workBars().find((bar) => bar.label === name).start)", operation)
    board.drag(operation, 48, other)
    pinned = board.tasks()[operation]
    assert pinned[0] == other and operation in board.page.evaluate("board.pinnedBars.map((bar) => bar.label)")
    board.press("Keep")

    board.ask("A breakdown", "Try it", {**BREAKDOWN, "From": "2040-01-16T07:00", "Until": "2040-01-17T15:30"})
    mended = board.tasks()
    assert not [own for own in mended.values() if own[0] == "Spray booth" and "2040-01-16" < own[1] < "2040-01-18"]
    board.press("Re-optimise")
    board.press("Stop")
    board.settle()
    assert board.tasks()[operation] == pinned
    board.press("Undo")
    assert board.tasks() == mended

    for entry in ("The plan", "The workbook with the changes", "Dispatch lists", "The report"):
        download(board, entry)
    assert sched("check shop-changed.xlsx shop-plan.xlsx").stdout.startswith("valid")
    assert (
        sched("solve shop-changed.xlsx --from shop-plan.xlsx --iterations 0 -o again.csv").stderr == "wrote again.csv\n"
    )
    assert "Breakdown" in sched("convert shop-changed.xlsx").stdout
    assert all(name in Path(page).read_text() for name in mended for page in ("shop-dispatch.html", "shop-report.html"))
    assert Path("shop.xlsx").read_bytes() == original


def test_a_reload_and_a_restart_lose_nothing(board, start, visit):
    first = board.tasks()
    board.ask("A breakdown", "Try it", BREAKDOWN)
    board.press("Keep")
    kept = board.tasks()
    board.ask("Overtime", "Try it", {"Day": "2040-01-05", "Spray booth": True})
    on_trial = board.tasks()
    assert first != kept != on_trial
    board.page.reload()
    board.settle()
    assert board.tasks() == on_trial
    board = visit(start("shop.xlsx"))
    board.settle()
    assert board.tasks() == on_trial
    for name, expected in [("Show before", kept), ("Show before", on_trial), ("Discard", kept), ("Undo", first)]:
        board.press(name)
        assert board.tasks() == expected, name


def test_a_board_does_not_write_over_what_another_has_stored(small):
    Path("plant.board.json").write_text("another board's")
    small.drag("A/Shelf/20", 2)
    expect(small.page.locator("#alerts")).to_contain_text("another board has written to it")
    assert Path("plant.board.json").read_text() == "another board's"


def test_the_stored_board_of_version_1_opens(start, visit):
    write_plant()
    shutil.copy(Path(__file__).parents[1] / "stored/board/plant.board.json", ".")
    board = visit(start("plant"))
    board.settle()
    assert board.tasks()["A/Shelf/20"] == ["Drill", "2040-01-02T12:00:00"]
    expect(board.page.locator("#trial")).to_contain_text("Saw 2 down from")


def test_a_drop_pins_it_mends_the_rest_and_explains_the_late_order(small):
    small.drag("A/Shelf/20", 2)
    assert small.tasks()["A/Shelf/20"] == ["Drill", "2040-01-02T10:00:00"]
    assert small.tasks()["B/Shelf/20"] == ["Drill", "2040-01-02T11:00:00"]
    expect(small.page.locator("#figures")).to_contain_text("1 of 2+1")
    small.press("A")
    expect(small.page.locator("#orders-view")).to_contain_text(re.compile("Why it is 1 h late.*pinned start.*2 h"))
    small.press("Unpin A/Shelf/20")
    expect(small.page.locator("#figures")).to_contain_text("0 of 2")


@pytest.mark.parametrize(
    ("hours", "machine", "reason"),
    [(0.5, "Saw 1", "Saw 1 cannot do it; it can run on Drill"), (-1, None, "`B/Shelf/10` cannot be ready before")],
)
def test_a_drop_that_cannot_work_says_why(small, hours, machine, reason):
    before = small.tasks()
    small.drag("B/Shelf/20", hours, machine)
    expect(small.page.locator("#alerts")).to_contain_text(reason)
    assert small.tasks() == before


@pytest.mark.parametrize(
    ("way", "answer"),
    [
        ("as soon as possible", "Ready on Mon 2 Jan 13:00.*It would delay 1 order.*B.*4 h later"),
        ("without making other orders late", "Ready on Mon 2 Jan 13:00.*It would delay 1 order.*B.*on time"),
    ],
)
def test_an_enquiry_gets_a_date_and_the_orders_that_it_delays(small, way, answer):
    small.ask("When could we deliver this?", "Find the date", {"Product": "Shelf", "Quantity": "30", "Make it": way})
    expect(small.page.locator("dialog")).to_contain_text(re.compile(answer))
    small.press("Forget it")
    assert len(small.tasks()) == 4


def test_a_rush_order_a_due_date_and_progress_reach_the_download(small, sched):
    small.ask("A rush order", "Try it", {"Quantity": "5", "Due": "2040-01-02"})
    small.settle()
    small.ask("Another due date or priority", "Try it", {"Order": "B", "Due": "2040-01-01", "Priority": "2.5"})
    report = {"Operation": "A/Shelf/10", "Started": "2040-01-02T07:00", "Ended, if it has": "2040-01-02T09:30"}
    small.ask("Progress from the floor", "Report it", {**report, "It is now": "2040-01-02T09:30"})
    assert small.tasks()["A/Shelf/20"][1] >= "2040-01-02T09:30" and "RUSH-1/Shelf/20" in small.tasks()
    download(small, "The plan")
    download(small, "The workbook with the changes")
    checked = sched("check plant-changed.xlsx plant-plan.xlsx").stdout
    assert checked.startswith("valid") and "1 on time, 2 late" in checked and "before Mon 2040-01-02 09:30" in checked
    assert (
        sched("solve plant-changed.xlsx --from plant-plan.xlsx --now 2040-01-02T10:00 --iterations 9").returncode == 0
    )


def test_a_form_says_in_place_what_is_wrong(small):
    small.ask("A rush order", "Try it", {"Order": "a"})
    expect(small.page.locator("dialog")).to_contain_text("there is an order `a` already")


def test_the_load_is_shown_by_day(small):
    small.press("Load by day")
    expect(small.page.locator("#load-view tr", has_text="Drill")).to_have_text("Drill38%")


def test_faults_have_their_cells_and_a_saved_file_is_offered_with_the_changes_kept(start, visit):
    write_plant(ORDERS.replace("20,,", "many,,"))
    board = visit(start("plant"))
    expect(board.page.locator("#alerts")).to_contain_text("Orders!C3: Quantity `many`")
    write_plant()
    board.press("Reload")
    board.settle()
    board.drag("A/Shelf/20", 2)
    board.drag("B/Shelf/20", 1)
    write_plant(ORDERS.replace("B,", "C,"))
    board.press("Reload")
    assert board.tasks()["A/Shelf/20"][1] == "2040-01-02T10:00:00" and "C/Shelf/20" in board.tasks()
    expect(board.page.locator("#notes-view")).to_contain_text("No longer applied: B/Shelf/20 pinned")
    expect(board.page.locator("#alerts")).to_be_empty()


def test_it_starts_empty_and_takes_the_template_or_a_file(sched, start, visit):
    sched("example minimal -o small.xlsx")
    board = visit(start())
    board.press("Start from the template")
    board.settle()
    template = board.tasks()
    board.page.set_input_files("#file", "small.xlsx")
    expect(board.page.locator("#title")).to_have_text("small.xlsx")
    board.settle()
    board.press("Undo")
    assert board.tasks() == template


def test_it_works_by_keyboard(small):
    def go_to(name):
        for _ in range(60):
            small.page.keyboard.press("Tab")
            if small.page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent") == name:
                return small.page.keyboard.press("Enter")
        pytest.fail(f"Tab does not reach {name}")

    machine = small.tasks()["A/Shelf/10"][0]
    go_to("A")
    expect(small.page.locator("#orders-view h2")).to_be_visible()
    go_to("Pin A/Shelf/10")
    small.page.keyboard.press("ArrowDown" if machine == "Saw 1" else "ArrowUp")
    go_to("Pin it")
    small.settle()
    assert small.tasks()["A/Shelf/10"][0] != machine
    small.page.keyboard.press("Control+z")
    small.settle()
    assert small.tasks()["A/Shelf/10"][0] == machine


def test_users_text_stays_text(start, visit):
    name = "<img src=x onerror=alert(1)>"
    write_plant(ORDERS.replace("A,", f"{name},"))
    board = visit(start("plant"))
    board.settle()
    board.drag(f"{name}/Shelf/20", 2)
    board.press(name)
    expect(board.page.locator("#orders-view h2")).to_have_text(name)
    download(board, "Dispatch lists")
    assert board.page.locator("img").count() == 0 and name not in Path("plant-dispatch.html").read_text()

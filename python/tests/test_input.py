from datetime import date, datetime, time, timedelta, timezone
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sched_solver

TEMPLATE = Path(__file__).parents[2] / "crates/sched-sheets/template"
MONDAY = datetime(2027, 1, 4, 7)


def test_the_templates_frames_give_the_instance_of_its_files():
    frames = {path.stem: pd.read_csv(path) for path in TEMPLATE.glob("*.csv") if path.stem != "Guide"}
    expected = sched_solver.read(TEMPLATE).to_dict()
    assert sched_solver.from_frames(frames).to_dict() == expected
    frames["Orders"] = frames["Orders"].astype({"Release": "datetime64[ns]"}).set_index("Order").convert_dtypes()
    frames["Routings"]["Setup (min)"] = pd.to_timedelta(frames["Routings"]["Setup (min)"], unit="min")
    frames["Shifts"]["From"] = [time.fromisoformat(text) for text in frames["Shifts"]["From"]]
    frames["Machines"]["Unlimited"] = frames["Machines"]["Unlimited"].notna()
    assert sched_solver.from_frames(frames).to_dict() == expected


def test_an_ambiguous_date_names_its_cell_and_the_option_that_settles_it():
    frames = {
        "Orders": pd.DataFrame({"Order": ["A"], "Product": "P", "Quantity": 1, "Due": "03/04/2027"}),
        "Routings": pd.DataFrame({"Product": ["P"], "Machine": "M", "Unit time (min)": 1.125}),
    }
    with pytest.raises(sched_solver.InputError) as raised:
        sched_solver.from_frames(frames)
    (fault,) = raised.value.faults
    assert fault.place == "Orders!D2" and "`date_order` dmy" in fault.remedy
    (order,) = sched_solver.from_frames(frames, date_order="dmy", start=MONDAY).solve().orders
    assert (order.due, order.end) == (datetime(2027, 4, 4), MONDAY + timedelta(seconds=67.5))


def test_files_that_cannot_be_read_or_written_raise_the_usual_errors():
    with pytest.raises(FileNotFoundError):
        sched_solver.read("nothing.xlsx")
    Path("damaged.xlsx").write_bytes(b"PK\x03\x04" + bytes(100))
    with pytest.raises(sched_solver.InputError) as raised:
        sched_solver.read("damaged.xlsx")
    assert raised.value.file == "damaged.xlsx"
    sched_solver.write_template("shop.xlsx")
    with pytest.raises(FileExistsError):
        sched_solver.write_template("shop.xlsx")
    with pytest.raises(sched_solver.InputError, match="overwrite the instance"):
        sched_solver.read("shop.xlsx").solve(iterations=0).save("shop.xlsx")
    with pytest.raises(TypeError, match="dayfirst"):
        sched_solver.read("shop.xlsx", dayfirst=True)


def test_a_dict_may_hold_numpy_and_its_faults_have_their_path():
    job = {"id": "J", "parts": np.array([2, 9]), "assembly": np.int64(3)}
    stated = {"problem": "two-stage", "assembly_machines": 1, "jobs": [job]}
    assert sched_solver.from_dict(stated).solve().objective == {"total_completion_time": 12}
    with pytest.raises(sched_solver.InputError) as raised:
        sched_solver.from_dict({**stated, "jobs": [{**job, "assembly": "long"}]})
    assert raised.value.faults[0].place == "jobs[0].assembly"


def test_the_model_states_every_rule():
    model = sched_solver.Model("all", start=MONDAY, horizon=date(2027, 2, 1), pause_for_downtime=True)
    saw = model.add_machine("saw", initial_family="oak")
    oven, vendor = model.add_machine("oven"), model.add_machine("vendor", unlimited=True)
    model.add_changeover(saw, "oak", None, timedelta(minutes=10))
    model.add_downtime(oven, 100, 130, reason="repair")
    setter, jig = model.add_resource("setter"), model.add_resource("jig", tool=True)
    model.add_capacity_change(setter, 0, 20, 0)
    cut = model.add_operation("cut", quantity=4, family="pine", release=5, transfer=2)
    model.add_mode(cut, saw, 10, setup=5, setup_needs={setter: 1})
    bake = model.add_operation("bake", quantity=4, after=cut, may_pause=False, wait=timedelta(hours=1))
    model.add_mode(bake, oven, 30, load=2, fixed_time=5, needs={jig: 1})
    paint = model.add_operation("paint", order="A", due=date(2027, 1, 4), weight=2, deadline=3000, pin_start=1000)
    model.add_precedence(bake, paint)
    model.add_mode(paint, vendor, 50)
    plan = model.build().solve()
    minutes = {task.id: [(at - MONDAY) / timedelta(minutes=1) for at in (task.start, task.end)] for task in plan.tasks}
    # The setter comes at 20. Baking could start at 55, but takes 65 in one piece, and the oven is down from 100.
    assert minutes == {"cut": [20, 75], "bake": [130, 195], "paint": [1000, 1050]}
    assert plan.orders[0].lateness == timedelta(minutes=30) and plan.objective["weighted_tardiness"] == 60
    model.add_progress(cut, 0, end=30)
    assert model.build().solve(now=30).tasks[0].end == MONDAY + timedelta(minutes=30)


def test_the_model_refuses_what_it_would_misread():
    model = sched_solver.Model()
    model.add_operation("cut")
    for words, wrong in {
        "give `start`": lambda: model.add_operation("a", due=MONDAY),
        "give `time_unit`": lambda: model.add_mode("cut", "saw", timedelta(hours=1)),
        "added before": lambda: model.add_operation("cut"),
        "add_machine first": lambda: model.add_downtime("saw", 0, 1),
        "time zone": lambda: sched_solver.Model(start=MONDAY.replace(tzinfo=timezone.utc)),
        "operation `cut`": model.build,
    }.items():
        with pytest.raises(sched_solver.InputError, match=words):
            wrong()

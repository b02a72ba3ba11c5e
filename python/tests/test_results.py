import pickle
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree

import pytest

import sched_solver


@pytest.fixture(scope="module")
def plan():
    return sched_solver.example().solve(iterations=500)


def test_a_late_orders_causes_add_up_to_its_chain(plan):
    assert {late.order for late in plan.why_late} == {order.order for order in plan.orders if order.is_late} != set()
    for late in plan.why_late:
        spent = late.spent
        assert spent.work + spent.setup + spent.closed + spent.waiting == late.chain[-1].end - late.chain[0].ready
        assert sum((cause.time for cause in spent.causes), timedelta()) == spent.waiting


def test_frames_have_dates_and_lengths(plan):
    tasks, orders = plan.to_pandas(), plan.to_pandas("orders")
    assert [tasks["start"].dtype.kind, tasks["setup"].dtype.kind] == ["M", "m"]
    assert len(orders) == 30 and (orders["end"] - orders["due"]).equals(orders["lateness"])
    assert plan.to_pandas("utilisation")["share"].max() <= 1
    assert set(plan.to_pandas("why_late")["order"]) == set(orders[orders["is_late"]]["order"])
    assert plan.to_pandas("changes").empty


def test_a_plan_draws_itself_and_its_files_check(plan):
    assert ElementTree.fromstring(plan._repr_svg_()).tag.endswith("svg")
    for name in ("plan.xlsx", "plan.csv", "plan.json"):
        plan.save(Path(name))
        assert plan.instance.check(name).objective == plan.objective


def test_a_pickled_replan_is_whole_and_can_be_replanned_again(plan):
    now = plan.instance.start + timedelta(days=1, hours=4)
    replan = plan.instance.solve(iterations=500, previous=plan, now=now, reoptimise=True)
    copy = pickle.loads(pickle.dumps(replan))
    assert copy.now == now and copy.changes.moved > 0
    assert (copy.tasks, copy.changes, copy.why_late) == (replan.tasks, replan.changes, replan.why_late)
    again = [own.instance.solve(iterations=100, previous=own, now=now + timedelta(days=1)) for own in (replan, copy)]
    assert again[0].tasks == again[1].tasks


@pytest.mark.parametrize("family", ["assembly-tree", "two-stage", "distributed", "dual-hfs", "assembly-line"])
def test_every_family_has_orders_and_survives_a_dict_and_a_pickle(family):
    instance = sched_solver.example(family)
    plan = sched_solver.from_dict(instance.to_dict()).solve(iterations=200)
    copy = pickle.loads(pickle.dumps(plan))
    assert copy.instance.to_dict() == instance.to_dict() and copy.to_dict() == plan.to_dict()
    assert max(order.end for order in copy.orders if order.end) == max(task.end for task in plan.tasks)


def test_each_point_of_a_front_has_its_own_late_orders():
    front = sched_solver.example("distributed").solve(iterations=2000).front
    late = [sum(order.is_late for order in point.orders) for point in front]
    assert len(front) > 1 and late == [point.objective["tardy_products"] for point in front]


def test_a_plan_that_breaks_a_rule_raises_with_that_rule():
    instance = sched_solver.example("two-stage")
    schedule = instance.solve().to_dict()
    del schedule["tasks"][0]
    with pytest.raises(sched_solver.BrokenRulesError) as raised:
        instance.check(schedule)
    assert pickle.loads(pickle.dumps(raised.value)).violations[0].rule == "missing"


def test_an_infeasible_instance_is_a_plan_with_a_reason():
    model = sched_solver.Model(start=datetime(2027, 1, 4))
    model.add_mode(model.add_operation("cut", deadline=5), model.add_machine("saw"), 6)
    plan = pickle.loads(pickle.dumps(model.build().solve()))
    assert (plan.status, plan.tasks, plan._repr_svg_()) == ("infeasible", (), None) and "`cut`" in plan.reason
    with pytest.raises(sched_solver.InputError, match="there is no schedule"):
        plan.save("plan.xlsx")


def test_only_frames_need_pandas():
    script = "import sys; sys.modules['pandas'] = None; import sched_solver as s; p = s.example().solve(iterations=0)"
    done = subprocess.run([sys.executable, "-c", script + "; p.to_pandas()"], capture_output=True, text=True)
    assert done.stderr.strip().endswith("ImportError: to_pandas needs pandas; run `pip install pandas`")

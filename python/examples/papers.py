"""Runs each paper's methods beside `auto`, on one instance by that paper's recipe.

usage: python papers.py [SECONDS]

Every method has one thread and the same time limit. One instance shows how to call them, and proves nothing:
`cargo xtask reproduce` runs the papers' experiments.
"""

import sys

import sched_solver

RECIPES: dict[sched_solver.Family, dict[str, int]] = {
    "assembly-tree": {"depth": 4},
    "two-stage": {"jobs": 50},
    "distributed": {"products": 20, "jobs": 80},
    "dual-hfs": {"type": 1},
    "assembly-line": {"orders": 60},
}


def main(seconds: float) -> None:
    for family, recipe in RECIPES.items():
        instance = sched_solver.generate(family, seed=1, **recipe)
        print(instance)
        for method in sched_solver.methods(family):
            if method.needs_highs:
                continue
            try:
                plan = instance.solve(seconds, method=method.name, threads=1)
            except sched_solver.InputError as refusal:
                print(f"  {method.name:12}{refusal.faults[0].cause}")
                continue
            if plan.interrupted:
                return
            # Of a front, the point with the least flow time.
            best = plan.front[-1] if plan.front else plan
            values = ", ".join(f"{name} {value}" for name, value in best.objective.items())
            print(f"  {method.name:12}{plan.seconds:5.2f} s  {plan.status:9}{values}")


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 1)

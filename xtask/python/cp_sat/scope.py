"""Which of a plant's rules the model of assembly trees lacks."""

from .formulation import Json, RefusalError


def refuse_other_rules(instance: Json) -> None:
    operations = instance["operations"]
    modes = [mode for op in operations for mode in op["modes"]]
    is_used = {
        "unlimited machines": any(machine.get("unlimited") for machine in instance["machines"]),
        "fixed times": any(mode.get("fixed_time") for mode in modes),
        "loads": any(mode.get("load", 1) != 1 for mode in modes),
        "waits": any(op.get("wait") for op in operations),
        "transfer lots": any(op.get("transfer") for op in operations),
        "operations that may not pause": any(op.get("may_pause") is False for op in operations),
        "pins": any(op.get("pin") for op in operations),
        "resources together with pauses": any(mode.get("needs") for mode in modes) and can_pause(instance),
    }
    if lacking := [rule for rule, used in is_used.items() if used]:
        raise RefusalError(f"its model does not have {', '.join(lacking)}")


def can_pause(instance: Json) -> bool:
    is_down = any(machine.get("downtime") for machine in instance["machines"])
    is_away = any(
        0 in (resource["capacity"], *(capacity for _, _, capacity in resource.get("changes", [])))
        for resource in instance.get("resources", [])
    )
    return bool(instance.get("rules", {}).get("pause_for_downtime")) and (is_down or is_away)

"""Whether a sequential plan for ten true effects takes under twice the time of a plan for one."""

from functools import partial
from typing import Any

from bffref.planning import plan
from verification.speed.timing import best_times

_MAX_RATIO = 2
_TEN_EFFECTS = "0:0.9:0.1"
_RULE: dict[str, Any] = {"omega": 0.5, "threshold": 10, "null_threshold": 6}
_DESIGNS: dict[str, dict[str, Any]] = {
    "t, groups of 2 to 1": {"test": "t", "allocation": 2, "looks": "20:100:20"},
    "t, equal groups": {"test": "t", "design": "two-sample", "looks": "20:200:20"},
    "t, one-sided": {"test": "t", "alternative": "greater", "looks": "15,40"},
    "t, uncertain effect": {"test": "t", "effect_sd": 0.1, "looks": "20:200:20"},
    "t, from 1 df": {"test": "t", "looks": "2:11:1"},
    "t, every observation": {"test": "t", "looks": "10:60:1"},
    "z": {"test": "z", "looks": "20:200:20"},
    "z, every observation": {"test": "z", "looks": "10:60:1"},
}


def _printed(**given: Any) -> str:
    return str(plan(**given))


def main() -> bool:
    print("| Test | Looks | One effect | Ten effects | Ratio |\n|---|---|--:|--:|--:|")
    ratios = []
    for name, design in _DESIGNS.items():
        calls = [partial(_printed, effect=e, **_RULE, **design) for e in ("0.5", _TEN_EFFECTS)]
        one, ten = best_times(calls, passes=3)
        ratios.append(ten / one)
        print(f"| {name} | `{design['looks']}` | {one:.2f} s | {ten:.2f} s | {ten / one:.2f} |")
    return max(ratios) < _MAX_RATIO

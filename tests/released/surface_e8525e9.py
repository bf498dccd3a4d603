"""What e8525e9 added to the surface: `table`, measures, looks, baselines and checks of a reading.

`data/e8525e9/surface.json` is what `python -m tests.released.surface_e8525e9` printed there.
"""

import contextlib
import csv
import io
import json
import tempfile
import warnings
from pathlib import Path
from xml.etree import ElementTree

import bffref
from bffref import cli, conformance, errata
from tests.released import surface_4b90cb8 as second
from tests.released.surface import CASES, DATA, call, members, parameters, shape_of

MEASURED = "--measure f --omega 0.25"
RATIO = "--measure ratio --omega 1.5"
LOOKS = "plan t --looks 12,30 --omega 0.5 --effect 0.4 --threshold 3"
FOLDERS = (".", "measures", "contradictions")


def python_names():
    curves = bffref.curve("t", 2.5, n=30, r=[1, 2], measure="d")
    plan = bffref.plan("t", looks=[12, 30], omega=0.5, effect=0.4, threshold=3)
    comparison = errata.compare("two-sided-t-odd-term", 2.5, df=20, tau2=3)
    instances = {
        "Curves": curves,
        "Plan with looks": plan,
        "Plan.looks": plan.looks[0],
        "Comparison": comparison,
        "InputError": bffref.InputError("message", "r", "missing"),
    }
    return {name: members(instance) for name, instance in instances.items()} | {
        "bffref.symbolic.finding": parameters(bffref.symbolic.finding),
        "Probe": parameters(conformance.Probe),
        "Curves.report": shape_of(curves.report()),
        "Curves.rows": next(iter(curves.rows())),
        "Comparison.to_dict": shape_of(comparison.to_dict()),
        "BayesFactor.to_floats": shape_of(bffref.bf("t", 2.5, n=40, omega=0.5).to_floats()),
    }


def tables(folder):
    """The columns that `bffref.table` gives, and their values to nine digits."""
    columns = {"f": [4.05], "df": [3], "df2": [81], "n": [85], "omega": [0.25]}
    path = folder / "measured.csv"
    path.write_text("f,df,df2,n,omega\n4.05,3,81,85,0.25\n", encoding="utf-8")
    results = {
        f"{name}, fast={fast}": bffref.table(source, measure="f", fast=fast)
        for name, source in (("dict", columns), ("path", path))
        for fast in (False, True)
    }

    def text(value):
        return f"{value:.9g}" if isinstance(value, float) else str(value)

    return {
        name: [[heading, text(column[0])] for heading, column in table.items()]
        for name, table in results.items()
    }


def commands(cases):
    estimate = f"z --estimate 0.52 --se 0.2 {RATIO}"
    as_json = {
        "bf on a measure": [f"bf f 4.05 --df 2 --df2 82 --n 85 {MEASURED}"],
        "bf of an estimate": [f"bf {estimate}"],
        "curve on a measure": [f"curve {estimate} --threshold 3"],
        "plan with looks": [LOOKS],
        "plan with looks and a power": [f"{LOOKS} --power 0.5"],
        "plan of an uncertain effect": [f"{LOOKS} --effect-sd 0.1 --measure d"],
        "plan of an estimate": [f"plan z --se 0.1 {RATIO} --effect 1.5 --threshold 3"],
        "check without a diagnosis": ["check --no-diagnosis", DATA / "r_bff_5.0.0.csv"],
        "vectors of one's own": ["vectors --study", "test=z stat=2 tau2=1"],
    }
    as_csv = {
        "table on a measure": [f"table {MEASURED}", cases],
        "table --fast on a measure": [f"table --fast {MEASURED}", cases],
        "curve on a measure": [f"curve {estimate} -o -"],
    }
    return {
        "json": {name: shape_of(json.loads(call(*c, "--json")[1])) for name, c in as_json.items()},
        "columns": {name: next(csv.reader(io.StringIO(call(*c)[1]))) for name, c in as_csv.items()},
        "bf": {
            command: call(command)[1].splitlines()[:2]
            for command in (
                f"bf {estimate}",
                f"bf f 4.05 --df 2 --df2 82 {MEASURED}",
                "bf t --correlation 0.3 --n 50 --measure correlation --omega 0.3",
                "bf z --p 0.01 --tau2 2",
            )
        },
    }


def junit():
    root = ElementTree.fromstring(conformance.check_file(DATA / "r_bff_5.0.0.csv").to_junit())
    return {element.tag: dict.fromkeys(element.attrib) for element in root.iter()}


def outcome(path, options):
    """The exit status and the table that came out, and whether there was a warning."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = cli.run(["table", str(path), "--digits", "12", *options.split()])
    rows = dict(enumerate(csv.reader(io.StringIO(out.getvalue()))))
    return {"status": status, "rows": rows}, "warning:" in err.getvalue()


def files():
    found = {}
    for folder in FOLDERS:
        with (DATA / "inputs" / folder / "expected.csv").open(encoding="utf-8") as stream:
            cases = list(csv.DictReader(stream))
        for case in cases:
            result, has_warned = outcome(DATA / "inputs" / folder / case["file"], case["options"])
            if case["outcome"] == "read or flag":  # so that a right answer cannot become a warning
                result["warns"] = has_warned
            found[f"{folder}/{case['file']} {case['options']}"] = result
    return found


def surface():
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a warning is for people, and may be added
        cases = Path(folder, "cases.csv")
        cases.write_text(CASES.replace("A,t(83) = 9.38,84\n", ""), encoding="utf-8")
        added = {"python": python_names(), "tables": tables(Path(folder)), **commands(cases)}
        added |= {"junit": junit(), "files": files()}
        return json.loads(json.dumps(second.surface() | {"added by e8525e9": added}))


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1, ensure_ascii=False))

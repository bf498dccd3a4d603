"""What a program can see of bffref, as plain data.

`data/7073eac/surface.json` is what `python -m tests.released.surface` printed at that release.
"""

import contextlib
import csv
import dataclasses
import hashlib
import inspect
import io
import json
import sys
import tempfile
from pathlib import Path

import click

import bffref
from bffref import cli

DATA = Path(__file__).parent.parent / "data"
MODULES = ("exact", "fast", "priors", "errata", "conformance")
CASES = 'study,stat,n\nA,t(83) = 9.38,84\nB,"F(2, 82) = 4.05",85\n'
F_CURVE = "curve f 4.05 --df 2 --df2 82 --n 85 --omega 0.2,0.4 --each"


def call(command, *more):
    """The exit status and standard output of a command."""
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        status = cli.run([*command.split(), *map(str, more)])
    return status, out.getvalue()


def parameters(function):
    """Those that may be given by position, in order, and the defaults of all."""
    each = [p for p in inspect.signature(function).parameters.values() if p.name[0] != "_"]
    return {
        "by position": [p.name for p in each if p.kind is p.POSITIONAL_OR_KEYWORD],
        "required": " ".join(
            p.name for p in each if p.default is p.empty and p.kind < p.VAR_KEYWORD
        ),
        "defaults": {p.name: repr(p.default) for p in each if p.default is not p.empty},
    }


def members(instance):
    found = {name: getattr(instance, name) for name in dir(instance) if name[0] != "_"}
    described = {n: parameters(m) if inspect.ismethod(m) else "value" for n, m in found.items()}
    if dataclasses.is_dataclass(instance):
        described["fields"] = [f.name for f in dataclasses.fields(instance) if f.name[0] != "_"]
    elif hasattr(instance, "_fields"):
        described["fields"] = " ".join(instance._fields)  # unpacking breaks if one is added
    return described


def python_names():
    homes = {"bffref": bffref} | {name: getattr(bffref, name) for name in MODULES}
    names = {
        f"{home}.{name}": parameters(value) if inspect.isfunction(value) else "value"
        for home, module in homes.items()
        for name in module.__all__
        for value in [getattr(module, name)]
    }
    curve = bffref.curve("t", 2.5, n=30)
    report = bffref.conformance.check(lambda *_, **__: 0.5, tier="trivial")
    finding = bffref.errata.find("two-sided-t-odd-term")
    instances = {
        "Curve": curve,
        "Curve.max": curve.max,
        "Densities": curve.densities(0.5),
        "Report": report,
        "Result": report.rows[0],
        "Cause": bffref.conformance.Cause("id", "description", 1),
        "Finding": finding,
        "Finding.counterexample": finding.counterexample(),
    }
    names |= {name: members(instance) for name, instance in instances.items()}
    return names | {
        "Curve.to_dict": list(curve.to_dict()),
        "Densities.to_dict": list(curve.densities(0.5).to_dict()),
        "InputError.argument": bffref.InputError("message", "r").argument,
        "errors": {
            error.__name__: dict.fromkeys(base.__name__ for base in error.__mro__)
            for error in (bffref.InputError, bffref.AccuracyError)
        },
        "MAX_DIGITS is 2000 or more": bffref.exact.MAX_DIGITS >= 2000,
    }


def flags():
    context = click.Context(cli.bffref)
    return {
        name: {
            flag: {"takes a value": not option.is_flag}
            | ({"repeats": 1} if option.multiple else {})
            for option in cli.bffref.get_command(context, name).params
            if isinstance(option, click.Option)
            for flag in option.opts
        }
        for name in cli.bffref.list_commands(context)
    }


def shape_of(value):
    """JSON's keys and types, with a list standing for its first item."""
    if isinstance(value, dict):
        return {key: shape_of(item) for key, item in value.items()}
    if isinstance(value, list):
        return {"items": shape_of(value[0])} if value else {}
    return "number" if type(value) in (int, float) else type(value).__name__


def commands(folder):
    cases, peer = folder / "cases.csv", DATA / "r_bff_5.0.0.csv"
    cases.write_text(CASES, encoding="utf-8")
    as_json = {
        "bf": ["bf f 4.05 --df 2 --df2 82 --n 85 --omega 0.3"],
        "table": ["table --omega 0.5", cases],
        "table --fast": ["table --omega 0.5 --fast", cases],
        "curve": [F_CURVE],
        "curves": ["curve t 2.5 --n 30 --omega 0.5 --r 1 --r 2 --digits 5"],
        "vectors": ["vectors --tier trivial"],
        "check": ["check", peer],
        "errata": ["errata"],
        "errata ID": ["errata two-sided-t-odd-term"],
        "errata ID STAT": ["errata two-sided-t-odd-term 2.5 --df 20 --tau2 3"],
    }
    as_csv = {
        "table": ["table --omega 0.5", cases],
        "table --fast": ["table --omega 0.5 --fast", cases],
        "table of the example": ["table example:stroop --tau2 2 --r 2"],
        "curve": [f"{F_CURVE} -o -"],
        "vectors": ["vectors --tier trivial"],
    }
    columns = {name: next(csv.reader(io.StringIO(call(*c)[1]))) for name, c in as_csv.items()}
    sent = folder / "sent.csv"
    copy = f"import sys; open(r'{sent}', 'w').write(sys.stdin.read())"
    call("check --tier trivial --test chi2 --run", f'"{sys.executable}" -c "{copy}"')
    columns["adapter"] = sent.read_text().splitlines()[0].split(",")
    return {
        "json": {name: shape_of(json.loads(call(*c, "--json")[1])) for name, c in as_json.items()},
        "columns": columns,
        "bf": {
            command: call(command)[1].splitlines()[:2]
            for command in (
                "bf t 9.38 --n 84 --omega 0.89 --alternative greater",
                "bf t 2.5 --n 40 --omega 0.5",
                "bf z 0.1 --tau2 3 --r 2.5",
                "bf z 1e6 --tau2 1e800 --digits 20",
                "bf chi2 3 --df 2 --tau2 0",
            )
        },
        "exit statuses": {
            "done": call("bf z 1 --tau2 1")[0],
            "check passed": call("check", DATA / "vectors_format_1.csv")[0],
            "check failed": call("check", peer)[0],
            "bad number": call("bf z one --tau2 1")[0],
            "unknown option": call("bf z 1 --tau3 1")[0],
            "missing file": call("table", folder / "absent.csv")[0],
            "no command": call("")[0],
        },
    }


def digest(vector):
    """A vector's id keeps its inputs and its answer, so each is pinned with a digest of them."""
    kept = "group test alternative stat df df2 tau2 omega r design n n1 n2 predictors convention"
    cells = [vector[name] for name in (*kept.split(), "expected_log_bf10")]
    return hashlib.sha256(repr(cells).encode()).hexdigest()[:8]


def ids():
    rows = [
        row
        for convention in ("published", "mode")
        for row in json.loads(call("vectors --json --convention", convention)[1])["rows"]
    ]
    return {
        "vectors": {row["id"]: digest(row) for row in rows},
        # A released adapter must still pass, so it is sent nothing that it has not met.
        "vectors by default": len(json.loads(call("vectors --json")[1])["rows"]),
        "findings": dict.fromkeys(finding.id for finding in bffref.errata.FINDINGS),
    }


def surface():
    with tempfile.TemporaryDirectory() as folder:
        return {"python": python_names(), "flags": flags(), **commands(Path(folder)), "ids": ids()}


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1, ensure_ascii=False))

"""The notes that say which columns were read, and which test, design and prior were taken."""

from collections.abc import Mapping

from bffref.cases.families import DEFAULT_FAMILY, FAMILIES
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import stand_ins
from bffref.reading.stand_ins import STAND_IN_FIELDS
from bffref.support import messages
from bffref.support.rationals import quoted
from bffref.tables.columns import listed
from bffref.tables.header import Header
from bffref.tables.rows import Row


class Account:
    """`add` a row of each kind, then `give` the note.

    `asked` has the prior, r and shape of a caller that applies them itself, as a curve does.
    `lent` is the field that rows take from a summary row, such as df2 from the residual.
    """

    def __init__(
        self,
        header: Header,
        defaults: Mapping[str, str],
        asked: Mapping[str, str],
        lent: str | None,
    ) -> None:
        self._header, self._defaults, self._asked, self._lent = header, defaults, asked, lent
        self._used: set[str] = set()
        self._facts: dict[str, dict[str, None]] = {}  # each set in the order that it was met
        self._remarks: dict[str | None, str] = {}  # one for each source, and one for 1 df

    def add(self, row: Row) -> None:
        study, given = row.study, row.study.fields
        self._used.update(given)
        facts = {"test": study.test}
        if study.design_matters:
            facts["design"] = study.design_label
        if study.df is not None:
            formula = getattr(study.design, "df_formula", "as the sizes give").replace("-", "−")
            facts["df"] = "as given" if "df" in given else f"= {formula}"
        if self._lent and self._lent in given and self._lent not in self._defaults:
            facts[self._lent] = "from the row below that holds it"
        if study.test in SIDED_TESTS:
            facts["alternative"] = study.alternative
        facts["prior"] = given.get("prior", DEFAULT_FAMILY)
        if family := FAMILIES.get(self._asked.get("prior", facts["prior"])):
            name = family.shape_name
            in_file = name in given and name not in self._defaults
            facts[name] = "as given" if in_file else f"= {given.get(name, '1')}"
        facts |= {name: f"= {values}" for name, values in self._asked.items()}
        for name, fact in facts.items():
            self._facts.setdefault(name, {})[fact] = None
        if study.origin:
            source = stand_ins.best_source(given)
            self._remarks.setdefault(source, f"row {row.number}: {study.derivation}")
        if remark := study.on_one_df():
            self._remarks.setdefault("1 df", remark)

    def give(self, has_header: bool, names_rows: bool) -> None:
        """`names_rows` is whether the caller uses the rows' labels, as a curve does."""
        header = self._header
        unused = set(STAND_IN_FIELDS) - self._used if stand_ins.best_source(self._used) else ()
        read = {column: at for column, at in header.positions.items() if column not in unused}
        if names_rows and header.label_position is not None:
            read.setdefault("label", header.label_position)
        pairs = columns_read(header, read)
        names = dict.fromkeys(layout.name for layout in header.layouts)
        line = f"read {pairs}" if has_header else "read each line as a typed result"
        if names:
            line += f" (layout: {', '.join(names)})"
        if others := [
            name for at, name in enumerate(header.headings) if name and at not in read.values()
        ]:
            line += f"; not used: {listed(others, 12)}"
        messages.note(line)
        facts = [f"{name} {' or '.join(values)}" for name, values in self._facts.items()]
        messages.note(f"took {'; '.join(facts)}")
        for derived in self._remarks.values():
            messages.note(derived)
        if (design := self._defaults.get("design")) and "design" not in self._used:
            messages.warn(f"{messages.option(design=design)} fits no row's test, and is not used")


def columns_read(header: Header, positions: Mapping[str, int]) -> str:
    """Such as: 'T' as stat, n."""
    pairs = ((header.headings[at], name) for name, at in sorted(positions.items(), key=_by_place))
    return ", ".join(
        name if heading == name else f"{quoted(heading)} as {name}" for heading, name in pairs
    )


def _by_place(item: tuple[str, int]) -> int:
    return item[1]

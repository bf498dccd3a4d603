"""Which row of a file is its header.

People put titles, comments and blank rows above a table, so the header is not always the first row.
It is found by what it says. `Choices.score` rates a row of cells by the headings in it that the
user has named, then by the number of columns that its headings give, and then by whether one of
them is the statistic itself. That one score is used three times:

1. `delimiters.py` cuts the top of a text file at each delimiter, and keeps the best cutting.
2. `workbook.py` rates the top of each sheet, and keeps the only sheet that has a header.
3. This file rates each of the top rows of that cutting or sheet, and keeps the best.

`header.py` then decides what each heading of that row means. These things always hold:

- Only the first `limits.MAX_ROWS_ABOVE_HEADER` + 1 rows can be the header, so the search takes the
  same time and memory for a file of any length.
- A header offers a statistic or a stand-in for one, or has a heading that the user names. If no row
  does, the file is refused. The widest row then serves as the header, but only to advise the user.
- Of rows with equal scores the first wins, so a header that is repeated lower down changes nothing.
- A row of data can look like a header, as when a column of alleles holds T. So below the row with
  the most filled cells, where data may have begun, a statistic's heading needs digits under it.
- No case is lost above the header in silence. The reader holds each row there against
  `records.is_table_row`, and refuses the file if one has headings or numbers.
"""

from bffref.errors import InputError
from bffref.reading import stand_ins
from bffref.tables import limits
from bffref.tables.columns import Choices
from bffref.tables.header import missing_statistic


def find_header_row(head: list[list[str]], choices: Choices) -> int:
    """Return the header's number, counting from 1. `head` has the first rows of the file."""
    top = head[: limits.MAX_ROWS_ABOVE_HEADER + 1]
    if not any(cell.strip() for cells in top for cell in cells):
        raise InputError("the file is empty: it needs a header and a row for each case")
    filled = [sum(map(bool, cells)) for cells in top]
    fullest = filled.index(max(filled))
    scores = []
    for at, cells in enumerate(top):
        # The empty row at the end makes even the file's last row need digits under it.
        below = [*head[at + 1 :], []] if at > fullest else []
        scores.append(choices.score(cells, below))
    if max(scores).is_header:
        return scores.index(max(scores)) + 1
    widest = max(top, key=len)
    headings = [cell.strip() for cell in widest]
    choices.check(headings)
    columns = {claim.column for claim in choices.claims(headings)[0]}
    if len(headings) < 2 or stand_ins.best_source(columns) or "r" in columns:
        raise missing_statistic(headings)
    return top.index(widest) + 1  # It offers no statistic, so `Header` will refuse it with advice.

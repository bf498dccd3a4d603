"""The limits past which a file is refused. All are far above real use."""

# This is counted once gzip is undone, and allows ten million rows of 400 bytes.
MAX_TEXT_BYTES = 2**32
# This is counted once the workbook is unzipped. It is lower because its texts are held in memory.
MAX_WORKBOOK_BYTES = 2**28
MAX_LINE_CHARACTERS = 1_000_000
MAX_CELL_CHARACTERS = 50_000
MAX_WORKBOOK_ROWS = 2**20
MAX_ROWS_ABOVE_HEADER = 100

"""Size limits, well above real use. Past one, input is refused quickly; docs/files.md lists them."""

from casea_tui.model.errors import CaseError

MEGABYTE = 1_000_000

FILE_BYTES = 200 * MEGABYTE
LINE_CHARACTERS = 100_000
COMMAND_FILE_DEPTH = 16
EXPRESSION_DEPTH = 200
NAME_CHARACTERS = 32
FILE_NAME_CHARACTERS = 1_000
UNIT_CHARACTERS = 80
COMPONENTS = 100_000
CONNECTIONS = 400_000
COORDINATE = 1_000_000
STEPS = 100_000_000
OUTPUTS = 100_000
TABLE_ROWS = 1_000_000
UNPACKED_ARCHIVE_BYTES = 4_000 * MEGABYTE
UNDO_STEPS = 1_000


def require_within(amount: float, limit: int, what: str) -> None:
    if amount > limit:
        raise CaseError(f"{amount:,.0f} {what} is over the limit of {limit:,}.")

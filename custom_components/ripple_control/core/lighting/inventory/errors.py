"""What can be wrong with an inventory."""

from typing import NamedTuple

from ...errors import InputError


class InventoryError(InputError):
    """A file, or one row of it, cannot be used. Only the command meets one, so it has no translation."""

    def __init__(self, cause: object, row: int | None = None) -> None:
        super().__init__("inventory", "{where}{cause}", where=f"row {row}: " if row else "", cause=str(cause))
        self.row = row


class Problem(NamedTuple):
    """A fault that does not stop the work."""

    row: int
    message: str

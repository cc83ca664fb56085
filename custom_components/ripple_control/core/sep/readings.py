"""A meter's readings, made fit for energy statistics."""

from collections.abc import Mapping
from decimal import Decimal

from .reports import Quantity, Reading


class Readings:
    """A meter that has lost power can give a total of 0. Statistics would count its return as energy used."""

    def __init__(self, totals: Mapping[str, Decimal]) -> None:
        self.totals = dict(totals)
        """The last that were believed."""
        self.shown: dict[Quantity, Decimal | None] = {}
        self._doubted: dict[Quantity, Decimal] = {}

    def take(self, reading: Reading) -> None:
        quantity, value = reading.quantity, reading.value
        if value is None or quantity is Quantity.DEMAND:
            self.shown[quantity] = value
        elif self._believes(quantity, value):
            self.shown[quantity] = self.totals[quantity] = value
            self._doubted.pop(quantity, None)
        else:
            self.shown[quantity] = None
            self._doubted[quantity] = value

    def _believes(self, quantity: Quantity, total: Decimal) -> bool:
        last = self.totals.get(quantity)
        if total <= 0 and not last:
            # A house with no solar has sent nothing, but every house has used something.
            return total == 0 and quantity is Quantity.TO_GRID and bool(self.shown.get(Quantity.FROM_GRID))
        # A lower total that goes on counting is a new meter's.
        return last is None or total >= last or 0 < self._doubted.get(quantity, total) < total

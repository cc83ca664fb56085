"""The wait between attempts to reach something."""

import asyncio

RETRY_GAPS = (1, 2, 4, 8, 15, 30)


class Backoff:
    """Waits longer after each failure in a row."""

    def __init__(self) -> None:
        self._failures = 0

    def reset(self) -> None:
        self._failures = 0

    async def async_wait(self) -> None:
        gap = RETRY_GAPS[min(self._failures, len(RETRY_GAPS) - 1)]
        self._failures += 1
        await asyncio.sleep(gap)

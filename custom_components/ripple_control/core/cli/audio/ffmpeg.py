"""Runs ffmpeg, to turn any other input into a WAV stream."""

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
import shutil
import subprocess
from threading import Thread
from typing import IO, Self, cast

from ...errors import excerpt
from ...receiver.ffmpeg import without_secrets

_QUIET = ("-nostdin", "-loglevel", "error")
_TO_WAV = ("-map", "0:a:0", "-codec:a", "pcm_f32le", "-flush_packets", "1", "-f", "wav", "pipe:1")
_SECONDS_TO_EXIT = 2
_LONGEST_COMPLAINT = 160


def find_ffmpeg() -> str | None:
    """The program's path, if it is installed."""
    return shutil.which("ffmpeg")


class Ffmpeg:
    """One run, which ends with the `with` block."""

    def __init__(self, program: str, input_arguments: Sequence[str]) -> None:
        self._process = subprocess.Popen(  # noqa: S603 - callers give each input a fixed protocol
            [program, *_QUIET, *input_arguments, *_TO_WAV],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        self.output = cast("IO[bytes]", self._process.stdout)
        self._last_line: deque[bytes] = deque(maxlen=1)
        self._drain = Thread(target=self._last_line.extend, args=[self._process.stderr], daemon=True)
        self._drain.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._process:
            self._process.kill()
            self._drain.join(_SECONDS_TO_EXIT)

    def failure(self) -> str | None:
        """Once the output has ended: why, or None if the input just came to its end."""
        with suppress(subprocess.TimeoutExpired):
            if self._process.wait(_SECONDS_TO_EXIT) == 0:
                return None
        self._drain.join(_SECONDS_TO_EXIT)
        complaint = b"".join(self._last_line).decode(errors="replace").strip()
        return excerpt(without_secrets(complaint), _LONGEST_COMPLAINT) or "ffmpeg stopped"

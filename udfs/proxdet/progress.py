"""Shows what a build is doing: a bar on a terminal, and plain lines in a log."""

import logging
import sys
import time

from tqdm import tqdm


def printable(text: str) -> str:
    """A label must not be able to send commands to a terminal."""
    return "".join(
        letter if letter == "\n" or not (letter < " " or "\x7f" <= letter <= "\x9f") else " " for letter in text
    )


def warn(text: str) -> None:
    """Shown even where progress is not: on standard error, unless the caller has set up logging."""
    logging.getLogger("proxdet").warning(printable(text))


class Progress:
    def __init__(self, shown: bool) -> None:
        self._shown, self._start = shown, time.monotonic()
        self._bar: tqdm | None = None

    def say(self, text: str) -> None:
        if self._shown:
            tqdm.write(f"[{time.monotonic() - self._start:4.0f} s] {printable(text)}", file=sys.stderr)

    def step(self, name: str, number: int, total: int) -> None:
        if not (self._shown and sys.stderr.isatty()):
            if number % 50 == 1:
                self.say(f"Building tables: step {number} of {total} ({name})")
            return
        if self._bar is None:
            layout = "Building tables {bar:20} {n}/{total} {desc}"
            self._bar = tqdm(total=total, bar_format=layout, leave=False, dynamic_ncols=True)
        self._bar.n = number
        self._bar.set_description_str(name)

    def end_steps(self) -> None:
        if self._bar is not None:
            self._bar.close()

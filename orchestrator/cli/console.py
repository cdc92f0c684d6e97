"""Messages and the progress bar. Results go to standard output, and all else to standard error."""

import sys
import time
from collections.abc import Iterable, Sequence

from tqdm import tqdm

from orchestrator.redaction import redact

_LINE_SECONDS = 5.0


def say(message: str = "") -> None:
    print(redact(message), flush=True)


def tell(message: str) -> None:
    tqdm.write(redact(message), file=sys.stderr)


def warn(message: str) -> None:
    tell(f"Warning: {message}")


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:,.1f} h"


def columns(header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> str:
    """A plain table whose first `left` columns are aligned left."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join(
            t.ljust(w) if k < left else t.rjust(w) for k, (t, w) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    )


class Progress:
    """A bar on a terminal; elsewhere a line now and then."""

    def __init__(self, total: int) -> None:
        self.total, self.done, self.failed = total, 0, 0
        self._started = self._printed = time.monotonic()
        layout = "{percentage:3.0f}%|{bar}| {desc}"
        self._bar = (
            tqdm(total=total, bar_format=layout, dynamic_ncols=True, miniters=0) if sys.stderr.isatty() else None
        )

    def _words(self, seconds_left: float | None) -> str:
        failed = f", {self.failed:,} failed" if self.failed else ""
        left = f", about {duration(seconds_left)} left" if seconds_left is not None and self.done < self.total else ""
        if not self.done and seconds_left is not None:
            left = ", waiting for the first (first use compiles)"
        return f"{self.done:,}/{self.total:,} runs{failed}, {duration(time.monotonic() - self._started)} elapsed{left}"

    def show(self, seconds_left: float | None) -> None:
        now = time.monotonic()
        if self._bar is not None:
            self._bar.set_description_str(self._words(seconds_left), refresh=False)
            self._bar.update(self.done - self._bar.n)
        elif now - self._printed >= max(_LINE_SECONDS, min(300.0, (now - self._started) / 20)):
            self._printed = now
            tell(self._words(seconds_left))

    def close(self) -> None:
        if self._bar is not None:
            self.show(None)
            self._bar.close()
        else:
            tell(self._words(None))

"""Turns charts into PNG bytes: each distinct chart once, and on request in a helper process."""

from __future__ import annotations

import hashlib
import io
import pickle
import sys
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Self

from reportgen import processes

if TYPE_CHECKING:
    from reportgen.figures.chart import Chart

_REMEMBERED = 64  # charts, of some 50 kB each


class Painter:
    """Use as a context manager. With `overlap`, Matplotlib loads and draws on another core from this moment on.

    What `submit` returns gives the same bytes either way, also after the painter is closed or its helper has died.
    """

    def __init__(self, overlap: bool = False) -> None:
        self._pictures: OrderedDict[bytes, Callable[[], bytes]] = OrderedDict()
        self._helper: _Helper | None = None
        if overlap and sys.executable:
            with suppress(OSError):
                self._helper = _Helper()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._helper is not None:
            self._helper.close()
            self._helper = None

    def submit(self, chart: Chart) -> Callable[[], bytes]:
        packed = _packed(chart)
        key = hashlib.sha256(packed).digest()
        if key not in self._pictures:
            self._pictures[key] = _Picture(packed, self._helper.submit(packed) if self._helper else None)
            if len(self._pictures) > _REMEMBERED:
                self._pictures.popitem(last=False)
        self._pictures.move_to_end(key)
        return self._pictures[key]


class _Picture:
    """A PNG that is fetched from the helper, or else drawn here, when it is first wanted."""

    def __init__(self, packed: bytes, promised: Future[bytes] | None) -> None:
        self._packed = packed
        self._promised = promised
        self._png = b""

    def __call__(self) -> bytes:
        if not self._png and self._promised is not None:
            with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError, CancelledError):
                self._png = self._promised.result()
        if not self._png:
            self._png = _drawing()(pickle.loads(self._packed))
        self._packed = b""
        return self._png


class _Helper:
    """A process that draws. One thread talks to it, so that a full pipe never holds up the caller."""

    def __init__(self) -> None:
        self._process = processes.start(__name__)
        self._courier = ThreadPoolExecutor(max_workers=1)

    def submit(self, packed: bytes) -> Future[bytes]:
        return self._courier.submit(self._exchange, packed)

    def _exchange(self, packed: bytes) -> bytes:
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        self._process.stdin.write(packed)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def close(self) -> None:
        self._process.kill()
        self._courier.shutdown(cancel_futures=True)
        with suppress(OSError), self._process:  # Leaving closes the pipes and reaps the process.
            pass


def serve() -> None:
    """The helper's loop: a pickled chart in, a pickled PNG out, until the input ends."""
    draw = _drawing()
    with suppress(EOFError):
        while True:
            pickle.dump(draw(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
            sys.stdout.buffer.flush()


@cache
def _drawing() -> Callable[[Chart], bytes]:
    from reportgen.figures.drawing import draw

    return draw


def _packed(chart: Chart) -> bytes:
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer)
    pickler.fast = True  # No memo: equal charts give equal bytes, whichever objects they share.
    pickler.dump(chart)
    return buffer.getvalue()

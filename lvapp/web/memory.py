"""A worker's memory: when it is swept, and that large uploads do not swell it for good."""

import ctypes
import gc
import platform
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

LARGE = 2**20
"""Bytes."""
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # from glibc's malloc.h

_large = threading.Lock()


def tune_memory() -> None:
    gc.set_threshold(20_000)  # a picture makes thousands of objects, and few cycles of them
    # Left alone, glibc learns to keep the largest block that it has seen, for each thread.
    if platform.libc_ver()[0] == "glibc":
        for setting in ((_MMAP_THRESHOLD, LARGE), (_TRIM_THRESHOLD, 8 * LARGE), (_ARENA_MAX, 1)):
            ctypes.CDLL(None).mallopt(*setting)


@contextmanager
def room_for(body: bytes) -> Iterator[None]:
    """Large bodies are taken apart one at a time, as that makes several copies."""
    with _large if len(body) > LARGE else nullcontext():
        yield

"""Garbage collector and malloc settings, for when the window is the whole program."""

import ctypes
import gc
import platform
import threading
import time

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_TRIM_SECONDS = 3
_owns_process = threading.Event()


def before_loading() -> None:
    # Loading makes half a million lasting objects. Walking them slows the start, and later stalls a frame.
    gc.disable()
    _owns_process.set()
    if platform.libc_ver()[0] == "glibc":
        # It would keep every freed flock and video frame: a gigabyte, in one heap for each thread.
        libc = ctypes.CDLL(None)
        libc.mallopt(_M_ARENA_MAX, 1)
        # Between two trims, though, each frame reuses the last one's memory: fresh pages are dear.
        libc.mallopt(_M_MMAP_THRESHOLD, 32 * 2**20)
        libc.mallopt(_M_TRIM_THRESHOLD, 256 * 2**20)
        threading.Thread(target=_trim_heap_forever, args=(libc,), name="trim", daemon=True).start()


def after_loading() -> None:
    gc.freeze()
    gc.enable()


def after_warming_up() -> None:
    """Libraries and kernels that came later would make each full collection last a tenth of a second."""
    if _owns_process.is_set():
        gc.freeze()


def _trim_heap_forever(libc: ctypes.CDLL) -> None:
    while True:
        time.sleep(_TRIM_SECONDS)
        libc.malloc_trim(0)

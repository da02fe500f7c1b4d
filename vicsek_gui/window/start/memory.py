"""Settings for a process that is all ours, and may run for a whole day."""

import ctypes
import gc
import platform
import threading
import time

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_TRIM_SECONDS = 3
_ours = threading.Event()


def before_loading() -> None:
    # Loading makes half a million lasting objects. Walking them slows the start, and later stalls a frame.
    gc.disable()
    _ours.set()
    if platform.libc_ver()[0] == "glibc":
        # It would keep every freed flock and video frame: a gigabyte, in one heap for each thread.
        libc = ctypes.CDLL(None)
        libc.mallopt(_M_ARENA_MAX, 1)
        # Between two trims, though, each frame reuses the last one's memory: fresh pages are dear.
        libc.mallopt(_M_MMAP_THRESHOLD, 32 * 2**20)
        libc.mallopt(_M_TRIM_THRESHOLD, 256 * 2**20)
        threading.Thread(target=_give_back_free_memory, args=(libc,), name="trim", daemon=True).start()


def after_loading() -> None:
    gc.freeze()
    gc.enable()


def after_warming_up() -> None:
    """Libraries and kernels that came later would make each full collection last a tenth of a second."""
    if _ours.is_set():
        gc.freeze()


def _give_back_free_memory(libc: ctypes.CDLL) -> None:
    while True:
        time.sleep(_TRIM_SECONDS)
        libc.malloc_trim(0)

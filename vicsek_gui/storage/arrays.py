"""Named arrays as the bytes of an .npz file, which holds numbers and can run nothing."""

import io
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

MOST_BYTES = 1_000_000_000


def packed(arrays: Mapping[str, Any], small: bool = False) -> bytes:
    file = io.BytesIO()
    (np.savez_compressed if small else np.savez)(file, **arrays)
    return file.getvalue()


def unpacked(data: bytes) -> dict[str, NDArray[Any]]:
    """The arrays in the bytes of an .npz file. Any damage raises ValueError: each has a checksum."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_BYTES or archive.testzip():
                raise ValueError
        with np.load(io.BytesIO(data), allow_pickle=False) as file:
            return dict(file)
    except Exception:  # Damage can show in zipfile, in zlib or in NumPy's parser of headers.
        raise ValueError("the arrays are damaged") from None

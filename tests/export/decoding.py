"""Reading videos back as a player would."""

import av
import numpy as np


def frames_of(path):
    """Each frame's RGB. Like a player, it takes the colour matrix from the file's tags."""
    with av.open(f"file:{path}") as file:
        stream = file.streams.video[0]
        matrix = "itu709" if stream.codec_context.colorspace == 1 else "itu601"
        return [
            f.to_ndarray(format="rgb24", src_colorspace=matrix, src_color_range=1, dst_color_range=2).astype(
                np.int16
            )
            for f in file.decode(stream)
        ]


def times_of(path):
    with av.open(str(path)) as file:
        return np.array([frame.time for frame in file.decode(video=0)])


def metadata_of(path):
    with av.open(str(path)) as file:
        return {key.lower(): value for key, value in file.metadata.items()}


def is_fast_start(path):
    data = path.read_bytes()
    return data.index(b"moov") < data.index(b"mdat") and b"mvex" not in data

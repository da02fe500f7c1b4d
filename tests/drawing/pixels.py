"""Flocks placed by hand, and their pictures as arrays."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot


def flock(places, headings=0.0, step=0, neighbours=1, sizes=None, predators=(), **values):
    """The box is 10 wide unless given. `n` sets the arrows' size alone."""
    x, y = np.array(places, np.float32).reshape(-1, 2).T.copy()
    angles = np.broadcast_to(headings, x.shape)
    hx, hy = np.cos(angles).astype(np.float32), np.sin(angles).astype(np.float32)
    mean = complex(hx.mean(), hy.mean())
    return Snapshot(
        Parameters(**{"n": len(x), "box": 10} | values),
        *(1, step, abs(mean), float(np.angle(mean))),
        *(np.arange(len(x), dtype=np.uint32), x, y, hx, hy),
        np.broadcast_to(neighbours, x.shape).astype(np.int32),
        None if sizes is None else np.array(sizes, np.float32),
        np.array(predators, float).reshape(-1, 4),
    )


def in_space(places, directions=(1, 0, 0), predators=(), **values):
    """As `flock`, in a cube."""
    x, y, z = np.array(places, np.float32).reshape(-1, 3).T.copy()
    hx, hy, hz = np.broadcast_to(np.float32(directions), (len(x), 3)).T.copy()
    flat = flock(np.column_stack([x, y]), **values)
    cube = flat.parameters.replace(dimensions=3)
    return replace(flat, parameters=cube, z=z, hx=hx, hy=hy, hz=hz, predators=np.reshape(predators, (-1, 6)))


def rgb(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)
    return pixels[..., 2::-1].astype(int)


def picture(scene, width=400, height=400, density=1, keys=False, vector=False):
    image = QImage(round(width * density), round(height * density), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(density)
    image.fill(QColor(scene.theme.canvas))
    with QPainter(image) as painter:
        scene.paint(painter, QRectF(0, 0, width, height), keys=keys, vector=vector)
    return rgb(image)


def ink(pixels, background="#0b0e14"):
    """How far each pixel is from the background, from 0 to 1."""
    return np.abs(pixels - QColor(background).getRgb()[:3]).max(axis=2) / 255


def centre_of(weights):
    rows, columns = np.indices(weights.shape) + 0.5
    return np.array([(columns * weights).sum(), (rows * weights).sum()]) / weights.sum()


def colourful(pixels):
    return np.ptp(np.moveaxis(pixels, 2, 0).copy(), axis=0) > 80  # Along the short last axis it is slow.

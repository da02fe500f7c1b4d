"""Base classes for pyqtgraph plots in the window's style, with no panning or zooming."""

from PySide6.QtGui import QFont, QKeyEvent, QWheelEvent

# isort: split
import pyqtgraph as pg

from vicsek_gui.window.widgets.style import Style

_LEVELS = (-1, 0, 0.5, 1)


class StaticPlot(pg.PlotWidget):
    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.setAcceptDrops(False)  # A dropped file goes on to the window.
        self.view = self.plotItem.vb
        self.view.setMouseEnabled(False, False)
        self.view.setRange(xRange=(0, 1), yRange=(-0.07, 1.07), padding=0)
        self.plotItem.hideButtons()

    def new_line(self) -> pg.PlotCurveItem:
        line = pg.PlotCurveItem(antialias=True)
        self.addItem(line, ignoreBounds=True)
        # Qt is a hundred times slower on one wide line that crosses itself than on its separate pieces.
        line.setSegmentedLineMode("on")
        return line

    def set_style(self, style: Style) -> None:
        theme, face = style.theme, QFont()
        face.setPixelSize(style.em(0.88))
        self.setBackground(theme.window)
        self.view.setBackgroundColor(theme.canvas)
        self.plotItem.layout.setContentsMargins(0, style.em(0.4), style.em(0.6), 0)
        for side in ("left", "bottom"):
            axis = self.plotItem.getAxis(side)
            axis.setPen(theme.window)
            axis.setTextPen(theme.muted)
            axis.setStyle(tickFont=face, tickLength=0, tickTextOffset=4, hideOverlappingLabels=False)
        self.plotItem.getAxis("left").setWidth(style.em(2.3))
        self.plotItem.getAxis("bottom").setHeight(style.em(1.5))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()


class OrderPlot(StaticPlot):
    """For the order, from 0 to 1."""

    def __init__(self) -> None:
        super().__init__()
        self._label_levels()
        self.view.sigResized.connect(self._label_levels)
        self._levels = [pg.InfiniteLine(level, angle=0) for level in _LEVELS]
        for line in self._levels:
            self.addItem(line, ignoreBounds=True)

    def set_style(self, style: Style) -> None:
        super().set_style(style)
        for line in self._levels:
            line.setPen(style.theme.line)

    def _label_levels(self) -> None:
        low = self.view.height() < 3 * self.fontMetrics().height()
        labels = [(level, f"{level}".replace("-", "−")) for level in _LEVELS if not (low and level == 0.5)]
        self.plotItem.getAxis("left").setTicks([labels])

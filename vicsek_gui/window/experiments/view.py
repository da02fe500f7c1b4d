"""The Experiments view: choose a sweep, watch it arrive, and send the flock to any of its points."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QToolButton, QWidget

from vicsek_gui.drawing.theme import Theme
from vicsek_gui.experiments.figures.report import save_figure
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.shipped import experiments
from vicsek_gui.experiments.sweeping import time_left
from vicsek_gui.experiments.tables.points import Tables
from vicsek_gui.experiments.tables.reading import load_sweep
from vicsek_gui.experiments.tables.saving import save_sweep
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.storage.spreadsheets.writing import FILTERS
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.experiments.form import SweepForm, narrow_choice
from vicsek_gui.window.experiments.results import ResultsPane
from vicsek_gui.window.experiments.sweep_work import SweepWork
from vicsek_gui.window.jobs import BackgroundJob, JobList, Outcome
from vicsek_gui.window.widgets.basic import (
    check_box,
    column,
    keyboard_focus_only,
    label,
    named,
    push_button,
    row,
    with_role,
)

_POLL_MILLISECONDS = 100
_MIN_CHART_HEIGHT = 170
"""Points. If the chart is lower than this when a sweep begins to arrive, the set-up folds away."""
_MIN_HEIGHT_FOR_BOTH = 410
"""Points. In a lower pane, the chart and the set-up take turns."""
_EXTEND = ""
"""The entry of the list of experiments for the sweep that was opened."""


class ExperimentsView(QWidget):
    pointChosen = Signal(Parameters)
    error = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._live = (Parameters(), 1)
        self._job: BackgroundJob | None = None
        self._work: SweepWork
        # Serial: a cancelled sweep may still be writing the same journal, and Matplotlib is not thread-safe.
        self._sweep_jobs, self._file_jobs = JobList(serial=True), JobList(serial=True)
        self._first_measure = "order"
        self._shown: Tables | None = None
        self._opened: Tables | None = None
        """The sweep that the form extends."""
        self._further_axes: dict[str, Any] = {}
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

        self.experiment = narrow_choice("experiment", "Experiment", "Sweep the live flock, or a classic one.")
        self.experiment.addItem("Sweep the live flock", None)
        for name, experiment in experiments().items():
            self.experiment.addItem(experiment.title, name)
        self.start = push_button("sweep_start", "Start", "A cancelled sweep goes on when started again.")
        with_role(self.start, "primary").setMinimumWidth(84)
        self.set_up = keyboard_focus_only(QToolButton())
        self.set_up.setText("Set-up")
        self.set_up.setCheckable(True)
        self.set_up.setChecked(True)
        named(self.set_up, "sweep_set_up", "Set-up", "Fold the set-up away to give the chart room.")
        self.set_up.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self.about = label(role="muted", wrap=True)
        self.full = check_box("sweep_full", "Full length", "Longer runs, which can take an hour.")
        self.form = SweepForm()
        self.results = ResultsPane()
        self.progress = named(QProgressBar(textVisible=False), "sweep_progress", "Progress of the sweep")
        self.progress.setFixedHeight(4)
        policy = self.progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(policy)
        self.status = label(wrap=True)
        self.open_button = push_button("sweep_open", "Open…", "Open a saved sweep's table.")
        self.save_button = push_button("sweep_save", "Save…", "Save the sweep's tables as CSV or .xlsx.")
        self.figure_button = push_button("sweep_figure", "Figure…", "Save this chart as PNG, SVG or PDF.")
        self._lay_out()

        self.experiment.currentIndexChanged.connect(self._refresh)
        self.experiment.activated.connect(lambda: self.set_up.setChecked(True))
        self.set_up.toggled.connect(self._refresh)
        self.start.clicked.connect(self._start_or_cancel)
        self.form.submitted.connect(self._start)
        self.results.plot.chosen.connect(self._emit_point)
        self.open_button.clicked.connect(self._ask_to_open)
        self.save_button.clicked.connect(self._ask_to_save)
        self.figure_button.clicked.connect(self._ask_for_figure)
        self._refresh()

    @property
    def running(self) -> bool:
        return self._job is not None

    def set_live(self, parameters: Parameters, seed: int, order: float) -> None:
        before, self._live = self._live[0], (parameters, seed)
        self.form.set_user_specs(parameters.rules.specs)
        self.form.measures.offer(parameters)
        # The rules may arrive after the table. Only then has the form a place for their parameters.
        arrived = parameters.rules.specs.keys() - before.rules.specs.keys()
        if self._opened and not self.running and arrived & self._further_axes.keys():
            self._offer_to_extend(self._opened)
        self.results.set_live(parameters, order)

    def set_theme(self, theme: Theme) -> None:
        self.results.set_theme(theme)

    def start_shipped(self, name: str) -> None:
        """Run an experiment at its quick length, in place of any sweep that is under way."""
        self._end_sweep()
        self.experiment.setCurrentIndex(self.experiment.findData(name))
        self.full.setChecked(False)
        self._start()

    def open_file(self, path: str | Path) -> None:
        """Load a saved sweep in the background. A file that cannot be opened changes nothing."""
        notes: list[str] = []
        self._in_background(
            lambda: load_sweep(Path(path), notes.append).precomputed(), partial(self._show_opened, notes)
        )

    def shutdown(self) -> None:
        self._end_sweep()
        self._sweep_jobs.finish_all()
        self._file_jobs.finish_all()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def _lay_out(self) -> None:
        top = row(self.experiment, self.set_up, self.start)
        about = row(self.about, self.full)
        about.setStretchFactor(self.about, 1)
        bottom = row(self.status, self.open_button, self.save_button, self.figure_button)
        layout = column(top, about, self.form, self.progress, self.results, None, bottom, spacing=4, margin=8)
        for box, widest in ((top, self.experiment), (bottom, self.status), (layout, self.results)):
            box.setStretchFactor(widest, 1000)
        self.setLayout(layout)
        # A fixed minimum keeps long texts from pushing the window's other parts about.
        self.setMinimumSize(400, 300)
        self.status.setMinimumWidth(1)

    def _refresh(self) -> None:
        name = self.experiment.currentData()
        self.about.setText(experiments()[name].description if name else "")
        for widget, wanted in ((self.about, name), (self.full, name), (self.form, not name)):
            widget.setVisible(bool(wanted) and self.set_up.isChecked())
        self.results.setHidden(self.set_up.isChecked() and self.height() < _MIN_HEIGHT_FOR_BOTH)
        for control in (self.experiment, self.full, self.form):
            control.setEnabled(not self.running)
        self.start.setText("Cancel" if self.running else "Start")
        self.start.setAccessibleName(self.start.text())
        self.progress.setVisible(self.running)
        newest = self.results.newest
        self.save_button.setEnabled(newest is not None and newest.plan is not None)
        self.figure_button.setEnabled(newest is not None)

    def _start_or_cancel(self) -> None:
        if self._job:
            self._job.cancel()
        else:
            self._start()

    def _start(self) -> None:
        name, full = self.experiment.currentData(), self.full.isChecked()
        earlier = self._opened if name == _EXTEND else None
        try:
            make_plan = partial(experiments()[name].plan, full) if name else self._planner(earlier)
        except ValueError as error:
            self.error.emit(str(error))
            return
        if name:
            self.results.clear()
        self.progress.reset()
        self.status.setText("Preparing…")
        self._work = SweepWork(make_plan, earlier)
        job = BackgroundJob(self._work.run, "There is not enough memory for this sweep. Try fewer birds.")
        self._job = self._sweep_jobs.start(job, self._sweep_ended)
        self._shown = None
        self._first_measure = experiments()[name].measure if name else "order"
        if self.focusWidget() in self.form.findChildren(QWidget):  # The form is about to be disabled.
            self.start.setFocus()
        self._refresh()
        self._timer.start()

    def _planner(self, earlier: Tables | None) -> Callable[[], Plan]:
        plan = earlier.plan if earlier else None
        parameters, seed = (plan.parameters, plan.seed) if plan else self._live
        live = self._live[0].rules
        if plan and live and plan.rule_names == [rule.name for rule in live]:
            parameters = parameters.replace(rules=live)  # A journal has only their names.
        return self.form.planner(parameters, seed, self._further_axes if earlier else {})

    def _end_sweep(self) -> None:
        if self._job:
            self._job.cancel()
        self._job = None
        self._timer.stop()

    def _poll(self) -> None:
        if not (job := self._job):
            return
        work, result = self._work, self._work.result
        if result is not None and result is not self._shown:
            if self._shown is None:
                self.results.add(result, self._first_measure, self._opened if work.earlier else None)
                if self.results.isHidden() or self.results.plot.height() < _MIN_CHART_HEIGHT:
                    self.set_up.setChecked(False)
            else:
                self.results.update_newest(result)
            self._shown = result
        if work.notes:
            self.error.emit(" ".join(work.notes))
            work.notes = []
        self.progress.setMaximum(max(1, job.total))
        self.progress.setValue(job.done)
        if work.checking:
            self.status.setText("Checking the earlier runs…")
        elif job.total:
            self.status.setText(", ".join(filter(None, (_runs_done(job), time_left(work.seconds_left)))))
        self._refresh()

    def _sweep_ended(self, job: BackgroundJob) -> None:
        if job is not self._job:
            return
        self._poll()
        self._end_sweep()
        complete = job.done == job.total
        status = f"Finished: {job.total:,} runs" if complete else f"Stopped at {_runs_done(job)}"
        self.status.setText(status if job.total else "")
        if complete and self._work.earlier and self._work.result:
            self._opened = self._work.result
        if job.outcome.failed:
            self.error.emit(job.outcome.message)
        self._refresh()

    def _emit_point(self, result: Tables, row: int) -> None:
        try:
            self.pointChosen.emit(result.flock_at(row, self._live[0]))
        except ValueError as error:
            self.error.emit(str(error))

    def _in_background(self, work: Callable[[], Any], then: Callable[[Any], None]) -> None:
        """Large tables and Matplotlib take seconds, which the window must not wait for."""

        def report(job: BackgroundJob) -> None:
            try:
                self.error.emit(job.outcome.message) if job.outcome.failed else then(job.outcome.value)
            except ValueError as error:
                self.error.emit(str(error))

        job = BackgroundJob(
            lambda _: Outcome("", value=work()), "There is not enough memory for this sweep's file."
        )
        self._file_jobs.start(job, report)

    def _offer_to_extend(self, result: Tables) -> None:
        self._opened, self._further_axes = result, self.form.fill(result)
        if self.experiment.itemData(1) != _EXTEND:
            self.experiment.insertItem(1, "", _EXTEND)
        also = f", with its {', '.join(self._further_axes)} as saved" if self._further_axes else ""
        self.experiment.setItemText(1, f"Extend {result.source or 'the opened sweep'}{also}")

    def _show_opened(self, notes: list[str], result: Tables) -> None:
        self._end_sweep()
        self._offer_to_extend(result)
        self.experiment.setCurrentIndex(1)
        self.set_up.setChecked(self.height() >= _MIN_HEIGHT_FOR_BOTH)
        if notes:
            self.error.emit(" ".join(notes))
        self.results.add(result, "order")
        alone = "" if result.plan else " (the table alone)"
        self._show_file_status("Opened", result.source or "the sweep", alone)
        self._refresh()

    def _show_file_status(self, verb: str, name: str, ending: str = "") -> None:
        """A file's name cannot wrap, so a long one is shortened."""
        name = self.status.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, self.status.width())
        self.status.setText(f"{verb} {name}{ending}")

    def _ask_to_open(self) -> None:
        if path := dialogs.ask_open_path(self, "Open a sweep", "Sweeps (*.csv *.xlsx *.tsv *.txt *.journal)"):
            self.open_file(path)

    def _ask_to_save(self) -> None:
        result = self.results.newest
        if result and (path := dialogs.ask_save_path(self, "Save the sweep", "sweep.csv", FILTERS)):
            self._in_background(
                partial(save_sweep, result, path), lambda _: self._show_file_status("Saved", path.name)
            )

    def _ask_for_figure(self) -> None:
        shown, filters = self.results.shown(), "PNG (*.png);;SVG (*.svg);;PDF (*.pdf)"
        if path := dialogs.ask_save_path(self, "Save a figure", "sweep.png", filters):
            panel = self.results.kind.currentData(), self.results.measure.currentData()
            self._show_file_status("Drawing", path.name, "…")
            self._in_background(
                partial(save_figure, shown, path, True, panel),
                lambda _: self._show_file_status("Saved", path.name),
            )


def _runs_done(job: BackgroundJob) -> str:
    return f"{job.done:,} of {job.total:,} runs"

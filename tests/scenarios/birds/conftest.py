import pytest

from vicsek_gui import Parameters
from vicsek_gui.scenarios.birds.placing import with_birds
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario


@pytest.fixture
def start(tmp_path):
    """Gives the flock that a text or a file starts, and keeps the notes in `start.notes`."""

    def read(source, frame=None, columns=None, name="birds.csv", **settings):
        if isinstance(source, str):
            text, source = source, tmp_path / name
            source.write_text(text, "utf-8")
        notes = []
        base = Scenario(Parameters(box=10), step=50).overridden(settings)
        read.scenario = with_birds(base, source, notes.append, frame, settings, columns or {})
        read.notes = " ".join(notes)
        return Run(read.scenario).simulation

    return read

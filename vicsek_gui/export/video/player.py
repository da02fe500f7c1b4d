"""One flock of a film: it plays its run, and gives its scene at any moment, also between two steps."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.drawing.camera import Anchor, Camera, middle_bird
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.export.data.replay import replay_to
from vicsek_gui.export.snapshots import snapshots_in
from vicsek_gui.export.video.settings import steps_per_frame
from vicsek_gui.export.video.slow_motion import interpolated
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.runtime.progress import no_progress
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.easing import eased_chase
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.storyboard import Shot


class FlockPlayer:
    """Plays one side of a shot, forward only. ExportCancelled if `stop` is set."""

    run: Run
    _scene: Scene
    """At the last whole step that was reached."""

    def __init__(
        self, shot: Shot, side: int, stop: Stop | None, previous: "FlockPlayer | None" = None
    ) -> None:
        """`previous` played the shot before. A glide takes its flock, trails and camera over."""
        self._shot, self._side, self._stop = shot, side, stop
        start, look = shot.looks
        self._take = snapshots_in(look)
        self._next: Snapshot | None = None
        """The flock one step after the scene's, if the run has got there."""
        self._bird: int | None = None
        """The bird whose rule is drawn."""
        if previous and shot.before:
            previous.scene_at(previous._shot.seconds)
            self.run, self._scene = previous.run.continued_as(shot.scenarios[side]), previous._scene
            if (previous._side, start.colour) == (side, look.colour):  # Clusters keep their colours.
                self._take = previous._take
            if shot.page.follow_bird and start.bird == look.bird:
                self._bird = previous._bird
            elif previous._bird is not None:
                self._scene = replace(self._scene, camera=Camera())
            self._scene = self._scene.with_snapshot(self._take(self.run.simulation))
        else:
            self.run, self._scene = Run(shot.scenarios[side], budget=0), Scene(look=start)
            self.run.restore_nearest(max(shot.first_step - look.trails * self._stride(0), 0))
            self._play_to(shot.first_step, 0)
        self._origin, self._origin_step = self._scene.anchor, shot.first_step
        """Where the camera of the page before would be by now."""
        self._offset: NDArray[np.float64] | None = None
        """From there to this page's own aim, in box sides."""
        self._first_offset: NDArray[np.float64] | None = None
        self._scene = replace(self._scene, look=look).with_snapshot(self._snapshot)
        self._pans = (start.centre, start.bird, start.follow) != (look.centre, look.bird, look.follow)
        self._panned(self._scene, 0)

    def scene_at(self, t: float) -> Scene:
        shot = self._shot
        step = shot.step_at(t)
        self._play_to(math.floor(step), t)
        if shot.page.follow_bird:  # The diagram is of a whole step.
            self._explain()
        scene = replace(self._scene, look=shot.look_at(t))
        if step % 1 and not shot.page.follow_bird:
            self._next = self._next or self._snapshot_at(math.ceil(step))
            scene = scene.with_snapshot(interpolated(self._snapshot, self._next, step % 1))
        return self._panned(scene, t)

    @property
    def _snapshot(self) -> Snapshot:
        assert self._scene.snapshot
        return self._scene.snapshot

    def _stride(self, t: float) -> int:
        """Trails and a following camera are updated as often as in the window, whatever the frame rate."""
        return steps_per_frame(self._shot.pace_at(t))

    def _play_to(self, last: int, t: float) -> None:
        stride = self._stride(t)
        now = self._scene.snapshot.step if self._scene.snapshot else -math.inf
        first = max(last - stride * self._scene.look.trails, self.run.step)
        for step in range(last, first - 1, -stride)[::-1]:
            if step > now:
                ready = self._next if self._next and self._next.step == step else None
                self._scene, self._next = self._scene.with_snapshot(ready or self._snapshot_at(step)), None

    def _snapshot_at(self, step: int) -> Snapshot:
        replay_to(self.run, step, step, no_progress, self._stop)
        return self._take(self.run.simulation)

    def _explain(self) -> None:
        first_time, simulation = self._bird is None, self.run.simulation
        if self._bird is None:
            chosen = self._scene.look.bird
            self._bird = middle_bird(self._snapshot) if chosen is None else chosen
        explanation = simulation.explain(self._bird) if self._bird < simulation.parameters.n else None
        if first_time and explanation and self._scene.look.zoom == 1:
            self._scene = self._scene.zoomed_to(explanation)
        self._scene = self._scene.with_explanation(explanation)

    def _panned(self, scene: Scene, t: float) -> Scene:
        """The scene with its camera on the way from the last page's aim, and a ring on the bird aimed at."""
        (start, target), pan = self._shot.looks, self._shot.pan_at(t) if self._pans else 1.0
        if not self._shot.page.follow_bird:
            bird = start.bird if target.bird is None else target.bird
            scene = replace(
                scene,
                explanation=None,
                highlighted=bird,
                highlight_opacity=1 - pan if target.bird is None else pan,
            )
        if not self._pans:
            return scene
        assert scene.snapshot
        steps = scene.snapshot.step - self._origin_step
        self._origin, self._origin_step = self._origin.next(start, scene.snapshot, steps), scene.snapshot.step
        origin, aim = (np.array([each.x, each.y, each.z]) for each in (self._origin, scene.anchor))
        offset = aim - origin
        if scene.snapshot.parameters.boundary == "periodic":  # The short way at first, and then no jumps.
            offset -= np.rint(offset if self._offset is None else offset - self._offset)
        self._offset = offset
        if self._first_offset is None:
            self._first_offset = offset
        drift = (offset - self._first_offset) * eased_chase(target, t / self._shot.seconds)
        x, y, z = (origin + drift + pan * (offset - drift)).tolist()
        return replace(scene, anchor=Anchor(x, y, scene.anchor.spread, z))

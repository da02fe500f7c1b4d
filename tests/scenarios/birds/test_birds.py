"""Starting from data: tables as people have them, tracks and trajectories."""

from pathlib import Path

import gsd.hoomd
import numpy as np
import pandas as pd
import pytest

from vicsek_gui import Parameters, Simulation, load
from vicsek_gui.export.data.trajectories import export_trajectory
from vicsek_gui.scenarios.files.reading import load_scenario, parse_scenario
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario

SAMPLES = Path(__file__).parents[2] / "samples"
PLACES, HEADINGS = np.array([[1.5, 2.25], [3, 4.125], [0.5, 9]]), np.array([0, np.pi / 2, -np.pi / 4])
TRACKS = "frame,id,x,y\n0,b,5,5\n0,a,1,1\n1,a,2,1\n1,b,5,4\n2,b,4,4\n2,a,2,2\n"


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("x,y,heading\n1.5,2.25,0\n3,4.125,1.5707963\n0.5,9,-0.7853982", ""),
        ("Starlings, x and y\n\n;Theta;Y;X\n0;0;2,25;1,5\n1;1,5707963;4,125;3\n2;-0,7853982;9;0,5", ""),
        ("X (m)\tY (m)\tAngle [deg]\n1.5\t2.25\t0\n3\t4.125\t90\n0.5\t9\t-45", ""),
        ("pos_x|pos_y|heading\n1.5|2.25|0°\n3|4.125|pi/2\n0.5|9|-45°", ""),
        ("# x y v_x v_y\n 1.5  2.25 2 0\n 3.0e+00 4.125 0 0.1\n 0.5 9 3 -3", ""),
        ('"x" "y" "u" "v"\n"1" 1.5 2.25 1 0\n"2" 3 4.125 0 1\n"3" 0.5 9 1 -1', ""),
        ("id,x,y,z,vx,vy,vz\n10,0.5,9,0,1,-1,0\n2,3,4.125,0,0,1,0\n1,1.5,2.25,0,1,0,0", ""),
        ("x,y,angle\n1.5,2.25,0\n3,4.125,90\n0.5,9,315", "315 in row 4, which is over 2π, so the column is"),
        ("x;y;angle_deg\n1,500;2,250;0\n3,000;4,125;90\n0,500;9,000;-45", ""),
        ("x,y,theta\n(m),(m),(deg)\n1.5,2.25,0\n3,4.125,90\n0.5,9,-45", "no bird in row 2"),
        ("x,y,theta\nm,m,deg\n1.5,2.25,0\n3,4.125,90\n0.5,9,-45", "no bird in row 2"),
        ("t,x,y,theta\ns,micron,micron,deg\n0,1.5,2.25,0\n0,3,4.125,90\n0,0.5,9,-45", "no bird in row 2"),
        ("frame,x,y,theta\n,,,deg\n0,1.5,2.25,0\n0,3,4.125,90\n0,0.5,9,-45", "no bird in row 2"),
        ("frame,x,y,θ°\n-,-,-,-\n0,1.5,2.25,0\n0,3,4.125,90\n0,0.5,9,-45", "no bird in row 2"),
        ("bird,x,y,θ°\n1,1.5,2.25,0\n2,3,4.125,90\n3,0.5,9,-45\nMean,1.7,5.1,15", "no bird in row 5"),
        ("x,y,angle_deg\n-3.5,-2.75,0\n-2,-0.875,90\n-4.5,4,-45", "rows 2, 3, 4, so the origin is taken"),
    ],
)
def test_a_table_is_read_as_it_was_meant(start, text, note):
    flock = start(text)
    assert (flock.parameters.n, flock.parameters.box, start.scenario.step) == (3, 10, 0)
    assert flock.positions == pytest.approx(PLACES, abs=1e-6)
    assert flock.headings == pytest.approx(HEADINGS, abs=1e-6)
    assert note in start.notes and bool(note) == bool(start.notes)


def test_a_workbook_gives_the_bits_that_python_gives(start, tmp_path):
    table = pd.DataFrame({"Heading": HEADINGS, "x": PLACES[:, 0], "y": PLACES[:, 1]})
    table.to_excel(tmp_path / "a.xlsx", startrow=2)
    by_hand = Simulation(Parameters(n=3, box=10), positions=PLACES, headings=HEADINGS)
    assert start(tmp_path / "a.xlsx").fingerprint == by_hand.fingerprint


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2,0\n3,4,1", "not clear which columns are x and y. Its columns are 1, 2, 3. .* --columns"),
        ("x,y\n", "no birds"),
        ("x,y\n1,2\n3,", "y is missing in row 3"),
        ("x,y\n1,2\nNaN,4", "x is missing in row 3"),
        ("x,y\n1,2\nfar,4", "row 3: x must be a number"),
        ("x,y\n1,5,2,25", "row 2: 4 values stand under 2 headings. If commas"),
        ("x,y,heading\n1,2,7.5", "7.5 in row 2, which is over 2π. Call the column"),
        ("x,y,heading (gon)\n1,2,3", "neither rad nor deg"),
        ("x,y,heading,theta\n1,2,3,4", "Both 'heading' and 'theta'"),
        ("x,y,vx\n1,2,3", "not its partner"),
        ("x (m),y (cm)\n1,2", "different units"),
        ("id,x,y\n7,1,2\n7,3,4", "rows 2 and 3 both have id = '7'"),
        ("frame,x,y\n0,1,2\n,3,4", "frame is missing in row 3"),
    ],
)
def test_what_is_in_doubt_is_refused_by_its_row(start, text, cause):
    with pytest.raises(ValueError, match=cause):
        start(text)


def test_what_is_made_up_is_noted(start):
    assert start("x,y,heading\n1,2,1\n3,4,").headings[0] == pytest.approx(1)
    assert "no heading or movement for row 3" in start.notes
    assert start("x;y\n1,125;2,250").positions[0] == pytest.approx([1.125, 2.25])
    assert "decimal mark" in start.notes and "head at random" in start.notes
    start("x,y,heading\n1,2,0\n5,5.5,0", obstacles=[[5, 5, 1]])
    assert "obstacle covers row 3" in start.notes


def test_places_outside_the_box(start):
    text = "x,y,heading\n1,2,0\n12,3,0"
    assert (
        start(text).positions[1] == pytest.approx([12, 3]) and "row 3, so it is made 13 × 13" in start.notes
    )
    assert start(text, box=10).positions[1] == pytest.approx([2, 3]) and "wrapped" in start.notes
    assert start(text, boundary="open").positions[1] == pytest.approx([12, 3]) and not start.notes
    far = start("x,y,heading\n500001,-70,0\n500003,-74,0")
    assert far.positions == pytest.approx(np.array([[4, 7], [6, 3]])) and "to its middle" in start.notes
    with pytest.raises(ValueError, match="does not hold row 3"):
        start(text, box=10, boundary="walls")
    with pytest.raises(ValueError, match="It has 2 birds"):
        start(text, n=5)


@pytest.mark.parametrize(
    ("frame", "places", "degrees"),
    [(None, [[2, 2], [4, 4]], [90, 180]), (1, [[2, 1], [5, 4]], [0, -90]), (0, [[1, 1], [5, 5]], [0, -90])],
)
def test_tracks_give_headings_from_two_frames(start, frame, places, degrees):
    flock = start(TRACKS, frame)
    assert flock.positions == pytest.approx(np.array(places))
    assert np.exp(1j * flock.headings) == pytest.approx(np.exp(1j * np.radians(degrees)), abs=1e-6)


def test_tracks_with_gaps_and_edges(start):
    flock = start("t,particle,x,y\n0,1,9.9,5\n0,2,3,3\n0,3,1,1\n1,3,,\n2,1,0.1,5\n2,2,NA,NA\n2,3,1,2")
    assert flock.headings == pytest.approx([0, np.pi / 2])
    assert "no place in row 7" in start.notes and "(row 6) is taken to cross" in start.notes
    with pytest.raises(ValueError, match=r"no frame 3\. That column goes from 0 to 2"):
        start(TRACKS, 3)


@pytest.mark.parametrize(("frame", "step"), [(None, 20), (1, 10)])
def test_a_trajectory_gives_its_birds_and_its_box(start, tmp_path, frame, step):
    source = Scenario(Parameters(n=30, box=3.1, box_height=7, predators=1))
    export_trajectory(source, tmp_path / "a.gsd", 0, 20, every=10)
    (run := Run(source)).seek(step)
    flock = start(tmp_path / "a.gsd", frame)
    assert (flock.parameters.n, flock.parameters.sides) == (30, (3.1, 7)) and "predators" in start.notes
    assert flock.positions == pytest.approx(run.simulation.positions, abs=1e-6)
    assert flock.directions == pytest.approx(run.simulation.directions, abs=1e-6)


def test_a_trajectory_from_elsewhere_or_a_damaged_one(start, tmp_path):
    frame = gsd.hoomd.Frame()
    frame.configuration.box, frame.particles.N = [4, 4, 0, 0, 0, 0], 1
    frame.particles.position, frame.particles.velocity = [[-1, 1, 0]], [[0, -3, 0]]
    with gsd.hoomd.open(str(path := tmp_path / "a.gsd"), "w") as file:
        file.append(frame)
    flock = start(path)
    assert [*flock.positions[0], *flock.headings] == pytest.approx([1, 3, -np.pi / 2])
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(ValueError, match="is damaged"):
        start(path)


def test_such_a_run_is_saved_whole_and_rewound(start):
    first = start(TRACKS, boundary="open").fingerprint
    run = Run(start.scenario)
    run.advance(5)
    run.change(n=6)
    run.advance(5)
    text = scenario_text(run.scenario())
    again = Run(parse_scenario(text))
    again.seek(10)
    assert again.matches_saved
    again.seek(0)
    assert again.simulation.fingerprint == first
    edited = Run(parse_scenario(text.replace("n = 2\n", "n = 4\n", 1))).simulation
    assert edited.positions[:2] == pytest.approx(again.simulation.positions) and len(edited.positions) == 4
    with pytest.raises(ValueError, match=r"\[birds\]: state is damaged"):
        parse_scenario(text.replace("'''\nUE", "'''\nVE"))


def test_a_z_column_or_a_trajectory_in_space_gives_three_dimensions(start, tmp_path):
    text = "x,y,z,vx,vy,vz\n1,2,3,0,3,4\n4,5,6,0,0,-2"
    flock = start(text)
    assert flock.positions == pytest.approx(np.array([[1, 2, 3], [4, 5, 6]])) and not start.notes
    assert flock.directions == pytest.approx(np.array([[0, 0.6, 0.8], [0, 0, -1]]), abs=1e-6)
    export_trajectory(start.scenario.overridden({"box_depth": 20}), tmp_path / "a.gsd", 0, 0)
    again = start(tmp_path / "a.gsd")
    assert again.parameters.sides == (10, 10, 20)
    assert again.directions == pytest.approx(flock.directions, abs=1e-6)
    assert start(text, dimensions=2).positions.shape == (2, 2) and "z is left out" in start.notes
    assert start("x,y,angle\n1,2,0", dimensions=3).positions.shape == (1, 3) and "random" in start.notes


def test_the_first_file_with_given_birds_still_replays():
    (run := Run(load_scenario(SAMPLES / "given-birds.toml"))).seek(30)
    assert run.matches_saved


@pytest.mark.parametrize("name", ["trajectory.gsd", "trajectory-with-images.gsd"])
def test_every_published_trajectory_opens(start, name):
    assert start(SAMPLES / name).positions[:, 0].std() > 0.5
    with gsd.hoomd.open(str(SAMPLES / name)) as frames:
        assert start.scenario.parameters.n == (frames[-1].particles.typeid == 0).sum()


@pytest.mark.parametrize("text", ["x y heading\n2  1\n1 1 0", "Track ID x y speed\n1 2 3 0.1"])
def test_cells_between_spaces_never_slip_under_the_wrong_heading(start, text):
    with pytest.raises(ValueError, match=r"row 2: \d values stand under \d headings"):
        start(text)


def test_load_tells_where_a_table_in_memory_goes():
    with pytest.raises(TypeError, match=r"not a DataFrame.*positions="):
        load(birds=pd.DataFrame({"x": [1], "y": [1]}))


@pytest.mark.parametrize(
    ("base", "text"),
    [
        (None, "x,y,z,heading\n1,1,1,0\n2,2,2,0"),
        ("space", "x,y,z,heading\n1,1,1,0\n2,2,2,0"),
        ("space", "x,y,heading\n1,1,0"),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_noise_in_radians_holds_in_the_dimensions_that_the_birds_have(tmp_path, base, text):
    (tmp_path / "birds.csv").write_text(text)
    p = load(base, birds=tmp_path / "birds.csv", noise="1 rad").parameters
    assert p.noise == Parameters(dimensions=2 + ("z" in text), noise="1 rad").noise


def test_in_the_plane_the_heading_comes_before_a_velocity_with_three_parts(start):
    assert start("x,y,heading,vx,vy,vz\n1,1,3,0,1,0").headings == pytest.approx([3])
    level = "x,y,z,heading,vx,vy,vz\n1,1,0,3,0,0,1"
    assert start(level).headings == pytest.approx([3])
    assert start(level, dimensions=3).directions[0] == pytest.approx([0, 0, 1])


def test_in_open_space_a_trajectory_goes_on_where_it_ended_and_in_the_same_box(start, tmp_path):
    values = {"n": 20, "boundary": "open", "speed": 1, "roost": 0.01}
    run = export_trajectory(Scenario(Parameters(box=10, **values)), tmp_path / "a.gsd", 30, 30)
    flock = start(tmp_path / "a.gsd", **values)
    assert flock.parameters == run.simulation.parameters
    assert flock.positions == pytest.approx(run.simulation.positions, abs=1e-4)
    assert "is not taken" in start.notes

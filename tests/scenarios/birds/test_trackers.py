"""Tables as tracking programs and simulations write them, and saying which column is what."""

import json

import gsd.hoomd
import numpy as np
import pytest
from typer.testing import CliRunner

from vicsek_gui import load
from vicsek_gui.cli import app
from vicsek_gui.scenarios.birds.columns import columns_from
from vicsek_gui.scenarios.birds.placing import is_file_of_birds

EAST_AND_NORTH = np.array([[2, 1, 1, 0], [4, 5, 0, 1]])
"""For each of two birds: its place, and its direction."""
BARE = "7 0 1 1\n9 0 4 4\n7 1 2 1\n9 1 4 5\n"
DEEPLABCUT = """scorer,net,net,net,net,net,net,net,net,net,net,net,net
individuals,a,a,a,a,a,a,b,b,b,b,b,b
bodyparts,head,head,head,tail,tail,tail,head,head,head,tail,tail,tail
coords,x,y,likelihood,x,y,likelihood,x,y,likelihood,x,y,likelihood
0,1,1,0.9,8,8,0.9,4,4,0.9,8,8,0.9
1,2,1,0.9,8,8,0.9,4,5,0.9,8,8,0.9
"""


def dump(step, titles, *atoms, bounds="-5 5\n0 10\n-0.5 0.5"):
    head = f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n{len(atoms)}\nITEM: BOX BOUNDS pp pp pp\n{bounds}"
    return "\n".join([head, f"ITEM: ATOMS {titles}", *atoms, ""])


def state_of(flock):
    return pytest.approx(np.hstack([flock.positions, flock.directions]), abs=1e-6)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("# x,y,z: the place\n# id,x,y,heading,mass\n1,2,1,0,9\n2,4,5,1.5707963,9", ""),
        ("# x,y,z: the place\n# id frame x y\n" + BARE, ""),
        ("# id frame x y\n# x y in metres, by the way\n" + BARE, ""),
        ("PersID Frame X Y\n" + BARE, "PersID is taken for the id"),
        ("Trajectory Frame x y\n" + BARE, "Trajectory is taken for the id"),
        ("id frame center_x center_y\n" + BARE, "'center_x' and 'center_y' are taken for x and y"),
        ("seconds,x1,y1,x2,y2\n0,1,1,4,4\n0.04,2,1,4,5", "each pair like 'x1' and 'y1' for a bird"),
        (',"a,x","a,y","b,x","b,y"\n0,1,1,4,4\n1,2,1,4,5', "Each row is taken for a frame"),
        (DEEPLABCUT, "'a head x' and 'a head y'"),
        ("frame,x,y,frame,particle\n0,1,1,0,0\n0,4,4,0,1\n1,2,1,1,0\n1,4,5,1,1", ""),
        ("id,time,x,y\n1,2024-05-01 23:59:59,1,1\n1,2024-05-02,2,1\n2,2024-05-01,4,4\n2,2024-05-02,4,5", ""),
        (dump(0, "id x y z vx vy mux muy", "2 -1 5 0 3 3 0 1", "1 -3 1 0 3 3 1 0"), ""),
        (
            dump(0, "x y vx vy", "-3 1 1 0", "-1 5 0 1") + dump(9, "x", "1", "2")[:-2],
            "cut short. It is left out",
        ),
        (dump(0, "id xs ys", "1 .1 .1", "2 .4 .4") + dump(50, "id xs ys", "2 .4 .5", "1 .2 .1"), ""),
    ],
)
def test_a_trackers_table_gives_its_birds(start, text, note):
    assert state_of(start(text)) == EAST_AND_NORTH
    assert note in start.notes and bool(note) == bool(start.notes)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (BARE, "id=1,frame=2,x=3,y=4"),
        ("A title\nid image xBody yBody\n" + BARE, "x=xBody, y=ybody, frame=2"),
        ("x;y;a, b;c;d\n0;0;2;1;0\n0;0;4;5;90", "x=a, b,y=c,heading_deg=d"),
        ("1,1,4,4\n2,1,4,5", "x=1,y=2,x=3,y=4"),
        ("id,t,x,y,z\n1,0,1,1,2\n2,0,4,4,3\n1,1,2,1,2\n2,1,4,5,3", "z=none"),
        ("x,y,angle,p,q\n2,1,3,1,0\n4,5,3,0,1", "vx=p,vy=q"),
    ],
)
def test_the_user_says_which_column_is_what(start, text, columns):
    assert state_of(start(text, columns=columns_from(columns))) == EAST_AND_NORTH
    assert not start.notes


@pytest.mark.parametrize(
    ("text", "columns", "cause"),
    [
        ("a,b\n1,2", {}, "Its columns are 1 a, 2 b. .*--columns"),
        ("a,b\n1,2", {"x": "a", "y": "c"}, "no column 'c'. Its columns are 1 a, 2 b"),
        ("a,b\n1,2", {"x": 0, "y": 1}, "no column '0'"),
        ("a,b\n1,2", {"x": 1, "y": "a"}, "'a' is given twice"),
        ("a,b\n1,2", {"speed": 1}, "cannot be 'speed'. It can be x, y"),
        ("a,a,b\n1,2,3", {"x": "a", "y": "b"}, "Several columns are called 'a'"),
        ("a,b,c\n1,2,3", {"x": [1, 2], "y": 3}, "columns for y must be 2, not 1"),
        ("frame,x,y,frame\n0,1,1,5", {}, "Both 'frame' and 'frame'"),
        ("id,x1,y1,x2,y2\n1,1,1,2,2", {}, "not clear which columns"),
        ("lon,lat\n10,500", {}, "no longitude and latitude in degrees in row 2"),
        ("Dear diary", {}, "no rows of numbers"),
        (dump(0, "x y", "1 1", "2 2")[:-4], {}, "begins in line 1 is cut short"),
        (dump(0, "x y", "1 1") + "ITEM: TIMESTEP\n", {}, "begins in line 11 is damaged"),
        (dump(0, "x y", "1 1", bounds="0 9 1\n0 9 0\n0 9 0"), {}, "tilted"),
    ],
)
def test_a_refusal_names_its_cause(start, text, columns, cause):
    with pytest.raises(ValueError, match=cause):
        start(text, columns=columns)


def test_a_height_that_never_changes_is_noted(start):
    flock = start("id,t,x,y,z\n1,0,1,1,1.6\n2,0,4,4,1.8\n1,1,2,1,1.6\n2,1,4,5,1.8")
    assert flock.parameters.dimensions == 3 and "body's height" in start.notes and "z=none" in start.notes


def test_a_track_that_splits_and_spots_with_no_track(start):
    text = "TRACK_ID,x,y,FRAME\n0,1,5,0\n0,1,6,1\n0,1,4,1\nNone,7,7,1\nNone,8,8,1\n0,2,6,2\n0,1,3,2"
    flock = start(text, 1)
    assert len(flock.positions) == 4 and flock.headings[:2] == pytest.approx([np.pi / 2, -np.pi / 2])
    assert "track splits" in start.notes and "no heading or movement for rows 5, 6" in start.notes
    assert start(text).headings == pytest.approx([0, -np.pi / 2])


def test_longitude_and_latitude_become_metres_even_across_the_date_line(start):
    flock = start("id,t,lon,lat\n1,0,179.9998,60\n1,1,179.99995,60\n2,0,-179.99995,59.9\n2,1,-179.99995,60")
    assert flock.positions[1] - flock.positions[0] == pytest.approx([5.56, 0], abs=0.01)
    assert flock.headings == pytest.approx([0, np.pi / 2])


def test_xyz_files_plain_and_extended(start):
    plain = "2\nfirst\nH 1 1 0\nH 4 4 0\n2\n\nH 2 1 0\nH 4 5 0\n"
    assert state_of(start(plain, name="a.xyz")) == EAST_AND_NORTH
    assert start(plain, 0, name="a.xyz").positions == pytest.approx(np.array([[1, 1], [4, 4]]))
    head = '2\nLattice="6 0 0 0 7 0 0 0 8" Properties=species:S:1:pos:R:3:velo:R:3\n'
    flock = start(head + "H 1 2 3 0 0 2\nH 4 5 6 0 0 2\n", name="a.xyz")
    assert flock.parameters.sides == (6, 7, 8) and flock.directions[0] == pytest.approx([0, 0, 1])


@pytest.mark.parametrize(("last_place", "degrees"), [([1, -1.8, 0], 90), ([1.5, 1.9, 0], 0)])
def test_velocities_of_frame_0_are_not_taken_for_a_later_frame(start, tmp_path, last_place, degrees):
    with gsd.hoomd.open(str(path := tmp_path / "a.gsd"), "w") as file:
        for place in ([0, 1.9, 0], [1, 1.9, 0], last_place):
            frame = gsd.hoomd.Frame()
            frame.configuration.box, frame.particles.N = [4, 4, 0, 0, 0, 0], 1
            frame.particles.position, frame.particles.velocity = [place], None if len(file) else [[1, 0, 0]]
            file.append(frame)
    assert start(path).headings == pytest.approx(np.radians([degrees]))
    assert start(path, 0).headings == pytest.approx([0])


def test_every_load_says_what_it_took(tmp_path, capsys):
    (path := tmp_path / "a.txt").write_text(BARE)
    summary = "a.txt: 2 birds from frame 1 (of 0 to 1), in 2 dimensions."
    flock = load(birds=path, columns={"id": 1, "frame": 2, "x": 3, "y": 4})
    assert summary in capsys.readouterr().err
    line = ["run", "--birds", str(path), "--columns", "id=1,frame=2", "--columns", "x=3,y=4"]
    result = CliRunner().invoke(app, [*line, "--steps", "0", "--json"])
    assert summary in result.stderr and json.loads(result.stdout)["fingerprint"] == flock.fingerprint


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (BARE, True),
        ("noise,order,runs\n0.1,0.9,3", False),
        ("n = 5\nobstacles = [[1, 2, 3, 4]]", False),
        ("distance,correlation\n0.5,0.9", False),
        ("flock,size,clusters\nleft,1,9", False),
    ],
)
def test_a_file_of_birds_is_told_from_our_own(tmp_path, text, verdict):
    (path := tmp_path / "a.txt").write_text(text)
    assert is_file_of_birds(path) == verdict

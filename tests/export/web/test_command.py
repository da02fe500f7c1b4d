"""`vicsek web`: what it refuses, and what it notes."""

import pytest

from vicsek_gui.cli import main


@pytest.fixture
def web(capsys, tmp_path):
    def run(*arguments, out="page.html"):
        with pytest.raises(SystemExit) as ended:
            main(["web", *map(str, arguments), "--out", str(tmp_path / out)])
        return ended.value.code, capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nematic"], "cannot carry rules of your own: nematic"),
        (["100k"], "at most 20,000 birds, not n = 100,000"),
        (["flock", "--compare", "n=20001"], "not n = 20,001"),
        (["lesson-noise", "--set", "n=30000"], "page 1: A web page flies at most"),
        (["lesson-noise", "--compare", "n=3"], "--compare is for a scenario"),
        (["--look", "colour=memory:x"], "no memory x to colour by"),
    ],
)
def test_what_a_page_cannot_carry_is_refused_by_name(web, tmp_path, arguments, cause):
    code, message = web(*arguments)
    assert code == 2 and cause in message
    assert not list(tmp_path.iterdir())


def test_it_writes_only_html_and_replaces_nothing_unasked(web, tmp_path):
    (tmp_path / "page.html").write_text("mine")
    assert web()[0] == 2 and (tmp_path / "page.html").read_text() == "mine"
    assert "must end in .html" in web(out="page.toml")[1]
    assert web("--overwrite") == (0, "")


def test_what_is_simplified_gets_a_note(web, tmp_path):
    lesson = tmp_path / "lesson.toml"
    lesson.write_text(
        'format = 2\ntitle = "A"\n[[page]]\nchart = ["clusters"]\nlook = { colour = "cluster" }\nstep = 3\n'
        "timeline = [{ step = 1, set = { n = 30000 } }, { step = 2, set = { n = 30 } }]\n"
    )
    code, notes = web(lesson)
    assert code == 0
    assert "cannot chart clusters" in notes and "by heading" in notes and "Restart will not replay" in notes

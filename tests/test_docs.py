"""The manual's examples run, its links lead somewhere, and its generated tables are up to date."""

import doctest
import importlib
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import vicsek_gui
from vicsek_gui.cli import main
from vicsek_gui.scenarios.files.lesson_reading import load_document

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    return [(language, text) for language, text in found if language in languages]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "sh", "python", "toml")], ids=lambda page: page.name
)
def test_the_examples_run(page, qapp, tmp_path, monkeypatch):
    """Blocks marked `console` are left out: they install things, take long or need a desktop."""
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in blocks(page, "sh", "python", "toml"):
        if language == "python":
            if named := re.match(r"# (\w+\.py)\n", text):
                Path(named[1]).write_text(text, "utf-8")
            exec(text, names)
        elif language == "toml":
            Path("example.toml").write_text(text, "utf-8")
            assert load_document("example.toml").title
        else:
            for program, *arguments in map(shlex.split, text.splitlines()):
                with pytest.raises(SystemExit) as ending:
                    main(arguments)
                assert (program, ending.value.code) == ("vicsek", 0)


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), anchor


def test_nothing_is_left_out_of_the_manual():
    readme, interface = ((ROOT / name).read_text("utf-8") for name in ("README.md", "docs/python.md"))
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name}) |" not in readme] == []
    assert [name for name in dir(vicsek_gui) if not re.search(rf"`{name}\b", interface)] == []
    assert [path.name for path in ROOT.glob("assets/[!.]*") if f"assets/{path.name})" not in manual] == []


def test_the_generated_tables_are_fresh(qapp):
    refresh = runpy.run_path(ROOT / "docs/remake.py")["with_fresh_tables"]
    texts = {page.name: page.read_text("utf-8") for page in PAGES}
    assert "| `noise` η | 0.15 | 0 to 5 |" in texts["model.md"]
    assert [name for name, text in texts.items() if refresh(text) != text] == [], "run docs/remake.py"


@pytest.mark.parametrize(
    ("dimensions", "declared"),
    [
        (2, True),
        pytest.param(3, True, marks=pytest.mark.long),
        pytest.param(2, False, marks=pytest.mark.long),
    ],
)
def test_the_recipe_for_a_new_rule_works(tmp_path, dimensions, declared):
    """Its rule looks further than R. Even one that does not say so must miss no neighbour."""
    model = shutil.copytree(Path(vicsek_gui.__file__).parent, tmp_path / "vicsek_gui") / "model"
    (_, row), (_, rule) = blocks(ROOT / "docs/architecture.md", "py")
    table, step = model / "parameters/table.py", model / "step.py"
    table.write_text(table.read_text("utf-8").replace("# fmt: on", f"{row}    # fmt: on"), "utf-8")
    rule = rule if declared else re.sub(r", reach=.*\)", ")", rule)
    (model / "rules/company.py").write_text(rule, "utf-8")
    added = "from vicsek_gui.model.rules.company import seek_company\nSTEERING += (seek_company,)\nPACING ="
    step.write_text(step.read_text("utf-8").replace("PACING =", added), "utf-8")
    trial = f"""
from vicsek_gui import Parameters, Simulation
p = Parameters(n=600, box={12 if dimensions == 3 else 22}, company=1, dimensions={dimensions})
flocks = [Simulation(p, search=search) for search in ("kdtree", "grid")]
print(len({{(flock.run(20)[-1], flock.fingerprint) for flock in flocks}}) == 1)
print(flocks[1]._compiled._plan.build.bvh != {declared})
print(flocks[0].snapshot().neighbours.mean() > 3 * (1 + p.density * 3.14))
"""
    result = subprocess.run([sys.executable, "-c", trial], cwd=tmp_path, capture_output=True, text=True)
    assert result.stdout.split() == ["True"] * 3, result.stderr


def test_the_examples_in_docstrings_run():
    files = [path for path in ROOT.glob("vicsek_gui/**/*.py") if ">>>" in path.read_text("utf-8")]
    modules = [
        importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts)) for path in files
    ]
    results = [doctest.testmod(module) for module in modules]
    assert results and all(result.attempted and not result.failed for result in results)

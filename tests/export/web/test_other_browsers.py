"""Firefox and WebKit give the desktop's bits too. `pytest --long` runs these, where they are installed."""

import os
import shutil
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from selenium import webdriver
from selenium.webdriver.webkitgtk.service import Service

from tests.export.web.pages import WebPage
from vicsek_gui import Parameters, Simulation
from vicsek_gui.export.web.writing import export_web_page
from vicsek_gui.scenarios.scenario import Scenario

pytestmark = pytest.mark.long
FLOCK = Parameters(n=300, box=9, attraction=0.2, predators=1, gusts=0.1, delay=2)
FLIGHT = """
    await vicsek.pause(); await vicsek.restart(); await vicsek.run(30);
    await vicsek.change({n: 350, dimensions: 3}); await vicsek.run(30);
    return vicsek.fingerprint();"""


@pytest.fixture
def page(tmp_path):
    export_web_page([Scenario(FLOCK)], tmp_path / "page.html")
    return tmp_path / "page.html"


@pytest.fixture
def expected():
    sim = Simulation(FLOCK)
    sim.run(30)
    sim.change(n=350, dimensions=3)
    sim.run(30)
    return sim.fingerprint


def test_firefox_in_an_iframe(page, expected, tmp_path):
    """Debian has no driver for it, so the page round the frame reports back."""
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("needs Firefox")
    answers, answered = [], threading.Event()
    outer = f"""<iframe src="page.html" width=900 height=600></iframe><script>
        onload = () => (async ({{vicsek}}) => {{ {FLIGHT} }})(frames[0])
          .catch(String).then((answer) => fetch(`answer?${{answer}}`));</script>"""

    class Site(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(page.read_bytes() if self.path == "/page.html" else outer.encode())
            if self.path.startswith("/answer?"):
                answers.append(self.path.partition("?")[2])
                answered.set()

    (profile := tmp_path / "profile").mkdir()
    with HTTPServer(("127.0.0.1", 0), Site) as server:
        # The test's server is its proxy too, so that Firefox's own calls home go nowhere else.
        proxy = {"type": 1, "http": '"127.0.0.1"', "ssl": '"127.0.0.1"', "failover_direct": "false"}
        proxy |= {"http_port": server.server_port, "ssl_port": server.server_port, "allow_bypass": "false"}
        (profile / "user.js").write_text(
            "".join(f'user_pref("network.proxy.{k}", {v});\n' for k, v in proxy.items())
        )
        (serving := threading.Thread(target=server.serve_forever)).start()
        command = [program, "--headless", "--profile", profile, f"http://127.0.0.1:{server.server_port}/"]
        with subprocess.Popen(command, env=os.environ | {"HOME": str(tmp_path)}) as firefox:
            answered.wait(120)
            firefox.terminate()
        server.shutdown()
        serving.join()
    assert answers == [expected]


@pytest.mark.filterwarnings("ignore:setting remote_server_addr")  # Selenium warns of its own code.
def test_webkit_from_a_file(page, expected):
    if not ((driver := shutil.which("WebKitWebDriver")) and os.environ.get("DISPLAY")):
        pytest.skip("needs WebKitWebDriver and a display")
    with webdriver.WebKitGTK(webdriver.WebKitGTKOptions(), Service(driver)) as browser:
        shown = WebPage(browser, page)
        assert shown.run(FLIGHT) == expected
        shown["step"].click()
        shown.wait(lambda: shown["steps"].text == "step 61")

"""The built wheel, installed away from the checkout. Its dependencies are this environment's."""

import json
import re
import subprocess
import sys
import zipfile

import requests

from tests.support.documents import ROOT
from tests.support.stack import Service

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]


def test_it_serves_its_pages_and_solves(tmp_path):
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*PIP, "wheel", *offline, "--wheel-dir", tmp_path, ROOT], check=True)
    [wheel], target = tmp_path.glob("*.whl"), tmp_path / "installed"
    shipped = set(zipfile.ZipFile(wheel).namelist())
    files = (path for name in ("templates", "static", "examples", "docs") for path in (ROOT / name).rglob("*.*"))
    assert {f"planner/bundled/{path.relative_to(ROOT)}" for path in files} <= shipped
    assert not [name for name in shipped if name.startswith(("tests", "benchmarks"))]
    subprocess.run([*PIP, "install", *offline, "--target", target, wheel], check=True)

    away = {"PYTHONPATH": str(target)}
    arguments = [
        "solve",
        target / "planner/bundled/examples/valley.json",
        "--solver",
        "ilp",
        "--json",
        "--time-limit",
        "3600",
    ]
    solved = subprocess.run([target / "bin" / "sortie", *arguments], cwd=tmp_path, env=away, capture_output=True)
    assert json.loads(solved.stdout)["score"] == 53

    (target / "planner/bundled/static/which.txt").write_text("the wheel")
    with Service(tmp_path / "log", "up", "--port", 0, "--data-dir", tmp_path / "data", cwd=tmp_path, **away) as site:
        session, link = requests.Session(), re.search(r"http\S+/set-up/\S+", site.output).group()
        session.trust_env = False
        assert session.get(f"{site.url}/static/which.txt").text == "the wheel"  # And not the checkout.
        session.get(link)
        form = {"username": "ada", "team_name": "Away", "password": "correct horse", "password_again": "correct horse"}
        session.post(link, form | {"csrfmiddlewaretoken": session.cookies["sortie_csrf"]})
        seen, waiting = set(), ["/"]
        while waiting:
            answer = session.get(site.url + (path := waiting.pop()))
            assert answer.ok, path
            found = (
                set(re.findall(r'(?:href|src)="(/[^"#?]*)', answer.text))
                if "html" in answer.headers["Content-Type"]
                else set()
            )
            waiting += found - seen
            seen |= found
    assert {"/scenarios/1/edit/", "/static/js/editor/main.js", "/static/leaflet/leaflet.js"} <= seen

"""Records a release for the tests here. Run it with the release's own Python, from the release's checkout:

    .venv/bin/python /path/to/tests/released/record.py COMMIT

It makes one of everything as a user would, and keeps the backup, its rows, every answer, and the public surface.
"""

import json
import os
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(Path.cwd()))

import django  # noqa: E402

from tests.support.documents import document, example, fleet, point, station  # noqa: E402
from tests.support.stack import Rest, command, up  # noqa: E402

APPS = ("api", "teams", "scenarios", "runs", "reviews", "experiments")
EXPORTS = ("briefing", "xlsx", "csv", "json", "geojson", "kml", "gpx", "qgc-plan", "waypoints")
# What REST cannot make, or cannot make wait: a password, an upload under preview, a read-only token, a queued run.
THE_REST = """
from planner.runs.services import submit_run
from planner.scenarios.imports import keep_upload
from solvers import Options
ada, valley = User.objects.get(username="ada"), Scenario.objects.get(example="valley")
ada.set_password("correct horse")
ada.save()
keep_upload(ada, valley, "points", "more.csv", b"x,y\\n1,2")
ApiToken.objects.create(user=ada, name="Dashboard", digest="0" * 64, read_only=True, expires_at="2040-01-01T00:00Z")
submit_run(ada, valley, Options(iterations=20))
"""


def _square(west, south, size):
    return [{"x": west + east * size, "y": south + north * size} for east, north in ((0, 0), (1, 0), (1, 1), (0, 1))]


# The first release allowed these two plans: a hold in a wind above the air speed, and a gap of no width.
GALE = document(
    name="Gale",
    coordinates="wgs84",
    landing="any",
    wind={"speed": 14, "speed_unit": "m/s", "from": 0},
    fleet=fleet(speed=10, speed_unit="m/s"),
    stations=[{"id": "S", "lat": 47, "lon": 8}, {"id": "T", "lat": 46.98, "lon": 8, "forced": "open"}],
    points=[{"id": "A", "lat": 46.99, "lon": 8, "score": 1, "service": 10}],
)
GAP = document(
    name="Gap",
    points=[point("A", 20, 20)],
    zones=[{"id": "N", "polygon": _square(-20, 10, 30)}, {"id": "S", "polygon": _square(10, -20, 30)}],
)
EVERY_KEY = document(
    name="Ünïcode <b>",
    travel_rounding={"mode": "down", "decimals": 1},
    max_active_stations=1,
    stations=[station("S1", 0, 0, name="Yard", capacity=1), station("S2", 9, 9, forced="closed")],
    points=[point("A", 250, 0, 0.25, mandatory=True), point("B", -250, 0, mandatory=True)],
)


def one_of_everything(ada, bo):
    def change(method, path, body):
        ada.session.request(method, f"{ada.url}/api/v1/{path}", json=body).raise_for_status()

    def ended(path, body):
        return ada.finished(ada.post(path, body)["id"])["id"]

    def review(run, *actions):
        for action in actions:
            (ada if action == "submit" else bo).post(f"runs/{run}/reviews/", {"action": action, "reason": "Because."})

    source = example("wind-farm")
    farm = ada.post("scenarios/", source | {"name": "Østersø", "points": source["points"][::4]})["id"]
    library = ada.post("fleets/", {"name": "Library", "fleet": source["fleet"]})["id"]
    change("PATCH", f"scenarios/{farm}/", {"tags": ["north"], "fleet": library})
    first = ended(f"scenarios/{farm}/runs/", {"iterations": 10})
    review(first, "submit", "send_back", "submit", "approve")
    ada.post(f"scenarios/{farm}/points/", source["points"][1])
    approved = ended(f"runs/{first}/replan/", {"iterations": 10, "locked": [1]})
    review(approved, "submit", "approve")
    bo.post(f"runs/{approved}/comments/", {"text": "Mind the crane.", "sortie": 1})
    sortie = ada.get(f"runs/{approved}/plan/")["sorties"][0]
    bo.post(f"runs/{approved}/comments/", {"text": "Two\nlines", "point": sortie["visits"][0]["point"]})

    valley = next(each["id"] for each in ada.get("scenarios/")["results"] if each["name"].startswith("Valley"))
    colony = ended(f"scenarios/{valley}/runs/", {"iterations": 20})
    ended(f"runs/{colony}/prove/", {"time_limit": 60})
    ended(f"scenarios/{valley}/runs/", {"solver": "ilp", "warm_start": True, "time_limit": 60})
    ended(f"scenarios/{valley}/runs/", {"solver": "aco-paper", "iterations": 2, "parameters": {"ants": 3}})
    plan = ada.get(f"runs/{colony}/plan/")
    ended(f"runs/{colony}/require/", {"point": next(e["point"] for e in plan["unvisited"] if e["reason"][:3] == "not")})
    kept = {key: plan["sorties"][0][key] for key in ("uav", "from", "to")}
    ended(
        f"runs/{colony}/edit/",
        {"sorties": [kept | {"to": kept["from"], "points": [plan["sorties"][0]["visits"][0]["point"]]}]},
    )
    sweep = {
        "name": "Sweep",
        "scenarios": [valley],
        "time_limit": 0.3,
        "sweep": {"parameter": "uavs", "values": [1, 2]},
    }
    experiment = ada._answer(
        ada.session.post(f"{ada.url}/api/v1/experiments/", json=sweep, headers={"Idempotency-Key": "k"})
    )
    for each in ada.get(f"runs/?experiment={experiment['id']}")["results"]:
        ada.finished(each["id"])

    for content in (GALE, GAP):
        review(ada.finished(ada.submit(content, iterations=5))["id"], "submit", "approve")
    infeasible = ada.finished(ada.submit(EVERY_KEY, solver="ilp"))
    change("PATCH", f"scenarios/{infeasible['scenario']}/", {"archived": True})
    stopped = ada.run_when(
        ada.submit(document(points=example("strait")["points"][:30]), time_limit=60), lambda run: run["score"]
    )
    ada.post(f"runs/{stopped['id']}/stop/")
    ada.finished(stopped["id"])
    ada.post("invitations/", {"role": "viewer", "note": "For the client"})
    ada.post(f"members/{next(each['id'] for each in ada.get('members/')['results'] if each['role'] != 'admin')}/reset/")


def answers(rest):
    """By address: everything that can be read."""
    paths = ["scenarios/", "runs/", "experiments/", "fleets/", "teams/", "members/", "activity/"]
    for each in rest.get("scenarios/")["results"]:
        parts = ["document/", "revisions/", *(f"revisions/{n}/document/" for n in range(1, each["revision"] + 1))]
        paths += [f"scenarios/{each['id']}/{part}" for part in (*parts, "approved-plan/")]
    for each in rest.get("runs/")["results"]:
        parts = [
            "plan/",
            "input/",
            "progress/",
            "log/",
            "comments/",
            "reviews/",
            *(f"export/{name}/" for name in EXPORTS),
        ]
        paths += [f"runs/{each['id']}/{part}" for part in parts]
    for each in rest.get("experiments/")["results"]:
        paths += [f"experiments/{each['id']}/{part}" for part in ("results/", "table/")]
    found = {path: rest.session.get(f"{rest.url}/api/v1/{path}") for path in paths}
    return {path: answer.content for path, answer in found.items() if answer.ok}


def succeeded(*arguments):
    result = command(*arguments, CELERY_BROKER_URL="memory://")
    assert result.returncode == 0, result.stderr
    return result.stdout


def record(folder):
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        data = "--data-dir", Path(scratch) / "data"
        with up(data[1]) as site:
            token = succeeded("token", "ada", "--role", "admin", *data).strip()
            ada, bo = Rest(site.url, token), Rest(site.url, succeeded("token", "bo", "--role", "reviewer", *data))
            one_of_everything(ada, bo)
            read = answers(ada)
        succeeded("manage", *data, "shell", "-c", THE_REST)
        rows = json.loads(
            succeeded(
                "manage", *data, "dumpdata", "--all", *["api", "teams", "scenarios", "runs", "reviews", "experiments"]
            )
        )
        succeeded("backup", folder / "backup.dump", *data)
    with zipfile.ZipFile(folder / "answers.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("rows", json.dumps(rows))
        archive.writestr("token", token)
        for path, content in read.items():
            archive.writestr(f"api/{path}answer", content)

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from surface import surface

    (folder / "surface.txt").write_text("\n".join(surface()) + "\n")


if __name__ == "__main__":
    record(HERE / sys.argv[1])

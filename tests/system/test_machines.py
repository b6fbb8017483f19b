"""The commands of docker-compose.yml, each in a folder of its own, sharing only PostgreSQL and Redis."""

from contextlib import ExitStack, contextmanager

import psycopg
import requests
import yaml

from tests.support.documents import ROOT, example
from tests.support.stack import PATIENCE, Rest, Service, command, eventually

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def machine(folder, service, *flags, ready, **environment):
    folder.mkdir()
    own = {"TMPDIR": str(folder), "SORTIE_DATA_DIR": str(folder / "unused"), "cwd": folder}
    return Service(folder / "log", *SERVICES[service]["command"][1:], *flags, ready=ready, **own, **environment)


def web_machine(folder, **environment):
    return machine(folder, "web", "--host", "127.0.0.1", "--port", 0, ready="running at", **environment)


@contextmanager
def hung(worker, run_id, database):
    """Frozen at the worst moment: half way through a heartbeat, which has locked the run's row."""
    waiting = "SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
    with ExitStack() as stack:
        with psycopg.connect(database) as obstacle:
            obstacle.execute("SELECT 1 FROM runs_run WHERE id = %s FOR UPDATE", [run_id])
            eventually(lambda: obstacle.execute(waiting).fetchone())
            for process in worker.processes("celery"):
                process.suspend()
                stack.callback(process.resume)
        yield


def test_two_workers_share_the_work_and_one_takes_over_from_the_other(external, tmp_path):
    environment, start_redis = external
    check = SERVICES["worker"]["healthcheck"]["test"][2:]
    assert "/set-up/" in command(*SERVICES["prepare"]["command"][1:], **environment).stdout
    with ExitStack() as stack:
        web = stack.enter_context(web_machine(tmp_path / "web", **environment))
        rest = Rest(web.url, command("token", "bo", **environment).stdout)
        assert (rest.health().status_code, rest.health().json()) == (503, {"database": True, "broker": False})
        early = rest.submit(example("valley"), iterations=20)
        assert command(*check, **environment).returncode == 1

        def worker(name):
            started = machine(tmp_path / name, "worker", "--concurrency", 1, ready="has started", **environment)
            return stack.enter_context(started)

        first = worker("first")
        start_redis()
        assert rest.finished(early)["score"] == 53
        assert (rest.health().ok, command(*check, **environment).returncode) == (True, 0)

        long = rest.submit(example("strait"), time_limit=3600)
        rest.run_when(long, lambda run: run["seconds"] > 1)
        worker("second")
        assert rest.finished(rest.submit(example("valley"), iterations=20))["score"] == 53

        # The first machine hangs, and wakes only once the second has ended its run.
        with hung(first, long, environment["DATABASE_URL"]):
            rest.run_when(long, lambda run: run["attempts"] == 2 and run["status"] == "running")
            rest.post(f"runs/{long}/stop/")
            ended, plan = rest.finished(long), rest.get(f"runs/{long}/plan/")
        assert first.stop() == 0
        assert (rest.get(f"runs/{long}/"), rest.get(f"runs/{long}/plan/")) == (ended, plan)
    assert list(tmp_path.glob("*/unused")) == []


def test_behind_a_tls_proxy(external, tmp_path):
    environment = external[0] | {"SORTIE_URL": "https://sortie.example"}
    assert "https://sortie.example/set-up/" in command("prepare", **environment).stdout
    with web_machine(tmp_path / "web", **environment) as web, requests.Session() as session:
        session.trust_env = False

        def get(path, host="sortie.example", scheme="https"):
            headers = {"Host": host, "X-Forwarded-Proto": scheme}
            return session.get(web.url + path, headers=headers, allow_redirects=False, timeout=PATIENCE)

        page = get("/sign-in/")
        assert (page.status_code, "Secure" in page.headers["Set-Cookie"]) == (200, True)
        assert "Strict-Transport-Security" in page.headers
        assert get("/sign-in/", scheme="http").headers["Location"] == "https://sortie.example/sign-in/"
        assert get("/sign-in/", host="other.example").status_code == 400
        assert get("/healthz", "127.0.0.1", "http").json()["database"]

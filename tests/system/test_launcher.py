import signal
import socket
import stat
from pathlib import Path

import psutil

from tests.support.documents import example
from tests.support.stack import PATIENCE, Rest, command, up


def test_ctrl_c_stops_everything_and_the_data_is_there_next_time(tmp_path):
    data_dir = tmp_path / "data"
    token = command("token", "bo", "--data-dir", data_dir).stdout
    with up(data_dir) as first:
        rest = Rest(first.url, token)
        run_id = rest.submit(example("strait"), time_limit=3600)
        seen = rest.run_when(run_id, lambda run: run["score"])
        assert first.stop(signal.SIGINT) == 0
    assert "Traceback" not in first.output

    with up(data_dir) as second:
        run = Rest(second.url, token).get(f"runs/{run_id}/")
    assert (run["status"], run["message"]) == ("stopped", "It was stopped because Sortie was shutting down.")
    assert run["score"] >= seen["score"]
    assert [stat.S_IMODE(path.stat().st_mode) for path in (data_dir, data_dir / "secret-key")] == [0o700, 0o600]


def test_a_second_instance_is_refused(stack, data_dir):
    result = command("up", "--port", 0, "--data-dir", data_dir)
    assert result.returncode == 1
    assert "already running" in result.stderr


def test_solves_yield_to_pages(stack):
    solver, server = stack.processes("celery")[-1], stack.processes("gunicorn")[-1]
    assert solver.nice() > server.nice()
    if Path("/proc/self/autogroup").exists():
        groups = [Path(f"/proc/{process.pid}/autogroup").read_text().split()[-1] for process in (solver, server)]
        assert groups == ["10", "0"]


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = command("up", "--port", taken.getsockname()[1], "--data-dir", tmp_path)
    assert result.returncode == 2
    assert "Address already in use" in result.stderr


def test_manage_uses_the_running_database(rest, data_dir):
    program = "print(Team.objects.filter(name='Robots').count())"
    assert command("manage", "shell", "-v", 0, "-c", program, SORTIE_DATA_DIR=str(data_dir)).stdout == "1\n"


def test_input_past_a_limit_is_refused_under_a_memory_cap(stack, rest):
    servers = stack.processes("gunicorn")
    limits = [server.rlimit(psutil.RLIMIT_DATA) for server in servers]
    for server, (_, hard) in zip(servers, limits, strict=True):
        server.rlimit(psutil.RLIMIT_DATA, (server.memory_info().data + 250 * 2**20, hard))
    try:
        for path in ("api/v1/scenarios/", "sign-in/"):
            with socket.create_connection(("127.0.0.1", int(stack.url.rpartition(":")[2])), PATIENCE) as connection:
                connection.sendall(
                    f"POST /{path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {2**40}\r\n\r\n".encode()
                )
                assert connection.recv(12) == b"HTTP/1.1 413"
        scenario = rest.post("scenarios/", example("valley"))["id"]
        for path, body, status, words in (
            ("scenarios/", {"name": "x" * 30 * 2**20}, 413, "The limit is 10 MB"),
            ("scenarios/", example("valley") | {"points": [{}] * 1_000_000}, 400, "the limit is 10,000"),
            (f"scenarios/{scenario}/runs/", {"time_limit": 1e9}, 400, "at most 86,400"),
        ):
            answer = rest.session.post(f"{rest.url}/api/v1/{path}", json=body, timeout=PATIENCE)
            assert (answer.status_code, words in answer.json()["detail"]) == (status, True)
    finally:
        for server, limit in zip(servers, limits, strict=True):
            server.rlimit(psutil.RLIMIT_DATA, limit)

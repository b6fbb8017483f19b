"""Backups of an external PostgreSQL that takes no connection without TLS."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest

from tests.support.stack import command, eventually

SERVERS = sorted(Path("/usr/lib/postgresql").glob("*/bin/postgres"))  # Debian's: the wheel's server has no TLS either.


@pytest.fixture
def tls_only():
    """The address of the server, with no database's name."""
    if not (SERVERS and shutil.which("openssl")):
        pytest.skip("PostgreSQL and OpenSSL are not installed. They are needed only to test backups over TLS.")
    with tempfile.TemporaryDirectory(dir="/tmp") as name, socket.create_server(("127.0.0.1", 0)) as free:
        as_owner = {"cwd": name, "user": "nobody" if os.geteuid() == 0 else None}
        shutil.chown(name, as_owner["user"] or os.geteuid())
        data, port = Path(name) / "data", free.getsockname()[1]
        key = f"req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout {data}/server.key -out {data}/server.crt"
        for program in (
            [SERVERS[-1].with_name("initdb"), data, "-U", "sortie", "-N", "-E", "UTF8"],
            ["openssl", *key.split()],
        ):
            subprocess.run(program, check=True, capture_output=True, **as_owner)
        (data / "pg_hba.conf").write_text("hostssl all all 127.0.0.1/32 trust\n")
        free.close()
        arguments = [SERVERS[-1], "-D", data, "-h", "127.0.0.1", "-p", str(port), "-k", name, "-l", "-F"]
        with subprocess.Popen(arguments, stderr=subprocess.DEVNULL, **as_owner) as server:
            try:
                eventually(lambda: "ready" in "".join(pid.read_text() for pid in data.glob("postmaster.pid")))
                yield f"postgresql://sortie@127.0.0.1:{port}"
            finally:
                server.terminate()


def test_the_tools_on_the_path_are_used_or_named(tls_only, tmp_path):
    with psycopg.connect(f"{tls_only}/postgres", autocommit=True) as connection:
        connection.execute("CREATE DATABASE copy")
        major = connection.info.server_version // 10_000
    first, copy = (
        {"DATABASE_URL": f"{tls_only}/{name}", "SORTIE_SECRET_KEY": "k" * 50} for name in ("postgres", "copy")
    )
    assert command("token", "bo", **first).returncode == 0

    refused = command("backup", tmp_path / "backup", **first, PATH=str(tmp_path))
    assert (refused.returncode, f"postgresql-client-{major}" in refused.stderr, list(tmp_path.iterdir())) == (
        1,
        True,
        [],
    )
    tools = {"PATH": f"{SERVERS[-1].parent}{os.pathsep}{os.environ['PATH']}"}
    for action, database in (("backup", first), ("restore", copy)):
        result = command(action, tmp_path / "backup", **database, **tools)
        assert result.returncode == 0, result.stderr
    with psycopg.connect(copy["DATABASE_URL"]) as connection:
        assert connection.execute("SELECT username FROM teams_user").fetchall() == [("bo",)]

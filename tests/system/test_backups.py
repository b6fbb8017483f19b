import os
import stat
import subprocess

from tests.support.documents import example
from tests.support.stack import SORTIE, Rest, command

EVERYTHING = "dumpdata", "--exclude", "teams.Tally", "--exclude", "runs.Worker"


def contents(*flags, **environment):
    result = command("manage", *flags, *EVERYTHING, **environment)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_a_backup_restores_whole_to_another_folder_and_to_an_external_database(stack, data_dir, external, tmp_path):
    ada, bo = (
        Rest(stack.url, command("token", name, "--team", "Kept", "--role", "admin", "--data-dir", data_dir).stdout)
        for name in ("keeper", "checker")
    )
    run = ada.finished(ada.submit(example("wind-farm") | {"name": "Østersø"}, iterations=5))["id"]
    ada.post(f"runs/{run}/reviews/", {"action": "submit"})
    bo.post(f"runs/{run}/reviews/", {"action": "approve", "acknowledged": True})

    file, other, (environment, _) = tmp_path / "my backup", tmp_path / "other", external
    assert command("backup", file, "--data-dir", data_dir).returncode == 0
    original = contents("--data-dir", data_dir)
    assert "Østersø" in original and stat.S_IMODE(file.stat().st_mode) == 0o600
    assert "exists" in command("backup", file, "--data-dir", data_dir).stderr
    assert "Stop it first" in command("restore", file, "--replace", "--data-dir", data_dir).stderr

    assert command("restore", file, "--data-dir", other).returncode == 0
    assert "--replace" in command("restore", file, "--data-dir", other).stderr
    (cut := tmp_path / "cut").write_bytes(file.read_bytes()[:-2000])
    assert "nothing was changed" in command("restore", cut, "--replace", "--data-dir", other).stderr
    assert contents("--data-dir", other) == original

    piped = subprocess.run([*SORTIE, "backup", "-", "--data-dir", other], capture_output=True, check=True).stdout
    subprocess.run([*SORTIE, "restore", "-"], input=piped, env=os.environ | environment, check=True)
    assert contents(**environment) == original
    tampering = command("manage", "shell", "-c", f"Run.objects.filter(id={run}).update(score=1)", **environment)
    assert "An approved plan cannot be altered" in tampering.stderr


def test_the_embedded_database_is_backed_up_before_it_is_migrated(tmp_path):
    data = "--data-dir", tmp_path / "data"
    assert command("manage", *data, "migrate", "teams", "0001").returncode == 0
    assert not (tmp_path / "data" / "backups").exists()
    assert "is backed up" in command("token", "bo", *data).stderr
    [backup] = (tmp_path / "data" / "backups").iterdir()
    assert backup.read_bytes().startswith(b"PGDMP")

    later = "INSERT INTO django_migrations (app, name, applied) VALUES ('runs', '9999_later', now())"
    command("manage", *data, "shell", "-c", f"from django.db import connection; connection.cursor().execute({later!r})")
    assert "from a later Sortie" in command("token", "bo", *data).stderr

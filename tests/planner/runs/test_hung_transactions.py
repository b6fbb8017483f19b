"""A process that hangs in a transaction. tests/system/test_machines.py freezes a real worker in its heartbeat."""

from contextlib import closing

import pytest
from django.db import Error, connection
from django.db.models.signals import post_save

from planner.runs.models import Run, Status, Worker
from planner.runs.paths import keep_paths, whole_plan
from planner.runs.worker.presence import note_alive, note_compiling
from tests.support.rows import fresh

pytestmark = pytest.mark.django_db(transaction=True)


def hang_until_others_can_write(model):
    """Returns the limit on idling that was in force. The test does not wait that long."""
    with closing(connection.copy()) as other, other.cursor() as theirs, connection.cursor() as ours:
        ours.execute("SHOW idle_in_transaction_session_timeout")
        [limit] = ours.fetchone()
        ours.execute("SET LOCAL idle_in_transaction_session_timeout = '0.2s'")
        theirs.execute(f"SELECT FROM {model._meta.db_table} FOR UPDATE")
    return limit


@pytest.mark.parametrize("note", [note_alive, lambda name: note_compiling(name, True)], ids=["alive", "compiling"])
def test_a_worker_that_hangs_in_its_sign_of_life_soon_holds_up_no_other(note, request):
    def hang(**signal_arguments):
        limits.append(hang_until_others_can_write(Worker))

    note_alive("hung")
    before, limits = Worker.objects.values().get(), []
    post_save.connect(hang, Worker)
    request.addfinalizer(lambda: post_save.disconnect(hang, Worker))
    with pytest.raises(Error):
        note("hung")
    assert (limits, Worker.objects.values().get()) == (["10s"], before)


def test_a_worker_that_hangs_while_it_stores_a_plan_frees_the_run_and_tries_again(queued, work_off, monkeypatch):
    def hang_once(run, plan):
        if not hangs:
            hangs.append((hang_until_others_can_write(Run), plan))
        keep_paths(run, plan)

    hangs = []
    monkeypatch.setattr("planner.runs.attempts.keep_paths", hang_once)
    work_off()
    run = fresh(queued)
    assert (run.status, hangs) == (Status.SUCCEEDED, [("5min", whole_plan(run))])

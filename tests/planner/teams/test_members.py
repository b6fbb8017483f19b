import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.utils import timezone

from planner.common.errors import Conflict
from planner.teams import members
from planner.teams.models import Invitation, User
from planner.teams.services import issue_token
from planner.teams.tokens import find_token

PASSWORDS = {"password": "correct horse", "password_again": "correct horse"}


@pytest.fixture
def invite(admin, team, browser_of):
    return lambda role: browser_of(admin).post(f"/teams/{team.id}/invite/", {"role": role}).context["link"]


def test_an_invitation_makes_one_account(invite, team, client):
    link = invite("reviewer")
    assert link.split("/")[-2] not in str(list(Invitation.objects.values()))
    assert client.post(link, {"username": "bo", **PASSWORDS}).url == "/"
    assert team.memberships.get(user__username="bo").role == "reviewer"
    assert Client().post(link, {"username": "cy", **PASSWORDS}).status_code == 404


def test_an_invitation_never_takes_over_an_account(invite, planner, client):
    assert "Someone has this username" in client.post(invite("admin"), {"username": planner.username, **PASSWORDS}).text
    assert not User.objects.get(id=planner.id).has_usable_password()


def test_someone_signed_in_joins_as_they_are(invite, outsider, planner, browser_of):
    link = invite("admin")
    browser_of(planner).post(link)
    assert planner.memberships.get().role == "planner"
    browser_of(outsider).post(link)
    assert outsider.memberships.count() == 2


def test_an_invitation_ends_with_time_or_with_its_admin(invite, admin, planner, client):
    old = invite("viewer")
    Invitation.objects.update(expires_at=timezone.now())
    kept = invite("admin")
    members.change_role(admin, planner.memberships.get(), "admin")
    assert [client.get(link).status_code for link in (old, kept)] == [404, 200]
    members.remove_member(planner, admin.memberships.get())
    assert client.get(kept).status_code == 404


def test_a_team_keeps_an_admin(admin):
    with pytest.raises(Conflict, match="needs an admin"):
        members.change_role(admin, admin.memberships.get(), "viewer")
    with pytest.raises(Conflict, match="needs an admin"):
        members.remove_member(admin, admin.memberships.get())


def test_someone_removed_sees_nothing_more(admin, planner, queued, browser_of):
    client = browser_of(planner)
    members.remove_member(admin, planner.memberships.get())
    assert [client.get(address).status_code for address in ("/", queued.get_absolute_url())] == [403, 404]


def test_a_reset_works_once_and_ends_sessions_and_tokens(admin, planner, browser_of, client):
    old_session, token = browser_of(planner), issue_token(planner.username)
    link = browser_of(admin).post(f"/members/{planner.memberships.get().id}/reset/").context["link"]
    assert client.post(link, PASSWORDS).url == "/"
    assert User.objects.get(id=planner.id).check_password("correct horse")
    assert (old_session.get("/").status_code, find_token(token), Client().get(link).status_code) == (
        302,
        None,
        404,
    )


def test_a_reset_opens_no_other_team(admin, planner, outsider, team):
    secret = members.issue_reset(admin, membership := planner.memberships.get())
    planner.memberships.create(team=outsider.memberships.get().team, role="viewer")
    assert members.live_reset(secret) is None
    with pytest.raises(PermissionDenied, match="do not manage"):
        members.issue_reset(admin, membership)

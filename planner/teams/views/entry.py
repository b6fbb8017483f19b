"""The three one-time links: for the first admin, for someone invited, and for a new password."""

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.hashers import make_password
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from planner.common.error_messages import errors_shown
from planner.teams import members, services
from planner.teams.access import enter_team, signed_in
from planner.teams.forms import FirstAdminForm, NewAccountForm, NewPasswordForm
from planner.teams.links import live_links
from planner.teams.models import Invitation, SetupLink, User


@login_not_required
@never_cache
def set_up(request: HttpRequest, secret: str) -> HttpResponse:
    link = live_links(SetupLink, secret).first()
    if link is None:
        return _expired(request, "While there is no admin, Sortie prints a new link each time it starts.")
    form = FirstAdminForm(request.POST or None, link.team)
    if not form.is_valid():
        return render(request, "teams/set_up.html", {"form": form})
    values = form.cleaned_data
    user = services.claim_installation(secret, values["username"], values["password"], values["team_name"])
    if user is None:
        return _expired(request)
    login(request, user)
    enter_team(request, link.team_id)
    messages.success(
        request, "You are in. Open one of these examples and press Plan, or drop a sheet of your own on Home."
    )
    return redirect("scenario-list")


@login_not_required
@never_cache
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = live_links(Invitation, secret).first()
    if invitation is None:
        return _expired(request)
    is_new = not request.user.is_authenticated
    form = NewAccountForm(request.POST or None) if is_new else None
    if request.method == "POST" and (form is None or form.is_valid()):
        values = form.cleaned_data if form else {}
        user = (
            User(username=values["username"], password=make_password(values["password"]))
            if form
            else signed_in(request)
        )
        with errors_shown(request):
            team = members.accept_invitation(secret, user)
            if is_new:
                login(request, user)
            enter_team(request, team.id)
            messages.success(request, f"You are in the team {team.name}.")
            return redirect("home")
    return render(request, "teams/join.html", {"form": form, "invitation": invitation})


@login_not_required
@never_cache
def reset(request: HttpRequest, secret: str) -> HttpResponse:
    link = members.live_reset(secret)
    if link is None:
        return _expired(request)
    form = NewPasswordForm(request.POST or None, initial={"username": link.user.username})
    if form.is_valid():
        with errors_shown(request):
            login(request, members.use_reset(link, form.cleaned_data["password"]))
            messages.success(request, "Your new password is set.")
            return redirect("home")
    return render(request, "teams/reset.html", {"form": form, "link": link})


def _expired(request: HttpRequest, cure: str = "Ask an admin of the team for a new one.") -> HttpResponse:
    return render(request, "teams/link_expired.html", {"cure": cure}, status=404)

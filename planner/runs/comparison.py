"""Runs side by side: their gaps, and where their plans differ."""

from collections.abc import Sequence
from dataclasses import dataclass

from planner.runs.gaps import Gap, bound_gap, own_gap, paper_gap
from planner.runs.models import Run
from planner.runs.tables import read_plan
from planner.teams.models import User
from solvers import InputError, Plan

MAX_COMPARED = 6


@dataclass(frozen=True)
class Compared:
    run: Run
    plan: Plan | None
    gap: Gap
    own_gap: Gap
    paper_gap: Gap


@dataclass(frozen=True)
class Difference:
    """A point or a station that some of the plans use, and some do not. `uses` has an entry for each run."""

    id: str
    uses: list[str | None]  # The UAV that visits the point, or "active". None if the plan does without.
    score: float | None = None
    name: str = ""


@dataclass(frozen=True)
class Comparison:
    entries: list[Compared]
    points: list[Difference]
    stations: list[Difference]

    @property
    def same_revision(self) -> bool:
        return len({(entry.run.revision_id, entry.run.situation) for entry in self.entries}) == 1

    @property
    def planned(self) -> list[Compared]:
        return [entry for entry in self.entries if entry.run.has_plan]


def compare(user: User, ids: Sequence[int]) -> Comparison:
    """Raises `Run.DoesNotExist` if the user cannot see one of the runs."""
    ids = list(dict.fromkeys(ids))
    if not 2 <= len(ids) <= MAX_COMPARED:
        raise InputError.at("", f"Choose from 2 to {MAX_COMPARED} runs to compare, not {len(ids)}.")
    found = Run.objects.visible_to(user).for_listing().in_bulk(ids)
    if len(found) < len(ids):
        raise Run.DoesNotExist
    runs = [found[each] for each in ids]
    entries = [
        Compared(
            run,
            read_plan(run),
            bound_gap(run.score, run.best_bound),
            own_gap(run.score, run.upper_bound),
            paper_gap_among([run], runs),
        )
        for run in runs
    ]
    plans = [entry.plan if entry.run.has_plan else None for entry in entries]
    scores = {point["id"]: point["score"] for run in runs for point in run.revision.document["points"]}
    names = {
        section: {place["id"]: place.get("name", "") for run in runs for place in run.revision.document[section]}
        for section in ("points", "stations")
    }
    visits = [
        {visit.point: sortie.uav for sortie in plan.sorties for visit in sortie.visits} if plan else None
        for plan in plans
    ]
    points = [
        Difference(key, uses, scores.get(key, 0), names["points"].get(key, "")) for key, uses in _differing(visits)
    ]
    stations = _differing([dict.fromkeys(plan.active_stations or (), "active") if plan else None for plan in plans])
    points.sort(key=lambda point: -scores.get(point.id, 0))
    return Comparison(entries, points, [Difference(key, uses, None, names["stations"][key]) for key, uses in stations])


def paper_gap_among(own: Sequence[Run], others: Sequence[Run]) -> Gap:
    """For runs of one solver on one revision, against the runs of the other kind on that revision.

    C and H must each be a solver's own work, so a run that began with another's plan is neither.
    """
    first = own[0]
    if first.is_warm:
        return Gap(None, "needs a run with no warm start" if first.branches else "it began with an earlier plan")
    same = [run for run in others if run.revision_id == first.revision_id and run.branches != first.branches]
    mine, theirs = ([run.score for run in runs if not run.is_warm] for runs in (own, same))
    if same and not theirs:
        return Gap(None, f"needs {'a heuristic' if first.branches else 'an ILP'} run with no warm start")
    return paper_gap(mine, theirs) if first.branches else paper_gap(theirs, mine)


def _differing(uses: Sequence[dict[str, str] | None]) -> list[tuple[str, list[str | None]]]:
    """A run with no plan makes nothing differ."""
    known = [each for each in uses if each is not None]
    keys = dict.fromkeys(key for each in known for key in each)
    return [(key, [(each or {}).get(key) for each in uses]) for key in keys if not all(key in each for each in known)]

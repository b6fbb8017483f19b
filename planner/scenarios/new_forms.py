"""What is asked of a new scenario: its day and its aircraft. The defaults are cautious, unlike a document's."""

import math
from datetime import UTC, date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django import forms

from planner.scenarios.fleets import library
from planner.scenarios.form_fields import form_field
from planner.scenarios.forms import SPEED_UNITS, start_field, timezone_field
from planner.scenarios.models import Fleet
from planner.scenarios.presets import PRESETS
from planner.scenarios.tables import read_types
from planner.teams.models import Team
from solvers import InputError, Scenario
from solvers.documents.records import MAX_NAME_LENGTH, tidy_numbers
from solvers.documents.scenario import DEFAULT_ALTITUDE, MAX_SORTIES, SCENARIO_FORMAT, fields_in
from solvers.geometry.traffic import USUAL_SEPARATION
from solvers.validation import parse_draft

Document = dict[str, Any]

_SETTINGS, _UAV_TYPE = fields_in(""), fields_in("fleet")
_AIRCRAFT = ("count", "speed", "speed_unit", "endurance", "max_sorties", "turnaround", "reserve")
# On a plane, whose units may be anything, these are left out.
_IN_THE_AIR = (
    "airframe",
    "altitude",
    "climb_rate",
    "descent_rate",
    "acceleration",
    "max_wind",
    "range",
    "dji_aircraft",
)
_LIMITS = {"ceiling": 120, "horizontal": USUAL_SEPARATION.horizontal, "vertical": USUAL_SEPARATION.vertical}


def _clock_time(label: str, initial: str) -> forms.TimeField:
    """As text, since a browser's own field may show AM and PM where all of Sortie has 24 hours."""
    formats = ["%H:%M", "%H.%M", "%H", "%H%M", "%I:%M %p", "%I:%M%p", "%I %p", "%I%p"]
    return forms.TimeField(
        label=label, initial=initial, input_formats=formats, error_messages={"invalid": "Write it like 08:30."}
    )


class _NewScenario(forms.Form):
    name = forms.CharField(max_length=MAX_NAME_LENGTH)
    timezone = timezone_field()
    fleet = forms.ModelChoiceField(Fleet.objects.none(), required=False, empty_label="Describe the UAVs here")
    count = form_field(_UAV_TYPE["count"], initial=2)
    speed = form_field(_UAV_TYPE["speed"], initial=15)
    speed_unit = form_field(_UAV_TYPE["speed_unit"], choices=SPEED_UNITS, initial="m/s")
    endurance = form_field(_UAV_TYPE["endurance"], initial=30)
    max_sorties = form_field(_UAV_TYPE["max_sorties"])
    turnaround = form_field(_UAV_TYPE["turnaround"], initial=5)
    reserve = form_field(_UAV_TYPE["reserve"], initial=0.2)

    def __init__(self, data: Any, team: Team) -> None:
        super().__init__(data)
        self.fields["fleet"].queryset = library(team)  # type: ignore[attr-defined]
        self.fields["max_sorties"].widget.attrs["placeholder"] = "enough"
        usual = PRESETS["Any multirotor"] | {"altitude": DEFAULT_ALTITUDE} | tidy_numbers(_LIMITS)
        known = _UAV_TYPE | _SETTINGS | _SETTINGS["separation"].parts
        self.fields |= {key: form_field(known[key], initial=usual.get(key)) for key in (*_IN_THE_AIR, *_LIMITS)}

    def further_fields(self) -> list[forms.BoundField]:
        return [self[key] for key in (*_IN_THE_AIR, *_LIMITS)]

    def draft(self, coordinates: str, day: Document) -> Scenario | None:
        """With no places yet. None if the validator objects, and then the form shows why."""
        values = self.cleaned_data
        types = read_types(values["fleet"]) if values["fleet"] else [self._own_type(coordinates, day["horizon"])]
        document = {"format": SCENARIO_FORMAT, "name": values["name"], "coordinates": coordinates, **day}
        if coordinates == "wgs84":
            apart = {key: values[key] for key in ("horizontal", "vertical") if values[key] is not None}
            document |= {"ceiling": values["ceiling"], "separation": apart or None}
        try:
            return parse_draft(document | {"landing": "home", "fleet": types, "stations": [], "points": []})
        except InputError as error:
            for problem in error.problems:
                if values.get("fleet") and problem.place.endswith("speed_unit"):
                    self.add_error("fleet", "Its speeds are for the other kind of positions. Choose another fleet.")
                    break
                field = problem.place.rpartition(".")[2]
                self.add_error(
                    field if field in self.fields else None, f"This {problem.message.partition(' (id ')[0]}."
                )
            return None

    def _own_type(self, coordinates: str, horizon: float) -> Document:
        keys = (*_AIRCRAFT, *_IN_THE_AIR) if coordinates == "wgs84" else _AIRCRAFT
        own = {key: value for key in keys if (value := self.cleaned_data[key]) not in (None, "")}
        if coordinates == "planar":
            own.pop("speed_unit", None)
        if "max_sorties" not in own and own.get("endurance", 0) > 0:
            # Enough to fill the day, even if sorties use only half of a battery.
            cycle = own["endurance"] * (1 - own.get("reserve", 0)) / 2 + max(own.get("turnaround", 0), 0)
            own["max_sorties"] = max(1, math.ceil(min(horizon / max(cycle, 1e-9), MAX_SORTIES)))
        return {"id": "uav", **own}


class NewScenarioForm(_NewScenario):
    coordinates = forms.ChoiceField(
        label="Positions are", choices=[("wgs84", "Latitude and longitude"), ("planar", "x and y on a plane")]
    )
    horizon = form_field(_SETTINGS["horizon"], required=True, initial=240, help_text=_SETTINGS["horizon"].help)
    start = start_field("Start (optional)", "With a start, time windows are clock times.")

    def content(self) -> Scenario | None:
        values = self.cleaned_data
        clock = {"start": values["start"], "timezone": values["timezone"] or None} if values["start"] else {}
        return self.draft(values["coordinates"], {"horizon": values["horizon"], **clock})


class WorkingDayForm(_NewScenario):
    """For a scenario that starts from a file."""

    day = forms.DateField(label="Date", widget=forms.DateInput({"type": "date"}))
    begins = _clock_time("From", "08:00")
    ends = _clock_time("To", "16:00")

    def clean_day(self) -> date:
        day: date = self.cleaned_data["day"]
        if not 1900 <= day.year <= 9000:
            raise forms.ValidationError("Use a year from 1900 to 9000.")
        return day

    def content(self, coordinates: str) -> Scenario | None:
        """An end that is not after the beginning is on the next day."""
        day, begins, ends = (self.cleaned_data[name] for name in ("day", "begins", "ends"))
        zone = self.cleaned_data["timezone"] or "UTC"

        def moment(on: date, at: time) -> datetime:
            return datetime.combine(on, at, ZoneInfo(zone)).astimezone(UTC)

        length = moment(day + timedelta(days=ends <= begins), ends) - moment(day, begins)
        start = datetime.combine(day, begins).isoformat(timespec="minutes")
        return self.draft(coordinates, {"horizon": length / timedelta(minutes=1), "start": start, "timezone": zone})

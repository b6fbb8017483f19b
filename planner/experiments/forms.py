import re
from typing import Any

from django import forms

from planner.experiments.design import MAX_RUNS, MAX_SWEEP_VALUE, MAX_SWEEP_VALUES, Design
from planner.experiments.models import Parameter
from planner.scenarios.models import Scenario
from planner.teams.models import Team
from solvers.catalog import SOLVERS
from solvers.documents.error_messages import validated
from solvers.documents.records import MAX_NAME_LENGTH

_RANGE = re.compile(r"(\d{1,6})\s*(?:-|to|\u2013)\s*(\d{1,6})")


class _Runs(forms.Form):
    """`Design` has the last word on every value."""

    name = forms.CharField(max_length=MAX_NAME_LENGTH, required=False, label="Name (optional)")
    solvers = forms.MultipleChoiceField(
        choices=[(name, entry.title) for name, entry in SOLVERS.items()], widget=forms.CheckboxSelectMultiple
    )
    seeds = forms.IntegerField(label="Seeds for each solver", initial=3, min_value=1, max_value=MAX_RUNS)
    time_limit = forms.FloatField(label="Time for each run (s)", initial=5, min_value=0.1)
    ilp_time_limit = forms.FloatField(label="Time for an ILP run, if different (s)", required=False, min_value=0.1)
    warm_start = forms.BooleanField(label="Start the ILPs from an ant colony's plan", required=False)

    def _design(self, default_name: str, **more: Any) -> Design:
        values = {name: self.cleaned_data[name] for name in _Runs.base_fields}
        return validated(Design, values | {"name": values["name"] or default_name[:MAX_NAME_LENGTH], **more})


class ExperimentForm(_Runs):
    scenarios = forms.ModelMultipleChoiceField(Scenario.objects.none(), widget=forms.CheckboxSelectMultiple)

    def __init__(self, data: Any, team: Team) -> None:
        super().__init__(data, initial={"solvers": ["aco", "ilp"]})
        self.fields["scenarios"].queryset = team.scenarios.filter(archived=False).order_by("name")  # type: ignore[attr-defined]

    def design(self) -> Design:
        values = self.cleaned_data
        return self._design(" against ".join(values["solvers"]), scenarios=[each.id for each in values["scenarios"]])


class SweepForm(_Runs):
    parameter = forms.ChoiceField(label="Vary", choices=Parameter.choices)
    uav_type = forms.ChoiceField(label="Of the UAV type", required=False)
    values = forms.CharField(max_length=500, help_text="With commas between, like 30, 45, 60, or a range, like 1-6.")

    def __init__(self, data: Any, scenario: Scenario) -> None:
        types = list(scenario.fleet.uav_types.all())
        around = f"{max(types[0].count - 2, 1)}-{types[0].count + 2}"
        super().__init__(data, initial={"solvers": ["aco"], "seeds": 1, "values": around})
        self.scenario = scenario
        self.fields["uav_type"].choices = [(each.key, each.key) for each in types]  # type: ignore[attr-defined]

    def clean_values(self) -> list[float]:
        values: list[float] = []
        for part in filter(str.strip, re.split("[,;]", self.cleaned_data["values"])):
            try:
                ends = _RANGE.fullmatch(part.strip())
                values += range(int(ends[1]), int(ends[2]) + 1)[: MAX_SWEEP_VALUES + 1] if ends else [float(part)]
            except ValueError:
                raise forms.ValidationError(f'"{part.strip()}" is neither a number nor a range like 1-6.') from None
        if len(values) > MAX_SWEEP_VALUES:
            raise forms.ValidationError(f"Give at most {MAX_SWEEP_VALUES} values.")
        if not all(0 < value <= MAX_SWEEP_VALUE for value in values):
            raise forms.ValidationError(f"Each value must be above 0, and at most {MAX_SWEEP_VALUE:,}.")
        return values

    def design(self) -> Design:
        sweep = {name: self.cleaned_data[name] for name in ("parameter", "values")}
        name = f"{self.scenario.name}: {Parameter(sweep['parameter']).label}"
        sweep["uav_type"] = self.cleaned_data["uav_type"] or None
        if sweep["parameter"] != Parameter.STATIONS and self.scenario.fleet.uav_types.count() > 1:
            name += f", type {sweep['uav_type']}"
        return self._design(name, scenarios=[self.scenario.id], sweep=sweep)

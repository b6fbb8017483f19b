"""The invented scenarios that ship with Sortie."""

from dataclasses import dataclass

from planner.common.installation import BUNDLE
from planner.formats.documents import read_scenario
from solvers import Scenario


@dataclass(frozen=True)
class Example:
    file: str
    title: str
    summary: str

    def read(self) -> Scenario:
        return read_scenario((BUNDLE / "examples" / self.file).read_bytes())


EXAMPLES = {
    "valley": Example(
        "valley.json",
        "Valley survey",
        "12 points and 2 UAVs. Small enough for the integer program to prove the best plan.",
    ),
    "strait": Example(
        "strait.json",
        "Strait patrol",
        "60 points, 4 UAVs and 2 of 8 stations, with windows in the style of the paper's Table 1.",
    ),
    "wind-farm": Example(
        "wind-farm.json",
        "Offshore wind farm",
        "48 turbines inspected from vessels: two UAV types, battery swaps, sensors, wind and no-fly zones.",
    ),
    "mountain-search": Example(
        "mountain-search.json",
        "Mountain search",
        "Four sectors, a path and a power line over invented hills, shared among three UAVs and their batteries.",
    ),
}

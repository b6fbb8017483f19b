"""Scores that a file gives as words, such as High, Medium and Low."""

from collections.abc import Iterable, Mapping

from planner.formats.places.numbers import plain_text
from planner.formats.tables.table import Cell, as_text

MAX_WORDS = 12  # A column with more holds something other than grades.

# Each grade is worth about three of the next, so that a detour for it pays.
_GRADES = {
    30: "critical, urgent, very high, highest, kritisch, dringend",
    10: "high, h, hoch, haute, alta",
    3: "medium, med, m, normal, moderate, mittel, moyenne, media",
    1: "low, l, niedrig, basse, baja",
    0.3: "very low, lowest",
}
_USUAL = {word: float(score) for score, words in _GRADES.items() for word in words.split(", ")}


def score_words(cells: Iterable[Cell], chosen: Mapping[str, float]) -> dict[str, float | None]:
    """The words among the cells as they are first spelled, the highest first. None for one with no known score."""
    known = _USUAL | {plain_text(word): score for word, score in chosen.items()}
    spellings: dict[str, str] = {}
    for cell in cells:
        if (word := plain_text(cell)) in known or (isinstance(cell, str) and word[:1].isalpha() and len(word) <= 40):
            spellings.setdefault(word, as_text(cell))
    words = [word for word in spellings if word in known or len(spellings) <= MAX_WORDS]
    return {spellings[word]: known.get(word) for word in sorted(words, key=lambda word: -_USUAL.get(word, 0))}

"""Time windows, as minutes, clock times, dates or spreadsheet times. The readers raise `ValueError` with the cure."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

from dateutil import parser as date_parser

from planner.formats.places.numbers import plain_text, read_minutes
from planner.formats.tables.table import Cell
from solvers.documents.clock import Clock

_CLOCK_TIME = re.compile(
    r"(?P<hour>\d\d?)(?::(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))?|(?= ?[ap]\.?m\b))"
    r" ?(?:(?P<half>[ap])\.?m\b\.?|uhr|h\b)?"
    r" ?(?P<zone>[a-z]{1,5}|[-+]\d\d:?\d{0,2}(?!\d*d))? ?(?:\+(?P<days>\d{1,3}) ?d)?",
    re.ASCII,
)
_DATE = re.compile(
    r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d.*\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)|^[a-z]{3}.*\d"
)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_DAY = 1440


class NoStart(ValueError):
    def __init__(self) -> None:
        super().__init__("is a clock time, but the mission has no start time; give it one")


@dataclass(frozen=True)
class Moment:
    minutes: float
    is_daily: bool = False  # A clock time with no day: `minutes` is its first occurrence from the start on.
    is_dated: bool = False  # It may lie before the start.


def split_window(cell: Cell) -> tuple[str, str]:
    text = plain_text(cell).strip("[]() ")
    for separator in (" to | bis | - |; ?|, | ?\\.\\. ?| ?/ ?", "-", ","):
        if len(halves := re.split(separator, text)) == 2:
            return halves[0].strip(), halves[1].strip()
    raise ValueError("is not a window; write it like 08:00-09:30, or 60-150")


def split_windows(cell: Cell) -> list[str]:
    """Such as `08:00-10:00; 14:00-16:00`. None unless each piece is a window: `60; 150` is one."""
    pieces = re.split(r" ?(?:;|\||&| or | and ) ?|, ", plain_text(cell))
    return pieces if all(re.search(r"\w ?(-| to | bis ) ?\w", piece) for piece in pieces) else []


class WindowReader:
    def __init__(self, clock: Clock, horizon: float) -> None:
        self.clock, self.horizon = clock, horizon

    def window(self, opens: Moment | None, closes: Moment | None) -> list[float] | None:
        """Minutes from the start. A window that is already open when the mission starts opens at 0."""
        if opens is None and closes is None:
            return None
        first = 0.0 if opens is None else opens.minutes
        last = self.horizon if closes is None else closes.minutes
        if first > last and opens and opens.is_daily and self._days_in(first) > self._days_in(last if closes else 0):
            first = 0.0
        elif first > last and closes and closes.is_daily:
            # Overnight. A close past the horizon is far likelier a slip, and is left for the validator to name.
            later = self._next_at(self.clock.moment(last).time(), after=first)
            last = later if later <= self.horizon else last
        if last < 0 and closes and closes.is_dated:
            raise ValueError("closes before the mission starts; change the window, or the mission's start")
        return [max(first, 0.0) if opens and opens.is_dated else first, last if closes else max(first, last)]

    def moment(self, cell: Cell, mark: str | None = None, units: frozenset[str] = frozenset()) -> Moment | None:
        if cell == "":
            return None
        if isinstance(cell, timedelta):  # A spreadsheet's [h]:mm, which counts on past midnight.
            return self._on_day(cell.days, (datetime.min + cell % timedelta(days=1)).time())
        if isinstance(cell, time):
            return self._on_day(None, cell)
        if isinstance(cell, date):
            return self._at(cell if isinstance(cell, datetime) else datetime.combine(cell, time()))
        text = plain_text(cell)
        if found := _CLOCK_TIME.fullmatch(text):
            return self._clock_time(found)
        if isinstance(cell, str) and _DATE.search(text):
            return self._dated(text)
        return self._counted(read_minutes(cell, mark, units))

    def minute(self, text: str) -> float:
        """One moment of the mission, as minutes or as a clock time."""
        if (moment := self.moment(text.strip(), None if "," in text else ".")) is None:
            raise ValueError("is blank; give a minute or a clock time")
        if moment.is_daily and moment.minutes > self.horizon:
            span = f"{self.clock.short(0)} to {self.clock.short(self.horizon)}"
            raise ValueError(f"is outside the mission, which lasts from {span}; give a time within it")
        return moment.minutes

    def _counted(self, number: float) -> Moment:
        """Minutes, unless the number is a spreadsheet's or a computer's date that falls on the mission."""
        if self.clock.start and number > max(self.horizon, 20_000):
            for seconds in ((number - 25_569) * 86_400, number, number / 1000):
                if abs(seconds - self.clock.start.replace(tzinfo=UTC).timestamp()) < (self.horizon + 2 * _DAY) * 60:
                    moment = datetime.fromtimestamp(round(seconds), UTC)
                    return self._at(moment.replace(tzinfo=None) if number < 1e6 else moment)
        if number > max(self.horizon, 36_000) and (number < 60_000 or number > 1e9):
            raise ValueError("looks like a date kept as a number, but not on the mission's day; write a clock time")
        return Moment(number)

    def _clock_time(self, found: re.Match[str]) -> Moment:
        hour, days = int(found["hour"]), None if found["days"] is None else int(found["days"])
        if found["half"]:
            if not 1 <= hour <= 12:
                raise ValueError("is not a time; write it like 08:30 or 8:30 pm")
            hour = hour % 12 + 12 * (found["half"] == "p")
        if hour >= 24:
            days, hour = (days or 0) + hour // 24, hour % 24
        wall = time(hour, int(found["minute"] or 0), int(float(found["second"] or 0)))
        return self._on_day(days, wall, found["zone"] or "")

    def _on_day(self, days: int | None, wall: time, zone: str = "") -> Moment:
        if days is None:
            return Moment(self._next_at(wall, after=0, zone=zone), is_daily=True)
        return Moment(self._chosen(self._occurrences(days, wall, zone), after=0), is_dated=True)

    def _next_at(self, wall: time, after: float, zone: str = "") -> float:
        start = self._start()
        days = self._days_in(after) - bool(zone)
        if days == 0 and after == 0 and wall < start.time() and not self._occurrences(0, wall, zone):
            days = 1  # It was skipped today, but that was before the start.
        while (found := self._occurrences(days, wall, zone)) and max(found) < after:
            days += 1
        return self._chosen(found, after)

    def _occurrences(self, days: int, wall: time, zone: str) -> list[float]:
        """None where a clock change skips the time, and two where it repeats it, unless `zone` says which is meant."""
        start = self._start()
        naive = datetime.combine(start.date() + timedelta(days=days), wall)
        if zone in ("z", "utc", "gmt") or zone[:1] in ("+", "-"):
            return [self._elapsed(datetime.fromisoformat(naive.isoformat() + (zone if zone[0] in "+-" else "Z")))]
        readings = [naive.replace(tzinfo=start.tzinfo, fold=fold) for fold in (0, 1)]
        if zone:
            names = {
                (naive + timedelta(days=shift)).replace(tzinfo=start.tzinfo).tzname() for shift in range(0, 360, 60)
            }
            if zone.upper() not in names | {reading.tzname() for reading in readings}:
                raise ValueError(
                    "names another time zone than the scenario's; remove it, or write an offset like +02:00"
                )
            readings = [reading for reading in readings if reading.tzname() == zone.upper()] or readings
        minutes = {self._elapsed(reading) for reading in readings}
        return sorted(each for each in minutes if self.clock.moment(each).replace(tzinfo=None, fold=0) == naive)

    def _chosen(self, occurrences: list[float], after: float) -> float:
        if not occurrences:
            raise ValueError("does not exist on that day, because the clocks go forward; write a time after the change")
        return next((each for each in occurrences if each >= after), occurrences[-1])

    def _dated(self, text: str) -> Moment:
        """01/02 is read in whichever order puts it nearer the mission."""
        start = self._start().replace(tzinfo=None, hour=0, minute=0, second=0)
        orders = (False,) if re.match(r"\d{4}", text) else (True, False)
        try:
            readings = [
                date_parser.parse(text.upper(), default=start, dayfirst=first, tzinfos=_known_zone) for first in orders
            ]
        except (ValueError, OverflowError):
            raise ValueError("is not a time; write it like 08:30 or 2027-05-18 08:30") from None
        return self._at(min(readings, key=lambda reading: abs(reading.replace(tzinfo=None) - start)))

    def _at(self, moment: datetime) -> Moment:
        start = self._start()
        if moment.year < 1905:  # A spreadsheet's time with no date.
            days = (moment.date() - _SPREADSHEET_EPOCH.date()).days - 1
            return self._on_day(days if 0 < days < 30 else None, moment.time())
        days = (moment.date() - start.date()).days
        if not -2 <= days <= self.horizon / _DAY + 2:
            raise ValueError(f"is not on the mission's day, {start:%Y-%m-%d}; change it, or the mission's start")
        moment = (moment + timedelta(microseconds=500_000)).replace(microsecond=0)
        if moment.tzinfo:
            return Moment(self._elapsed(moment), is_dated=True)
        return self._on_day((moment.date() - start.date()).days, moment.time())

    def _elapsed(self, moment: datetime) -> float:
        start = self._start()
        if start.tzinfo is None:
            if moment.tzinfo:
                raise ValueError("has a time zone, but the scenario has none; give the scenario one")
            return (moment - start).total_seconds() / 60
        return (moment.astimezone(UTC) - start.astimezone(UTC)).total_seconds() / 60

    def _days_in(self, minutes: float) -> int:
        return (self.clock.moment(max(0, min(minutes, 1e7))).date() - self._start().date()).days

    def _start(self) -> datetime:
        if self.clock.start is None:
            raise NoStart
        return self.clock.start


def _known_zone(name: str | None, offset: int | None) -> int | None:
    if name and offset is None:
        raise ValueError(name)  # Abbreviations are ambiguous, and dateutil would silently ignore one.
    return offset

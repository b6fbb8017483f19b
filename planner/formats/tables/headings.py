"""Recognises column headings, in any case and with any unit."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from solvers.documents.scenario import fields_in

# Best first, and then a field's own key and label. Headings are compared without case, accents, spaces or punctuation.
_SYNONYMS = {
    "id": "id pointid siteid stationid poiid targetid assetid identifier code ref reference key waypointnumber "
    "pointnumber number nummer no nr kennung",
    "name": "name pointname sitename stationname placename locationname title label nom nombre nome naam navn nazwa "
    "bezeichnung site point station waypoint place target location description",
    "lat": "latitude lat gpslatitude gpslat decimallatitude latitud breite breitengrad geographischebreite enlem "
    "breedtegraad ylat laty широта 纬度 緯度",
    "lon": "longitude lon lng long gpslongitude gpslon gpslong decimallongitude longitud lange langengrad laengengrad "
    "geographischelange boylam lengtegraad xlon lonx долгота 经度 経度",
    "x": "xcoord pointx x xcoordinate coordx posx xpos easting east rechtswert",
    "y": "ycoord pointy y ycoordinate coordy posy ypos northing north hochwert",
    "position": "latlon latlong latlng latitudelongitude lonlat lnglat longlat longitudelatitude wkt coordinates "
    "coords coordinate position gps gpscoordinates geometry geom koordinaten coordonnees coordenadas",
    "score": "score pointscore prize reward profit importance value weight priority points punkte wert puan",
    "service": "service servicetime serviceduration duration dwell dwelltime timeonsite timeonstation inspectiontime "
    "visittime loiter loitertime hover hovertime dauer duree duracion",
    "opens": "opens open windowopens windowopen windowstart windowfrom timewindowstart twstart opening openingtime "
    "earliest earlieststart earliesttime readytime ready notbefore availablefrom starttime start from begin von",
    "closes": "closes close windowcloses windowclose windowend windowto timewindowend twend closing closingtime latest "
    "lateststart latesttime duedate duetime due deadline notafter availableuntil endtime end to until bis",
    "window": "window timewindow slot timeslot zeitfenster",
    "mandatory": "mandatory required must mustvisit compulsory pflicht",
    "capacity": "capacity maxuavs uavs slots kapazitat",
    "sensor": "sensor requiredsensor sensorneeded payload",
    "notes": "notes note pilotnotes sitenotes instructions remarks remark comments comment hazards hazard "
    "bemerkung bemerkungen hinweis hinweise notizen remarques notas",
    "altitude": "flightheight flightaltitude flyingheight heightagl altitudeagl agl heightaboveground flughohe "
    "altitude",
    "keep_in": "keepin inclusion",
    "polygon": "polygon outline boundary",
    "margin": "margin buffer safetymargin clearance",
}
_UNIT_WORDS = (
    "deg degree degrees decimal decimaldegrees dd dms ddm wgs84 wgs epsg4326 n e s w north east south west rad radians "
    "m km ft nm nmi metres meters ms sec secs second seconds min mins minute minutes h hr hrs hour hours days hhmm "
    "hmm mmss hhmmss pts points in utc local optional"
)
_UNITS = set(_UNIT_WORDS.split())
# With a word of time, as in "Inspection minutes" or "Hours on site", these name a service time.
_WORK = {"inspection", "inspect", "survey", "visit", "work", "task", "job", "stop", "hold", "search", "site", "scan"}
_TIME = {"time", "duration", "sec", "secs", "seconds", "min", "mins", "minutes", "h", "hr", "hrs", "hours"}
_FILLERS = {"on", "at", "per", "of", "to", "in", "est", "estimated", "expected", "needed", "required", "planned"}
POSITION_FIELDS = {"lat", "lon", "x", "y", "position", "polygon"}


class Heading(NamedTuple):
    field: str | None
    rank: int
    word: str
    units: frozenset[str]


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    name, *brackets = re.split(r"[(\[{]", unicodedata.normalize("NFKC", text[:200]))
    words, units = _words(name), {word for bracket in brackets for word in _words(bracket)}
    while len(words) > 1 and "".join(words) not in _meanings() and words[-1] in _UNITS:
        units.add(words.pop())
    word = "".join(words)
    field, rank = _meanings().get(word, (None, 0))
    if _names_a_service_time(said := {*words, *units}) and field in (None, "name"):
        return Heading("service", 200, word, frozenset(units | said & _UNITS & _TIME))
    return Heading(field, rank, word, frozenset(units))


def _names_a_service_time(words: set[str]) -> bool:
    if "hours" in words and words & {"site", "visit", "work"} and not words & _FILLERS:
        return False  # Opening hours.
    # "Survey time" alone may well be the time of day of the last one.
    return bool(words & _WORK and words & _TIME - {"time"}) and words <= _WORK | _TIME | _FILLERS


def is_unit(text: str) -> bool:
    """Whether a cell could belong to a row of units under the headings."""
    return len(text) < 30 and all(word in _UNITS for word in _words(text))


def heading_strength(cells: list[str]) -> int:
    """How much a row looks like the headings: 0 if not at all."""
    fields = {read_heading(cell).field for cell in cells} - {None}
    positions = fields & POSITION_FIELDS
    return len(fields) + 2 * len(positions) if len(fields) > 1 or positions else 0


@cache
def _meanings() -> dict[str, tuple[str, int]]:
    """By heading: the field, and the heading's rank among that field's."""
    fields = [field for section in ("points", "stations", "zones") for field in fields_in(section).values()]
    own = {"".join(_words(name)): (field.key, 100) for field in fields for name in (field.key, field.label)}
    return own | {word: (field, rank) for field, words in _SYNONYMS.items() for rank, word in enumerate(words.split())}


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text.replace(":", ""))
    plain = "".join(char for char in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(char))
    return re.findall(r"[^\W_]+", plain)

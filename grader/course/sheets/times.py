"""Days and times in cells, as Moodle and spreadsheets write them in English and Spanish."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time
from typing import Literal

from grader.course.sheets.csv_files import plain
from grader.errors import InputError
from grader.text import tr

Order = Literal["day first", "month first"]

_MONTHS = (
    *("january enero", "february febrero", "march marzo", "april abril", "may mayo", "june junio"),
    *("july julio", "august agosto", "september septiembre setiembre", "october octubre"),
    *("november noviembre", "december diciembre"),
)
_YEARS = range(1971, 3000)
_FILLERS = {"de", "del", "of", "at", "a", "la", "las", "st", "nd", "rd", "th"}
_CLOCK = re.compile(
    r"T?(?P<hour>\d{1,2})(?=:|\s*[ap]\.?\s*m\b)(:(?P<minute>\d\d)(:(?P<second>\d\d)([.,]\d+)?)?)?"
    r"\s*((?P<half>[ap])\.?\s*m\.?|h(rs?)?\.?)?"
    r"\s*(?P<utc>Z|UTC|GMT)?\s*(?P<offset>[+-]\d\d(:?\d\d)?)?$",
    re.IGNORECASE,
)
_NUMERIC_DAY = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d\d)\b")
_YEAR_FIRST_DAY = re.compile(r"(\d{4})[/.-](\d{1,2})[/.-](\d{1,2})")


def date_order(cells: Iterable[str]) -> Order | None:
    """The order that these cells show, as 25/03/2026 does, unless they show none or both."""
    days = [(int(day[1]), int(day[2])) for day in map(_NUMERIC_DAY.match, cells) if day]
    day_first, month_first = any(a > 12 for a, _ in days), any(b > 12 for _, b in days)
    if day_first == month_first:
        return None
    return "day first" if day_first else "month first"


def read_moment(text: str, place: str, order: Order | None) -> datetime | date:
    """`order` is what the rest of the column shows, and settles a day such as 01/02/2026."""
    clock = _CLOCK.search(text[:100])
    with suppress(ValueError, OverflowError):
        day = _day(text[: clock.start()].strip(" ,") if clock else text, place, order)
        if day.year in _YEARS:
            return datetime.combine(day, _time(clock)) if clock else day
    raise InputError(
        tr(
            "{place}: {shown!r} is not a date. Write it as 2026-03-15 or 2026-03-15 23:59.",
            "{place}: {shown!r} no es una fecha. Escríbela como 2026-03-15 o 2026-03-15 23:59.",
            place=place,
            shown=text[:60],
        )
    )


def _day(text: str, place: str, order: Order | None) -> date:
    if found := _YEAR_FIRST_DAY.fullmatch(text):
        return date(*map(int, found.groups()))
    if not (found := _NUMERIC_DAY.fullmatch(text)):
        return _spelled_day(text)
    first, second, year = int(found[1]), int(found[2]), _year(found[3])
    order = date_order([text]) or order
    if order is None and first != second:
        raise InputError(
            tr(
                "{place}: {text!r} may begin with the day or with the month. Write {one} or {other}.",
                "{place}: {text!r} puede empezar con el día o con el mes. Escribe {one} o {other}.",
                place=place,
                text=text,
                one=date(year, second, first),
                other=date(year, first, second),
            )
        )
    return date(year, second, first) if order == "day first" else date(year, first, second)


def _spelled_day(text: str) -> date:
    words = re.findall(r"\d+|[a-z]+", plain(text))
    # The month is the last word, because a weekday before it can look like one: "mar" is also "martes".
    *weekday, month_name = [word for word in words if word.isalpha() and word not in _FILLERS]
    day, year = (word for word in words if word.isdigit())
    [month] = (n for n, names in enumerate(_MONTHS, 1) if f" {month_name}" in f" {names}")
    if len(weekday) > 1 or len(month_name) < 3:
        raise ValueError(text)
    return date(_year(year), month, int(day))


def _year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) <= 2 else 0)


def _time(clock: re.Match[str]) -> time:
    hour = int(clock["hour"])
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"].lower() == "p" else 0)
    zone = clock["offset"] or ("Z" if clock["utc"] else "")
    return time.fromisoformat(f"{hour:02}:{clock['minute'] or '00'}:{clock['second'] or '00'}{zone}")

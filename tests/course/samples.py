import csv
import io

from tests.batch.course import PLUGIN, RIGHT, SLIP

ALL_OR_NOTHING = PLUGIN.replace(
    "holds(True,", 'holds(round(attempt.answer / attempt.case["x"], 6) in (2, round(attempt.case["x"], 6)),'
).replace("os._exit(9)", "raise RuntimeError")
"""The tiny course's exercises, without credit for a wrong answer. `DEADLY` fails a check, not a worker."""
IN_WANT = "import absent_algebra\n" + RIGHT.replace("x + x", "absent_algebra.add(x, x)")
"""Right, but for a package that is not installed."""
WRONG = SLIP.replace("x**2", "x**3")
WORK = {20: RIGHT, 10: SLIP, 0: WRONG}
"""By the score that each earns in the tiny course."""

DUE = 'due = 2026-03-15 23:59:00\ntimezone = "UTC"\n[late]\npercent_per_day = 10'
ON_TIME, TWO_DAYS_LATE = "Sunday, 15 March 2026, 8:10 PM", "Tuesday, 17 March 2026, 9:00 AM"


def cells(content, encoding="utf-8-sig", delimiter=","):
    return list(csv.reader(io.StringIO(content.decode(encoding), newline=""), delimiter=delimiter))


def sheet(header, *rows):
    text = io.StringIO(newline="")
    csv.writer(text).writerows([header.split(","), *rows])
    return text.getvalue()


def worksheet(*rows, more=""):
    """A row is a participant's number, a name, and the cells of the columns in `more`."""
    header = f"Identifier,Full name,{more}{',' * bool(more)}Maximum Grade" + ",Grade" * ("Grade" not in more)
    ending = ["20.00", *[""] * ("Grade" not in more)]
    return sheet(header, *([f"Participant {number}", *rest, *ending] for number, *rest in rows))


def gradebook(*rows):
    """A row is a name, a Canvas id, an SIS id and a grade."""
    header = "Student,ID,SIS User ID,Tarea (7),SIS Login ID,Section"
    return sheet(header, ["    Points Possible", "", "", "20.00", "", ""], *([*row, "", "A"] for row in rows))


def in_moodle(name, number):
    return f"{name}_{number}_assignsubmission_file/work.py"


def column(content, header):
    """Of a filled worksheet or gradebook, by participant number or Canvas id."""
    names, *rows = cells(content)
    key = names.index("ID" if "ID" in names else "Identifier")
    return {row[key].removeprefix("Participant "): row[names.index(header)] for row in rows if row[key]}

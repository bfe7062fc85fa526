import itertools
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.reports.test_browser import CHROMIUM
from tests.service.server import Server, write_assignment, write_roster

PEOPLE = {
    **{f"s{number}": f"Student {number}" for number in range(80)},
    "ana": "Ana Núñez",
    "luis": "Luis Peña",
    "watched": "Wen Li",
    "extended": "Eva Ortiz",
    "o'dd ?#%é": "=1+1 <script>alert(1)</script>",
}
_numbers = itertools.count()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One for most tests, each of which takes students of its own."""
    folder = tmp_path_factory.mktemp("service")
    past = f"due = {datetime.now(UTC) - timedelta(hours=30):%Y-%m-%dT%H:%M:%SZ}\n"
    withheld = '[service]\nhidden_results = "after-due"'
    assignments = {
        "open": "",
        "twice": '[service]\nattempts = 2\ncounts = "last"',
        "paced": "[service]\nwait_seconds = 600",
        "closed": past,
        "late": f"{past}[late]\npercent_per_day = 10\n{withheld}",
        "secret": f"due = 2999-01-01\n{withheld}",
        "tarea": 'language = "es"',
    }
    for name, settings in assignments.items():
        write_assignment(folder, name, settings)
    for name in ("closed", "late"):
        (folder / name / "extensions.csv").write_text("student,extension\nextended,5\n")
    write_assignment(folder, "descent").joinpath("assignment.toml").write_text(
        'format = 1\nper_student = true\n[[exercise]]\nid = "gradient_descent"\npoints = 20'
    )
    write_roster(folder, PEOPLE)
    with Server(folder, *assignments, "descent", "--max-upload-mb", "1") as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def enrol(server):
    def enrol():
        person = f"s{next(_numbers)}"
        client = server.visitor(person)
        client.id = person
        return client

    return enrol


@pytest.fixture
def student(enrol):
    return enrol()


@pytest.fixture
def instructor(server):
    return server.visitor("instructor")

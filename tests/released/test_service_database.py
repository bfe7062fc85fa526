from tests.batch.course import RIGHT
from tests.service.server import Server


def test_tokens_attempts_results_and_overrides_outlast_an_upgrade(tmp_path):
    def scores():
        return {person: float(row["score"]) for person, row in instructor.grades("served").items()}

    tokens = [line.split(",")[:2] for line in (tmp_path / "data/tokens.csv").read_text().splitlines()[1:]]
    with Server(tmp_path, "served") as server:
        assert server.tokens() == dict(tokens)
        ana, luis, instructor = map(server.visitor, ("ana", "luis", "instructor"))
        assert scores() == {"ana": 20, "luis": 19, "eva": 12, "olga": 0}
        history = ana.history("served")
        assert [(attempt["score"], attempt["counts"]) for attempt in history] == [(20, True), (10, False)]
        assert ana.get(f"/submissions/{history[0]['id']}/file").text == RIGHT
        assert ana.result(history[1]["id"])["exercises"][0]["diagnoses"][0]["id"] == "slip"

        # That release's overrides hold for every attempt, past and future.
        luis.hand_in(RIGHT)
        assert [attempt["score"] for attempt in luis.history("served")] == [19, 19, 19]

        instructor.send_form("/class/served/reload", regrade="all")
        server.wait_until_idle()
        instructor.send_form("/class/served/students/olga/override", score="3", comment="Oral exam")
        assert scores() == {"ana": 20, "luis": 19, "eva": 12, "olga": 3}

    with Server(tmp_path, "served") as server:
        instructor = server.visitor("instructor")
        instructor.send_form("/class/served/students/luis/override", exercise="double", remove="yes")
        assert scores() == {"ana": 20, "luis": 20, "eva": 12, "olga": 3}

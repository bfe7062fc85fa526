"""A program written when every command spoke English still works where they speak Spanish."""

from tests.handout.students import optgrade
from tests.service.server import Server, write_assignment, write_roster


def test_init_on_a_spanish_system_writes_the_same_assignment(tmp_path):
    system = dict.fromkeys(("LANG", "LANGUAGE", "LC_ALL"), "es_MX.UTF-8")
    optgrade("init", tmp_path, "--exercise", "bfgs", **system)
    assert 'language = "en"' in (tmp_path / "assignment.toml").read_text("utf-8")


def test_a_spanish_server_still_prints_the_line_with_its_address(tmp_path):
    write_assignment(tmp_path, "hw")
    write_roster(tmp_path, {"ana": "Ana"})
    with Server(tmp_path, "hw", environment={"OPTGRADE_LANG": "es"}) as server:
        assert f"Servicio disponible en {server.url}" in server.log
        assert server.visitor().get("/healthz").status_code == 200

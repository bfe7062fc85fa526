import re
from html import unescape

from tests.service.server import Server, write_assignment
from tests.wording.sources import english_in


def words_of(response):
    assert response.status_code < 500
    return unescape(re.sub(r"(?s)<(style|script).*?</\1>|<code>.*?</code>|<[^>]+>", "\n", response.text))


def test_each_request_gets_warnings_history_and_refusals_in_its_own_language(tmp_path):
    """The server itself speaks English, and read the sheets before any request."""
    folder = write_assignment(tmp_path, "hw")
    (tmp_path / "roster.csv").write_text("id,name,extensoin\nana,Ana,2\n")
    (folder / "overrides.csv").write_text("student,exercise,score\nnadie,,3\nana,,30\n")
    (folder / "equipos.txt").touch()
    with Server(tmp_path, "hw") as server:
        spanish, english = server.visitor("instructor"), server.visitor("instructor")
        spanish.get("/class/hw?lang=es")
        for address, ours, theirs in (
            ("/class/hw", "no se leyó la columna 'extensoin'. Si debe contar", "'extensoin' was not read"),
            ("/class/hw", "no se aplicó la fila de ajuste", "the override for 'nadie' was not applied"),
            ("/class/hw/history", "ajuste del total", "override of the total"),
        ):
            page = words_of(spanish.get(address))
            assert ours in page and not english_in(page.replace("English", ""))
            assert theirs in words_of(english.get(address))
        (folder / "overrides.csv").write_text("student,exercise,score\nana,,mucho\n")
        assert "línea 2: 'mucho' no es un número" in words_of(spanish.send_form("/class/hw/reload"))
        assert "line 2: 'mucho' is not a number" in words_of(english.send_form("/class/hw/reload"))

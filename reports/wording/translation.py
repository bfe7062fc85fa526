"""Messages in the reader's language, from the gettext catalogues beside this file.

The `.po` file is read as it is, so nothing needs compiling. The tests check this reading against
Babel's; importing Babel here would delay every `optgrade check`.
"""

import json
import pkgutil
import re

LANGUAGES = ("en", "es")
_FIELD = re.compile(r'^(msgid|msgstr)(?:\[\d\])? ((?:".*"\s*)+)', re.MULTILINE)


def read_catalogue(language: str) -> dict[str, list[str]]:
    """Each English message with its translation, or with its singular and plural."""
    data = None if language == "en" else pkgutil.get_data("reports.wording", f"{language}.po")
    catalogue: dict[str, list[str]] = {}
    forms: list[str] = []
    for field, quoted in _FIELD.findall((data or b"").decode("utf-8")):
        text = "".join(json.loads(line) for line in quoted.strip().splitlines())
        if field == "msgid":
            forms = catalogue[text] = []
        else:
            forms.append(text)
    return {message: forms for message, forms in catalogue.items() if message and all(forms)}


class Translator:
    def __init__(self, language: str) -> None:
        self.language = language if language in LANGUAGES else "en"
        self._catalogue = read_catalogue(self.language)

    def gettext(self, message: str, /, **values: object) -> str:
        text = self._catalogue[message][0] if message in self._catalogue else message
        return text.format_map(values) if values else text

    def ngettext(self, singular: str, plural: str, n: float, /, **values: object) -> str:
        """Fills in `{n}` too, unless it is among the values."""
        forms = self._catalogue.get(singular, (singular, plural))
        return forms[n != 1].format_map({"n": n, **values})

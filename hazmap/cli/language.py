"""The language of the terminal: the one asked for, else the study's, else the system's."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hazmap import locales
from hazmap.errors import InputError, suggest
from hazmap.text import Language, Text, say


@dataclass
class Spoken:
    asked: Language | None = None
    of_study: Language | None = None

    @property
    def known(self) -> Language | None:
        return self.asked or self.of_study or locales.of_system()

    @property
    def language(self) -> Language:
        return self.known or "en"


spoken = Spoken()


def said(words: object) -> str:
    return say(words, spoken.language)


def take_option(arguments: list[str]) -> list[str]:
    """The arguments less `--language`, which every command takes, before or after its name."""
    spoken.asked = spoken.of_study = None
    rest, left = [], iter(arguments)
    for argument in left:
        name, equals, value = argument.partition("=")
        if name != "--language":
            rest.append(argument)
        elif found := locales.named(value := value if equals else next(left, "")):
            spoken.asked = found
        else:
            cause = Text("unknown language {name!r}", name=value)
            raise InputError(cause, suggest(value, locales.languages()), place=name)
    return rest


def follow(study: Path) -> None:
    """Speak as a study or a folder of results does, even one that is about to be refused."""
    from hazmap.study.reading import find, read_keys
    from hazmap.study.spec import StudySpec
    from hazmap.study.workbook import is_workbook, workbook_keys

    with suppress(InputError, OSError, ValueError, LookupError):
        if (study / "run.json").is_file():
            written = json.loads((study / "run.json").read_bytes())["language"]
        else:
            try:
                keys = workbook_keys(path, "study") if is_workbook(path := find(study)) else read_keys(path)
                written = keys.get("language", StudySpec.model_fields["language"].default)
            except InputError:
                written = re.findall(rb"(?m)^language\s*=\W*(\w+)", find(study).read_bytes())[0].decode()
        spoken.of_study = locales.named(str(written))

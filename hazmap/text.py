"""Words in the two languages of maps and reports, and the folding that matches users' spellings."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "fr"]
LANGUAGES: tuple[Language, ...] = ("en", "fr")


@dataclass(frozen=True)
class Text:
    """A phrase in English and French. Call it with a language to get one of them.

    >>> Text("{n} tanks", "{n} bacs").format(n=2.5)("fr")
    '2,5 bacs'
    """

    en: str
    fr: str

    def __call__(self, language: Language) -> str:
        return self.fr if language == "fr" else self.en

    def __str__(self) -> str:
        return self.en

    def __add__(self, other: "Text | str") -> "Text":
        return Text(self.en + say(other, "en"), self.fr + say(other, "fr"))

    def format(self, **values: object) -> "Text":
        """Fill `{name}` fields. Values are written by `say`, so users' text is never read as a template."""
        return Text(
            self.en.format(**{name: say(value, "en") for name, value in values.items()}),
            self.fr.format(**{name: say(value, "fr") for name, value in values.items()}),
        )


def joined(separator: str, parts: Iterable[Text | str]) -> Text:
    kept = list(parts)
    return Text(*(separator.join(say(part, language) for part in kept) for language in LANGUAGES))


def say(value: object, language: Language) -> str:
    """A phrase, a number or a plain string, as a reader of that language expects it."""
    if isinstance(value, Text):
        return value(language)
    if isinstance(value, float):
        return number(value, language)
    return str(value)


def number(value: float, language: Language, decimals: int | None = None) -> str:
    """A number to `decimals` places, or to four significant figures; a dash if it is unknown.

    >>> number(12345.6, "en"), number(0.25, "fr"), number(4.38e-7, "en")
    ('12,346', '0,25', '4.38e-07')
    """
    if math.isnan(value):
        return "–"
    written = f"{value:.4g}" if decimals is None and abs(value) < 1000 else f"{value:,.{decimals or 0}f}"
    return written.replace(",", "\u00a0").replace(".", ",") if language == "fr" else written


def fold(word: str) -> str:
    """Lower case without accents, words joined by `_`: the form in which names are compared.

    >>> fold(" Pétrole brut léger ")
    'petrole_brut_leger'
    """
    plain = "".join(c for c in unicodedata.normalize("NFKD", word) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "_", plain.casefold()).strip("_")

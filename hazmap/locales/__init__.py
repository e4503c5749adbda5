"""The languages: English, which the source is written in, and one for each .po file of this folder."""

import gettext
import io
import locale
import os
import sys
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent


def languages() -> tuple[str, ...]:
    return "en", *sorted(path.stem for path in FOLDER.glob("*.po"))


@cache
def catalogue(language: str) -> gettext.NullTranslations:
    """Compiled as it is read, so that there is no .mo file to keep in step."""
    if language == "en":
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    with (FOLDER / f"{language}.po").open("rb") as stream:
        mofile.write_mo(compiled := io.BytesIO(), pofile.read_po(stream), use_fuzzy=False)
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


@cache
def separators(language: str) -> dict[int, str]:
    """For `str.translate`, from a number written in English. A narrow space, which fonts may lack, is widened."""
    if language == "en":
        return {}
    from babel import numbers

    group = numbers.get_group_symbol(language).replace("\u202f", "\u00a0")
    return {ord(","): group, ord("."): numbers.get_decimal_symbol(language)}


def named(spelling: str) -> str | None:
    """The language that a code or a name stands for.

    >>> [named(spelling) for spelling in ("FR", "fr_DZ.UTF-8", "Français", "anglais", "C")]
    ['fr', 'fr', 'fr', 'en', None]
    """
    word = spelling.strip().casefold().replace("-", "_").replace(".", "_").partition("_")[0]
    if word in languages() or len(word) < 4:
        return word if word in languages() else None
    from babel import Locale

    names = ((str(Locale(code).get_language_name(reader)), code) for code in languages() for reader in languages())
    return next((code for name, code in names if name.casefold().replace("ç", "c") == word.replace("ç", "c")), None)


def of_system() -> str | None:
    """The user's, if hazmap has it."""
    wanted = next(filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if sys.platform == "win32" and not wanted:
        import ctypes

        wanted = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return next(filter(None, map(named, wanted.split(":"))), None)

"""Where a figure comes from, and how far it has been verified."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from hazmap.text import Text, Worded


class Mark(StrEnum):
    """From the firmest to the weakest."""

    CHECKED = "checked"  # read in the legal text, the standard or the issuing body's own report
    STUDY = "study"  # given by the study, whose author answers for it
    SECOND_HAND = "second-hand"  # read in a thesis, a transcription or another program's documentation
    UNCONFIRMED = "unconfirmed"  # no source was at hand

    @property
    def label(self) -> Text:
        return _LABELS[self]


_LABELS = {
    Mark.CHECKED: Text("checked"),
    Mark.STUDY: Text("given by the study"),
    Mark.SECOND_HAND: Text("second-hand"),
    Mark.UNCONFIRMED: Text("unconfirmed"),
}


@dataclass(frozen=True)
class Source:
    """What was taken (`subject`), from which publication, and its mark."""

    subject: Text
    citation: str
    mark: Mark

    @property
    def cited(self) -> Text:
        """The citation, for a reader."""
        return self.citation.text if isinstance(self.citation, Worded) else Text(self.citation)


def weakest(marks: Iterable[Mark]) -> Mark:
    """The mark of a result that rests on all of these."""
    return max(marks, key=list(Mark).index, default=Mark.UNCONFIRMED)

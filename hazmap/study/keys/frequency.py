"""Keys of frequencies that the study derives, and of its risk register."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PositiveFloat

from hazmap.rules.domino import Chance
from hazmap.schema import Names, Schema
from hazmap.study.layers import TableKey


def _named(value: object) -> object:
    return {str(rank): item for rank, item in enumerate(value, start=1)} if isinstance(value, list) else value


Factors = Annotated[dict[str, Annotated[float, Field(gt=0, le=1)]], BeforeValidator(_named)]


class _Initiated(Schema):
    id: str = Field(min_length=1)
    name: str = ""
    frequency_per_year: float | None = Field(None, gt=0, le=1000)
    frequency_from: Names = ()


class Lopa(_Initiated):
    """`barriers` are probabilities of failure on demand, by name; `modifiers` others, such as ignition."""

    barriers: Factors = {}
    modifiers: Factors = {}
    tolerable_per_year: PositiveFloat | None = None


class EventTree(_Initiated):
    """`ignition` takes published probabilities; each may be given instead."""

    ignition: Literal["crude", "gas"] | None = None
    immediate_ignition: Chance | None = None
    delayed_ignition: Chance | None = None
    explosion: Chance | None = None


class FaultTree(Schema):
    """Events are independent probabilities. The top's probability times `demands_per_year` is its frequency."""

    id: str = Field(min_length=1)
    name: str = ""
    top: str = "top"
    events: dict[str, Chance] = Field(min_length=1, max_length=300)
    gates: dict[str, Annotated[dict[Literal["and", "or"], Names], Field(min_length=1, max_length=1)]] = Field(
        max_length=300
    )
    demands_per_year: float = Field(1, gt=0, le=1e6)


class FrequencyKeys(Schema):
    """At the top of the study."""

    lopa: tuple[Lopa, ...] = ()
    event_tree: tuple[EventTree, ...] = ()
    fault_tree: tuple[FaultTree, ...] = ()
    risk_register: TableKey | None = None


class FrequencyScenarioKeys(Schema):
    """`frequency_from` names what to add up: LOPA lines, fault trees, and outcomes such as "leak.explosion"."""

    frequency_from: Names = ()

"""Rates for counting the people who are not at home."""

from typing import Literal

from pydantic import NonNegativeFloat, PositiveFloat

from hazmap.rules.book import Rule
from hazmap.schema import Schema

RoadClass = Literal["motorway", "trunk", "primary", "secondary", "tertiary", "local", "service", "track", "unknown"]


class Land(Schema):
    field: NonNegativeFloat
    developed: NonNegativeFloat
    park: NonNegativeFloat


class Traffic(Schema):
    per_100_vehicles_a_day: NonNegativeFloat
    per_jammed_lane: NonNegativeFloat
    per_daily_train: NonNegativeFloat
    per_100_walkers_a_day: NonNegativeFloat


class AssumedTraffic(Schema):
    vehicles: dict[RoadClass, NonNegativeFloat]
    walkers: NonNegativeFloat
    passenger_trains: NonNegativeFloat
    goods_trains: NonNegativeFloat
    jammed_lanes: PositiveFloat


class AssumedCapacity(Schema):
    places: dict[Literal["school", "hospital", "care_home", "public", "fire_station"], NonNegativeFloat]
    floor_area_m2: PositiveFloat


LAND = Rule("people.land", Land)
TRAFFIC = Rule("people.traffic", Traffic)
ASSUMED_TRAFFIC = Rule("people.assumed_traffic", AssumedTraffic)
ASSUMED_CAPACITY = Rule("people.assumed_capacity", AssumedCapacity)

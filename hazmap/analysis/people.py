"""People exposed off site."""

from collections.abc import Sequence

from hazmap.analysis.assessment import Assessment
from hazmap.analysis.exposure import exposure, zone_exposure
from hazmap.physics.constants import Array
from hazmap.zones.region import Region


def people_in(assessment: Assessment, regions: Sequence[Region | None]) -> Array:
    """In each region and outside the site; NaN if it cannot be known."""
    return exposure(assessment, regions)["residents"].to_numpy(float)


def zone_people(assessment: Assessment) -> Array:
    """In each of `assessment.zones`."""
    return zone_exposure(assessment)["residents"].to_numpy(float)

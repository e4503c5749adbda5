"""Frequencies with domino effects included, and the ranking of equipment as spreaders and as victims."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazmap.analysis.assessment import Assessment, once
from hazmap.analysis.domino.chains import reached
from hazmap.analysis.domino.chances import Chances, chances
from hazmap.analysis.domino.network import in_bunds, network
from hazmap.analysis.domino.screening import pairs
from hazmap.models.engine.phenomenon import Phenomenon
from hazmap.physics.constants import Array
from hazmap.rules.effects import class_bounds, probability_class
from hazmap.text import Text, Worded

_MOST_TRIALS = 2e10  # operations spent on trying a deluge on each target; beyond, only the most heated are tried

_BY_CLASS = Text(
    "For domino frequencies, a phenomenon that has only a class counts for the geometric middle of that class."
)
_NO_FREQUENCY = Text(
    "These phenomena can start a chain but have no probability: frequencies with domino leave them out."
)
_STOPS = Text(
    "These may fail, or hold a tank that may, but have no scenario: no accident of theirs carries a chain on."
)
_SAMPLED = Text(
    "Chains of over nine targets are sampled ({n} draws, seed {seed}): the standard error of a chance is at most {e}."
)


@dataclass
class WithDomino:
    """Per year; NaN where unknown. `probability` is the class of the total."""

    phenomenon: Phenomenon
    own: float
    induced: float
    probability: str | None


@once
def within_reach(assessment: Assessment) -> np.ndarray:
    """Starts × targets."""
    net = network(assessment)
    reach, (held, bund) = reached(net), in_bunds(net.targets)
    follows = np.zeros(len(net.targets.equipment), bool)
    follows[net.own[net.own >= 0]] = True
    falls = reach.sum(axis=0) > 0
    for ends in (falls & ~follows, np.isin(np.arange(len(follows)), bund[falls[held]]) & ~follows):
        if ends.any():
            names = [item.name for item, end in zip(net.targets.equipment, ends, strict=True) if end]
            assessment.journal.warn("chain-stops", _STOPS, *names)
    return reach


@once
def chain_chances(assessment: Assessment) -> Chances:
    keys, reach = assessment.study.spec.domino, within_reach(assessment)
    assessment.progress(Worded(Text("Following domino chains")), 0, 1)
    found = chances(network(assessment), reach, keys.samples, keys.seed)
    if found.samples:
        text = _SAMPLED.format(n=found.samples, seed=keys.seed, e=round(float(found.error.max()), 3))
        assessment.journal.assume("domino-sampled", text)
    return found


@once
def start_frequencies(assessment: Assessment) -> Array:
    found = []
    for phenomenon, spreads in zip(assessment.phenomena, within_reach(assessment).sum(axis=1), strict=True):
        frequency = phenomenon.frequency_per_year
        if frequency is None and phenomenon.probability:
            frequency = math.sqrt(math.prod(class_bounds(assessment.study.rules, phenomenon.probability)))
            if spreads:
                assessment.journal.assume("domino-class", _BY_CLASS)
        if frequency is None and spreads:
            assessment.journal.warn("domino-no-frequency", _NO_FREQUENCY, phenomenon.label)
        found.append(math.nan if frequency is None else frequency)
    return np.array(found)


@once
def with_domino(assessment: Assessment) -> list[WithDomino]:
    own = start_frequencies(assessment)
    induced, found = np.nan_to_num(own) @ chain_chances(assessment).chance, []
    for phenomenon, frequency, target in zip(assessment.phenomena, own, network(assessment).own, strict=True):
        added = float(induced[target]) if target >= 0 and phenomenon.scenario.secondary else 0.0
        name = None if math.isnan(frequency) else probability_class(assessment.study.rules, frequency + added)
        found.append(WithDomino(phenomenon, float(frequency), added, name))
    return found


def escalations_per_year(assessment: Assessment) -> float:
    """The pieces of equipment that chains bring down in a year; NaN if no start of a chain has a frequency."""
    starts, frequencies = within_reach(assessment).any(axis=1), start_frequencies(assessment)
    if starts.any() and np.isnan(frequencies[starts]).all():
        return math.nan
    return float(np.nan_to_num(frequencies) @ chain_chances(assessment).chance @ ~network(assessment).targets.bund)


def ranking(assessment: Assessment) -> pd.DataFrame:
    """Equipment in a chain, the worst spreader first.

    `deluge_cuts` counts the (start, victim) pairs that would be out of reach if heat could not bring it down,
    beyond those that the deluges already fitted cut: it is 0 for equipment that has one.
    """
    net, table = network(assessment), pairs(assessment)
    reach, chance = (part * ~net.targets.bund for part in (within_reach(assessment), chain_chances(assessment).chance))
    frequencies = np.nan_to_num(start_frequencies(assessment))
    sources, names = (
        np.array([p.equipment.id for p in assessment.phenomena]),
        [item.id for item in net.targets.equipment],
    )
    conflicts = table[table["conflict"]]
    links = pd.DataFrame(
        {"source": sources[conflicts["phenomenon"]], "target": np.array(names)[conflicts["target"]]}
    ).drop_duplicates()
    columns = {
        "threatens": links["source"].value_counts(),
        "reaches": pd.DataFrame(reach).groupby(sources).any().sum(axis=1),
        "expected_failures": pd.Series(chance.sum(axis=1)).groupby(sources).max(),
        "spreads_per_year": pd.Series(frequencies * chance.sum(axis=1)).groupby(sources).sum(),
        "threatened_by": links["target"].value_counts(),
        "reached_from": pd.Series(reach.sum(axis=0), names),
        "struck_per_year": pd.Series(frequencies @ chance, names),
    }
    frame = (
        pd.DataFrame(columns)
        .fillna(0)
        .astype(dict.fromkeys(["threatens", "reaches", "threatened_by", "reached_from"], int))
    )
    frame["deluge_cuts"] = pd.Series(_deluge_cuts(assessment), names).astype("Int64")
    frame = frame[(frame["threatens"] > 0) | (frame["threatened_by"] > 0) | (frame["reached_from"] > 0)]
    frame = frame.sort_values(["expected_failures", "threatens"], ascending=False, kind="stable")
    frame["spreader_rank"] = np.arange(1, len(frame) + 1)
    victims = frame.sort_values(["struck_per_year", "threatened_by"], ascending=False, kind="stable").index
    frame["victim_rank"] = pd.Series(np.arange(1, len(frame) + 1), victims)
    return frame.rename_axis("equipment").reset_index()


def _deluge_cuts(assessment: Assessment) -> Array:
    net = network(assessment)
    fitted, shells = np.array(["deluge" in name for name in net.targets.protections], bool), ~net.targets.bund
    reach = (reached(net, spared=fitted) if fitted.any() else within_reach(assessment)) & shells
    heated = (net.starts.flux.sum(axis=0) > 0) & reach.any(axis=0) & ~fitted
    order = [target for target in np.argsort(-net.starts.flux.sum(axis=0), kind="stable") if heated[target]]
    most = max(10, int(_MOST_TRIALS / max(10 * reach.size * reach.shape[1], 1)))
    cuts = np.where(heated, np.nan, 0.0)
    for target in order[:most]:
        cuts[target] = reach.sum() - (reached(net, spared=fitted | (np.arange(len(cuts)) == target)) & shells).sum()
    if len(order) > most:
        text = Text("A deluge is tried on the {n} most heated targets only.")
        assessment.journal.assume("deluge-trials", text.format(n=most))
    return cuts

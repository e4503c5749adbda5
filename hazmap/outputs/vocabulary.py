"""How the columns and codes common to many tables read in each language."""

from collections.abc import Mapping

from hazmap.marks import Mark
from hazmap.rules.effects import EFFECTS, KINETICS, LEVELS
from hazmap.text import Language, Text, number

COLUMNS = {
    "id": Text("Id", "Identifiant"),
    "name": Text("Name", "Nom"),
    "kind": Text("Kind", "Type"),
    "scenario": Text("Scenario", "Scénario"),
    "equipment": Text("Equipment", "Équipement"),
    "equipment_name": Text("Equipment name", "Nom de l'équipement"),
    "model": Text("Model", "Modèle"),
    "method": Text("Method", "Méthode"),
    "effect": Text("Effect", "Effet"),
    "level": Text("Level", "Niveau"),
    "threshold": Text("Threshold", "Seuil"),
    "unit": Text("Unit", "Unité"),
    "distance_m": Text("Distance from the centre (m)", "Distance au centre (m)"),
    "edge_distance_m": Text("Distance from the edge (m)", "Distance au bord (m)"),
    "probability": Text("Probability", "Probabilité"),
    "frequency_per_year": Text("Frequency (per year)", "Fréquence (par an)"),
    "kinetics": Text("Kinetics", "Cinétique"),
    "status": Text("Status of the sources", "Statut des sources"),
    "warnings": Text("Warnings", "Avertissements"),
    "area_m2": Text("Area (m²)", "Surface (m²)"),
    "buildings": Text("Buildings", "Bâtiments"),
    "road_m": Text("Roads (m)", "Voies (m)"),
    "residents": Text("Residents", "Habitants"),
    "residents_basis": Text("Basis of residents", "Origine des habitants"),
    "people": Text("People", "Personnes"),
    "workers": Text("Site workers", "Personnel du site"),
    "past_data": Text("Runs past the data of", "Dépasse les données de"),
    "sensitive_places": Text("Sensitive places", "Lieux sensibles"),
    "zone": Text("Zone", "Zone"),
    "rule": Text("Rule", "Règle"),
    "severity": Text("Severity", "Gravité"),
    "mmr": Text("Cell of the grid", "Case de la grille"),
    "place": Text("Place", "Lieu"),
    "intensity": Text("Intensity", "Intensité"),
    "intensity_at_least": Text("Intensity, at least", "Intensité minimale"),
    "scenario_name": Text("Name of the phenomenon", "Nom du phénomène"),
    "exposure_s": Text("Exposure time (s)", "Durée d'exposition (s)"),
    "arrival_time_s": Text("Arrival time (s)", "Délai d'arrivée (s)"),
    "positive_duration_s": Text("Positive duration (s)", "Durée positive (s)"),
    "impulse_pa_s": Text("Impulse (Pa·s)", "Impulsion (Pa·s)"),
    "label": Text("Description", "Libellé"),
    "value": Text("Value", "Valeur"),
} | {name: effect.label for name, effect in EFFECTS.items()}

KINDS = {
    "tank": Text("tank", "bac"),
    "sphere": Text("sphere", "sphère"),
    "vessel": Text("vessel", "capacité"),
    "bund": Text("bund", "cuvette"),
    "pipe": Text("pipe", "tuyauterie"),
    "congested_area": Text("congested area", "zone encombrée"),
    "school": Text("school", "école"),
    "hospital": Text("hospital", "établissement de santé"),
    "care_home": Text("care home", "maison de retraite"),
    "public": Text("public building", "ERP"),
    "workplace": Text("workplace", "lieu de travail"),
    "control_room": Text("control room", "salle de contrôle"),
    "fire_station": Text("fire station", "poste d'incendie"),
    "assembly_point": Text("assembly point", "point de rassemblement"),
    "other": Text("other", "autre"),
}

WORDS: dict[str, Mapping[str, Text]] = {
    "effect": {name: effect.label for name, effect in EFFECTS.items()},
    "kinetics": KINETICS,
    "kind": KINDS,
    "status": {mark.value: mark.label for mark in Mark},
    "residents_basis": {
        "population": Text("population layer", "couche de population"),
        "estimated": Text("estimated from buildings", "estimés d'après le bâti"),
        "unknown": Text("unknown", "inconnus"),
    },
}


def level_name(level: str) -> Text:
    """Such as "SEL, first lethal effects"."""
    return LEVELS[level] if level == "indirect" else Text(f"{level}, ", f"{level}, ") + LEVELS[level]


def zone_name(
    level: str, threshold: float | None, unit: str, language: Language, exposure_s: float | None = None
) -> str:
    """Such as "SEL 140 mbar".

    >>> zone_name("", 12.5, "kW/m²", "fr")
    '12,5 kW/m²'
    >>> zone_name("SEL", 280, "ppm", "en", 600)
    'SEL 280 ppm, 10 min'
    """
    name = " ".join(filter(None, (level, "" if threshold is None else number(threshold, language), unit)))
    return f"{name}, {number(round(exposure_s / 60, 1), language)} min" if exposure_s else name

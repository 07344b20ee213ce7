"""What the summary and the report say of a project's pack."""

from obia.model.manifest import Manifest
from obia.model.packs import PACKS

_FAINT = 0.5


def pack_notes(manifest: Manifest) -> dict[str, str]:
    """By title: which pack it is, what it found of the sun, and what it does not look for."""
    pack, estimates = PACKS[manifest.pack], manifest.estimates
    notes = {"Pack": f"{pack.name}, for {pack.meaning}."}
    if not pack.is_fine:
        return notes
    if (sureness := estimates.get("sun_sureness")) is not None:
        angle = f"{estimates['sun_azimuth_deg'] % 360:.0f} degrees clockwise from the top"
        notes["Sun"] = (
            f"{angle} of the image{', but the shadows are faint' * (sureness < _FAINT)}."
            if sureness
            else "not found, since there are no shadows."
        )
    if any(rule.target == "tree" and "crown_id" in rule.lacking for rule in manifest.rules):
        notes["Trees"] = "single trees were not sought, since the pixels are wider than 2 m."
    return notes | {"Roads": "not traced at this pixel size. Their paving is built_up."}

"""The samplers that a day file can hold, as JSON objects."""

from dataclasses import asdict, fields
from typing import Any

import numpy as np

from .....kernels.arrays import frozen
from .....kernels.routing.records import NONE, Travel
from ....checks import positive_number, real_number
from ....files.documents import at, listed, members
from ...generators.courier import CourierModel
from ...generators.pairs import PairModel
from ...generators.same_day import SameDayModel
from ...generators.sites import SiteModel
from ...generators.vienna import ViennaModel
from ...problem import Sampler
from ...row_checks import MAX_VALUE
from .tables import SITES

FIRST_KINDS = ("courier", "sites")  # those of version 1
_MODELS = {"courier": CourierModel, "pairs": PairModel, "same-day": SameDayModel}


def describe_sampler(sampler: Any, travel: Travel) -> dict[str, Any] | None:
    if sampler is None:
        return None
    for kind, model in _MODELS.items():
        if type(sampler) is model:
            values = {name: np.asarray(value).tolist() for name, value in asdict(sampler).items()}
            return {"kind": kind, **values}
    if type(sampler) is ViennaModel and sampler.travel.streets == travel.streets:
        return {"kind": "vienna", "rate": float(sampler.rate), "places": sampler.kind}
    if type(sampler) is SiteModel and _has_plain_sites(sampler):
        sites = zip(SITES.write(sampler.sites, brief=False), sampler.chances.tolist(), strict=True)
        return {
            "kind": "sites",
            "depot": [float(value) for value in sampler.depot],
            "horizon": float(sampler.horizon),
            "sites": [site | {"chances": chances} for site, chances in sites],
        }
    raise ValueError(f"a file cannot hold the sampler {sampler!r:.60}; write Day(problem, None)")


def parse_sampler(given: Any, travel: Travel) -> Sampler | None:
    if given is None:
        return None
    kind = given.pop("kind", None) if isinstance(given, dict) else None
    if kind not in (kinds := (*_MODELS, "sites", "vienna")):
        raise ValueError(f"kind must be one of {', '.join(kinds)}, not {kind!r:.40}")
    if kind == "sites":
        return _parse_sites(members(given, ("depot", "horizon", "sites")))
    if kind == "vienna":
        return ViennaModel(travel, members(given, ("rate", "places"))["rate"], given["places"])
    model = _MODELS[str(kind)]
    values = members(given, [field.name for field in fields(model)])
    if model is CourierModel:
        values["depot"] = _point("depot", values["depot"])
        centres = listed("centres", values["centres"])
        values["centres"] = tuple(_point("a centre", centre) for centre in centres)
    return model(**values)


def _has_plain_sites(model: SiteModel) -> bool:
    sites = model.sites.copy()
    sites["place"] = NONE  # A site's place is its number.
    return SITES.holds(sites)


def _parse_sites(given: dict[str, Any]) -> SiteModel:
    sites = SITES.read(given["sites"], False, "chances").copy()
    sites["place"] = np.arange(len(sites))
    chances: list[list[float]] = []
    for index, site in enumerate(given["sites"]):
        with at(f"site {index}"):
            row = [real_number("a chance", c, 0, 1) for c in listed("chances", site["chances"])]
            if len(row) < 2 or (chances and len(row) != len(chances[0])):
                raise ValueError("every site needs the same number of chances, at least 2")
            chances.append(row)
    return SiteModel(
        frozen(sites),
        np.array(chances) if chances else np.zeros((0, 2)),
        _point("depot", given["depot"]),
        positive_number("horizon", given["horizon"]),
    )


def _point(name: str, value: object) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(f"{name} must be a pair [x, y], not {value!r:.40}")
    x, y = (real_number(f"a coordinate of {name}", v, -MAX_VALUE, MAX_VALUE) for v in value)
    return x, y

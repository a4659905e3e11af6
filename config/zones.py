"""Stretches of a line that a hazard threatens. Each has that hazard's own study."""

import json
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any

from pydantic import Field

from .debris_flow import DebrisFlowStudy
from .documents import Document
from .errors import InputError, one_of
from .rockfall import RockfallStudy
from .seismic import SeismicStudy
from .study import Section, Study, key, section_of
from .subsidence import SubsidenceStudy
from .units import ACCELERATION, FREQUENCY, FREQUENCY_ALONG, LENGTH, split, to_si
from .values import Physical, Value

HAZARDS: dict[str, type[Study]] = {
    "rockfall": RockfallStudy,
    "subsidence": SubsidenceStudy,
    "seismic": SeismicStudy,
    "debris-flow": DebrisFlowStudy,
}
MOST_ZONES = 500
_OF_ONE_KIND = {"pga": "seismic", "route": "debris-flow", "span": "debris-flow"}

Place = Annotated[Value, Physical(LENGTH, may_be_random=False)]
Stretch = Annotated[Value, Physical(LENGTH, above=0, may_be_random=False)]


def _is_along(raw: object) -> bool:
    return split(raw)[1].count("/") > 1


class _Occurrence(Physical):
    """For the whole zone, or for each length of it."""

    def number(self, raw: object) -> float:
        return to_si(raw, FREQUENCY_ALONG if _is_along(raw) else FREQUENCY)


class Zone(Section):
    name: str = key("It names the zone's folder: small letters, digits and hyphens.", pattern=r"^[a-z0-9-]{1,40}$")
    start: Place = key("The distance at which it begins, as the inspection list counts it.", alias="from")
    end: Place = key("The distance at which it ends.", alias="to")
    study: Any = key("The hazard's study: a file, a shipped one, or written here. Missing pipe keys are the line's.")
    set: dict[str, Any] = Field({}, description="Keys of that study to override.")
    rate: Annotated[Value, _Occurrence(FREQUENCY, at_least=0, may_be_random=False)] | None = key(
        "Of its events: /year in the zone, or /km/year. Left out, the study's site.rate or hazard curve.", None
    )
    reach: Stretch | None = key("The length of line that one event loads. Left out, the hazard's own.", None)
    pga: Annotated[Value, Physical(ACCELERATION, above=0, may_be_random=False)] | None = key(
        "Of the earthquake that comes at that rate.", None
    )
    route: str | None = key("The name of the route that the line takes, if the debris-flow study has several.", None)
    span: Stretch | None = key("The length of pipe that a debris flow lays bare.", None)

    @cached_property
    def hazard(self) -> Study:
        return HAZARDS[self.study["kind"]].model_validate(self.study)

    @property
    def length(self) -> float:
        return self.end.mean - self.start.mean

    @property
    def events(self) -> float | None:
        """In the whole zone, for each second."""
        if self.rate:
            return self.rate.mean * (self.length if _is_along(self.rate.written) else 1)
        along = self.hazard.values().get("site.rate")
        return along and along * self.length

    def problems(self) -> Iterator[str]:
        """Each is the rest of a sentence that starts with the zone."""
        hazard, kind = self.hazard, self.hazard.kind
        if self.length <= 0:
            yield 'must have a "to" that is beyond its "from"'
        yield from (
            f'has a "{name}", which only a {owner} zone takes'
            for name, owner in _OF_ONE_KIND.items()
            if getattr(self, name) and kind != owner
        )
        if hazard.variants:
            yield 'has a study with variants. "set: {variants: null}" drops them'
        if isinstance(hazard, SeismicStudy):
            if bool(self.rate) != bool(self.pga) or not (self.rate or hazard.hazard):
                yield 'needs both a "rate" and a "pga", or neither and a hazard curve in its study'
            if self.rate and _is_along(self.rate.written):
                yield 'is shaken as a whole, so its rate is for the zone, such as "0.002 /year"'
        elif self.events is None:
            yield 'needs a "rate", such as "0.01 /year" or "0.5 /km/year"'
        if isinstance(hazard, SubsidenceStudy):
            if not (hazard.soak or hazard.trough) or hazard.values()["solver.model"] == "ground":
                yield "needs a study of a pipe under a soak or a trough"
        elif isinstance(hazard, DebrisFlowStudy):
            routes = [line["name"] for line in hazard.lines]
            if not self.span:
                yield 'needs a "span": the length of pipe that the flow lays bare'
            if self.route not in routes and (self.route or len(routes) > 1):
                yield f"""needs a "route", which must be {one_of(f'"{name}"' for name in routes[:20])}"""


def zone_document(own: Document, zone: Zone, pipe: Section, origin: str) -> Document:
    """A zone's study, with the zone's overrides, and with the line's pipe where it does not describe its own."""
    for name, value in zone.set.items():
        own.override(f"{name}={value if name == 'title' else json.dumps(value, ensure_ascii=False)}")
    own.origins = {at: origin if where == "--set" else where for at, where in own.origins.items()}
    model = section_of(HAZARDS[str(own.data["kind"]).lower()].model_fields["pipe"])
    own.data["pipe"] = given = own.data.get("pipe") or {}
    if model and isinstance(given, dict):
        line = pipe.model_dump(exclude_none=True)
        line = {"yield_strength": line.get("smys"), "tensile_strength": line.get("smts")} | line
        for name in (name for name, field in model.model_fields.items() if field.is_required() and name not in given):
            if not line.get(name):
                raise InputError(
                    f'{origin}: neither the line nor the study of the zone "{zone.name}" has a pipe.{name}. '
                    "Add it to one of them: a zone's solves cannot take it from the list."
                )
            given[name] = line[name]
    return own

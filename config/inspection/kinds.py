"""What a row is, from the vendor's words for it. The four-letter codes are the Pipeline Operators Forum's."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal
from unicodedata import normalize

from ..tables import IGNORED


@dataclass(frozen=True)
class Kind:
    loss: Literal["yes", "if sized", "no"]  # Whether it is metal loss. "If sized": where it has a depth.
    role: str  # What it is otherwise: a key of SKIPPED.
    urgent: str = ""


SKIPPED = {
    "weld": "a girth weld",
    "wall": "a change of wall",
    "dent": "a dent or other deformation",
    "crack": "a crack",
    "other": "not metal loss",
    "anomaly": "no depth",
    "unknown": "no known type, and no depth",
    IGNORED: "its type is ignored",
}
DENTED, CRACKED = "metal loss in a dent", "metal loss with a crack"
UNKNOWN = Kind("if sized", "unknown")


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(words.split()).replace('_', ' ?')})s?\b")


_NOT_LOSS = re.compile(
    r"\b(no|non|not|without|w o) (associated )?(metal ?loss|corrosion|ml|dent|crack\w*)\b"
    r"|\bstress corrosion\b|\bcorrosion (coupon|probe|test|monitor\w*|protection)\b"
)
_LOSS = _any_of(
    "metal_loss wall_loss material_loss corrosion corroded corr cocl ml mloss melo eml iml deml erosion eros thinning "
    "gouge gouging goug gocl sswc"
)
_SHAPE = _any_of("cluster pit pitting pitt pin_hole pinh gene grooving axgr cigr slotting axsl cisl")
_MADE = _any_of(r"mill manufactur\w* mfg mian miac grinding grin artd")
_VAGUE = _any_of("anomaly anomalies anom defect indication flaw feature irregularity")
_DENT = _any_of(
    "dent dented deml denp denk deformation ovality oval wrinkle wrin buckle buck ripple bulge geometr(?:y|ic)_anomaly "
    "(?:id|bore|diameter)_(?:reduction|restriction)"
)
_MEMBER = re.compile(r"(child )?box|child|(interacting )?group")
_SEAM = _any_of(r"sswc selective_seam")
_CRACK = _any_of(r"crack\w* crac scc gwcr lwcr swcr hic")
_GOUGE = _any_of("gouge gouging goug gocl")
_ALSO = {_CRACK: CRACKED, _GOUGE: "a gouge", _SEAM: "selective corrosion of the seam"}
_SHARP = _any_of("dent dented denp denk deformation wrinkle wrin buckle buck")
_WALL = _any_of("chwt (?:wt|wall|thickness)_(?:change|transition) change_(?:in|of)_(?:wall|wt)")
_WELD = _any_of("weld girth_weld gw gwd joint")
_OTHER = _any_of(
    "valve tee bend elbow flange tap off_take stopple fitting support casing sleeve clamp patch repair anode anchor "
    "marker agm magnet launcher receiver trap attachment weight crossing reducer lamination lami inclusion seam "
    "longitudinal long spiral metal_object metal_gain (?:extra|excess|additional)_metal debris deposit coupon probe "
    "test cp comp mark gwan lwan swan arc_strike spalling weldolet insulation insulating isolation "
    "repa wrap clock_spring recoat puddle adme"
)
_BOUNDARY = _any_of("start begin end")


def spelt(text: str) -> str:
    """So that a type in a study matches its cell in any letter case, and 2 matches 2.0."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(text.casefold().split()))


def words_in(text: str) -> str:
    text = normalize("NFKC", text[:200])
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()))


def _affirmed(text: str) -> str:
    """Its words, without such as "no metal loss"."""
    return _NOT_LOSS.sub(" ", words_in(text))


@lru_cache(maxsize=4096)
def kind_of(text: str) -> Kind:
    words = _affirmed(text)
    role = "dent" if _DENT.search(words) else "crack" if _CRACK.search(words) else ""
    if _LOSS.search(words):
        urgent = DENTED if role == "dent" else next((why for one, why in _ALSO.items() if one.search(words)), "")
        return Kind("if sized" if _BOUNDARY.search(words) else "yes", "anomaly", urgent)
    if role:
        return Kind("no", role)
    if _MADE.search(words) and not re.search(r"\b(bend|tee|lamination|inclusion)", words):
        return Kind("if sized", "anomaly")
    if _WALL.search(words):
        return Kind("no", "weld" if _WELD.search(words) else "wall")
    if _SHAPE.search(words) and not re.search(r"\b(lamination|inclusion|valve|test)", words):
        return Kind("if sized" if _BOUNDARY.search(words) else "yes", "shape")
    if _MEMBER.fullmatch(words):
        return Kind("if sized", "shape")
    if _OTHER.search(words) or (_WELD.search(words) and _VAGUE.search(words)):
        return Kind("no", "other")
    return Kind("no", "weld") if _WELD.search(words) else UNKNOWN


def classify(texts: Sequence[str], types: Mapping[str, str]) -> Kind:
    """From a row's cells in all the columns of types. `types` are the study's own, by their `spelt` names."""
    kinds = [kind_of(text) for text in texts if spelt(text) not in types]
    roles = [kind.role for kind in kinds]
    urgent = next((kind.urgent for kind in kinds if kind.urgent), "")
    given = {types[spelt(text)] for text in texts if spelt(text) in types}
    if role := next((role for role in (IGNORED, "weld", "wall", "dent") if role in given), None):
        return Kind("no", role)
    named = [kind.loss for kind in kinds if kind.role == "anomaly"]
    if given or "yes" in named:
        urgent = urgent or (DENTED if "dent" in roles else CRACKED * ("crack" in roles))
        return Kind("if sized", "weld", urgent) if "weld" in roles else Kind("yes", "anomaly", urgent)
    if role := next((role for role in ("dent", "crack") if role in roles), None):
        return Kind("no", role)
    if named:
        return Kind("if sized", "anomaly", urgent)
    # A class such as pitting is only a shape, which a lamination has too.
    if role := next((role for role in roles if role in ("weld", "wall", "other")), None):
        return Kind("no", role)
    return next((Kind(kind.loss, "anomaly") for kind in kinds if kind.role == "shape"), UNKNOWN)


@lru_cache(maxsize=4096)
def urgency_in(comment: str) -> str:
    """What an analyst's remark on metal loss says that it also is."""
    words = re.sub(r"\b(no|non|not|without|w o) (\w+ ){0,3}\w+", " ", words_in(comment))
    if re.search(r"\b(associated with|interact\w* with|(?<!ed )(?<!ing )(in|on|within|with)) (a )?(dent|def)\b", words):
        return DENTED
    return next((why for pattern, why in _ALSO.items() if pattern.search(words)), "")


def mentions_metal_loss(comment: str) -> bool:
    return bool(_LOSS.search(_affirmed(comment)))


@lru_cache(maxsize=4096)
def flaw_in(texts: tuple[str, ...]) -> str:
    """Why metal loss on a feature of this type would be urgent. An ovality or a narrow bore is no reason."""
    words = _affirmed(" ".join(texts))
    return CRACKED if _CRACK.search(words) else DENTED * bool(_SHARP.search(words))


@lru_cache(maxsize=4096)
def side_in(text: str, is_own_column: bool) -> str:
    words = re.sub(r"\bnon ?int\w*", "external", words_in(text.replace(".", "")))
    inside = re.search(r"\b(internal|int|iml)\b" + r"|^(i|id|in|inner|inside)$" * is_own_column, words)
    outside = re.search(r"\b(external|ext|eml)\b" + r"|^(e|o|od|out|outer|outside)$" * is_own_column, words)
    return "" if bool(inside) == bool(outside) else "internal" if inside else "external"

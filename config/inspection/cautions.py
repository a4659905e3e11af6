"""Rows that are read like any other, but that the list itself sets apart: clusters with their boxes, and repairs."""

import re

import numpy as np

from .features import Features, turn_between
from .kinds import words_in
from .mapping import cure, quoted, rows_in_words
from .sheets import Listing
from .words import words_and_unit

_CLUSTER = re.compile(r"\b(cluster|cocl|gocl|group|colony)\b")
_COVER = r"sleeve|clock ?spring|composite|wrap|clamp|patch"
_REPAIRED = re.compile(
    rf"\b(repaired|sleeved|recoated|cut ?out|replaced|(under|beneath|within) (\w+ ){{0,2}}({_COVER}))\b"
)
_NOT_YET = re.compile(r"\b(no|not|never|be|un|non) (\w+ )?(repaired|sleeved|recoated|cut ?out|replaced)\b")
_REPAIR = re.compile(rf"\b(repair|{_COVER})\b")
_BEGINS, _ENDS = (
    re.compile(rf"\b({words}|[wc]sl{letter}|wdp{letter}|cot{letter})\b")  # With the Pipeline Operators Forum's codes.
    for words, letter in (("begin|start", "b"), ("end|stop", "e"))
)
_NO = {"", "no", "n", "false", "0", "none", "n/a", "na", "-", "unrepaired", "not repaired", "open", "pending"}
_SLACK = 5e-3  # m. Distances are rounded.
_LONGEST_REPAIR = 50.0  # m. Beyond this, the end of one was missed.


def _rows(found: Features, marked: np.ndarray) -> str:
    return rows_in_words(found.row[marked].tolist(), 8)


def _boxes(found: Features) -> np.ndarray:
    """Defects that lie within a cluster's length and, where the list says, within its width around the pipe."""
    named = {kind: bool(_CLUSTER.search(words_in(kind))) for kind in set(found.kind)}
    is_cluster = np.array([named[kind] for kind in found.kind])
    order = np.flatnonzero(~is_cluster)[np.argsort(found.start[~is_cluster])]
    starts, is_box = found.start[order], np.zeros(len(found), bool)
    for i in np.flatnonzero(is_cluster).tolist():
        first, last = np.searchsorted(starts, [found.start[i] - _SLACK, found.start[i] + found.length[i]])
        near = order[first:last]
        turn = turn_between(found.angle[near], found.angle[i])
        is_box[near[~(turn * found.diameter[i] / 2 > found.width[i] + _SLACK)]] = True
    return is_box


def _under_repairs(listing: Listing, distance: np.ndarray, found: Features) -> np.ndarray:
    """Defects between the row on which a sleeve or a wrap begins and that on which it ends."""
    marks = {}
    for texts in set(listing.type_texts):
        words = words_in(" ".join(texts))
        if _REPAIR.search(words) or re.search(r"\b(repa|[wc]sl[be])\b", words):
            marks[texts] = bool(_BEGINS.search(words)) - bool(_ENDS.search(words))
    ends = [
        (at, marks[texts]) for at, texts in zip(distance.tolist(), listing.type_texts, strict=True) if texts in marks
    ]
    is_under, begun = np.zeros(len(found), bool), -np.inf
    for at, mark in sorted(end for end in ends if end[1] and np.isfinite(end[0])):
        if mark < 0 and at - begun <= _LONGEST_REPAIR:
            is_under |= (begun <= found.start) & (found.start < at)
        begun = at if mark > 0 else -np.inf
    return is_under


def _said_repaired(listing: Listing, used: np.ndarray, found: Features) -> np.ndarray:
    notes = [f"{kind} {comment}" for kind, comment in zip(found.kind, found.comment, strict=True)]
    says = {note: bool(_REPAIRED.search(_NOT_YET.sub(" ", words_in(note)))) for note in set(notes)}
    is_repaired = np.array([says[note] for note in notes])
    for column in listing.of("repair"):
        is_repaired |= [column.texts[i].lower() not in _NO for i in used.tolist()]
    return is_repaired


def cautions(listing: Listing, distance: np.ndarray, used: np.ndarray, found: Features, section: str) -> list[str]:
    """`distance` is of every row of the listing, and `used` has the indices of those that were `found`."""
    words = []
    if (boxes := _boxes(found)).any():
        words.append(
            f"{boxes.sum():,} of the defects lie inside a cluster that is listed too ({_rows(found, boxes)}). Both are "
            f"assessed, so that metal loss counts twice. To drop one, give its type as ignore in {section}.types"
        )
    if (repaired := _said_repaired(listing, used, found) | _under_repairs(listing, distance, found)).any():
        words.append(
            f"{repaired.sum():,} of the defects seem to have been repaired ({_rows(found, repaired)}), but are "
            "assessed as if they had not. If the repairs hold, delete those rows"
        )
    taken = {label for label, _, _ in found.matched} | listing.ignored
    for heading in (heading for heading in listing.header.headings if heading.label not in taken):
        names, unit = words_and_unit(" ".join(heading.parts))
        if "length" in names and names & {"cluster", "interacted", "interacting", "interaction", "group"}:
            advice = cure(section, heading.label, f"length [{unit or 'mm'}]")
            words.append(
                f"the length is not taken from {quoted([heading.label], 1)}, so a box may be assessed without its "
                f"neighbours, at too high a pressure. To use that column, {advice}"
            )
    return words

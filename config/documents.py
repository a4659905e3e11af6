"""YAML as nested dicts, lists and text, with the line of each key.

Scalars stay text, and the study models read them. YAML's own guesses are wrong here: `1e-4` is text to it, `010` is 8.
"""

import re
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from .errors import InputError

type Place = tuple[str | int, ...]

_MOST_VALUES = 100_000
_MOST_DEPTH = 20


@dataclass
class Document:
    name: str
    data: Any = None
    origins: dict[Place, str] = field(default_factory=dict)

    def where(self, place: Place) -> str:
        """The file and line, or the option, that gave a value or the nearest section around it."""
        return next((self.origins[place[:n]] for n in range(len(place), 0, -1) if place[:n] in self.origins), self.name)

    def locate(self, place: Place, written: str, folder: Path) -> Path:
        """A path is relative to the study's folder. One from --set that is not there is relative to the current one."""
        path = Path(str(written)).expanduser()
        return path if self.where(place) == "--set" and not (folder / path).exists() else folder / path

    def part(self, place: Place, data: Any) -> "Document":
        """What stands at a place, as a document of its own."""
        inside = {at[len(place) :]: origin for at, origin in self.origins.items() if at[: len(place)] == place}
        return Document(self.where(place), deepcopy(data), inside)

    def override(self, assignment: str) -> None:
        """Apply KEY=VALUE. The key is dotted, with an index for a list; the value is YAML, and `null` removes it."""
        dotted, equals, text = assignment.partition("=")
        if not (equals and dotted.strip() and text.strip()):
            raise InputError(f'--set {assignment}: write KEY=VALUE, as in --set soil.cohesion="40 kPa".')
        head, *inside = re.split(r"\.(vary|set)\.", dotted.strip(), maxsplit=1)
        names = [*head.split("."), *inside]
        value = text if names == ["title"] else parse_yaml(text, f"--set {dotted}").data

        holder, place = self.data, ()  # type: Any, Place
        for depth, name in enumerate(names, 1):
            step: Any = name
            if isinstance(holder, list):
                if not (name.isdecimal() and int(name) < len(holder)):
                    raise InputError(f"--set {dotted}: {place[-1]} has {len(holder)} entries, numbered from 0.")
                step = int(name)
            place = (*place, step)
            if depth < len(names):
                if isinstance(holder, dict) and not isinstance(holder.get(step), dict | list):
                    holder[step] = {}
                    self.origins[place] = "--set"
                holder = holder[step]
                if not isinstance(holder, dict | list):
                    raise InputError(f"--set {dotted}: {name} has no keys inside it.")
        holder[step] = value
        if value is None and isinstance(holder, list):
            del holder[step]
        self.origins = {at: origin for at, origin in self.origins.items() if at[: len(place)] != place}
        self.origins[place] = "--set"


def parse_yaml(text: str, name: str) -> Document:
    document, count = Document(name), 0

    def plain(node: yaml.Node, place: Place) -> Any:
        nonlocal count
        if (count := count + 1) > _MOST_VALUES or len(place) > _MOST_DEPTH:
            raise InputError(f"{name}: has over {_MOST_VALUES} values, or is nested over {_MOST_DEPTH} deep.")
        if isinstance(node, yaml.ScalarNode):
            return None if node.tag.endswith(":null") else node.value
        if isinstance(node, yaml.SequenceNode):
            document.origins |= {(*place, i): line(item) for i, item in enumerate(node.value)}
            return [plain(item, (*place, i)) for i, item in enumerate(node.value)]
        merged: dict[str, Any] = {}
        mapping: dict[str, Any] = {}
        for label, value in node.value:
            if label.tag.endswith(":merge") and isinstance(value, yaml.MappingNode):
                merged |= plain(value, (*place, "<<"))
            elif not isinstance(label, yaml.ScalarNode) or label.value in mapping:
                what = f"{label.value} is given twice" if isinstance(label, yaml.ScalarNode) else "a key must be a word"
                raise InputError(f"{line(label)}: {what}.")
            else:
                document.origins[*place, label.value] = line(label)
                mapping[label.value] = plain(value, (*place, label.value))
        return merged | mapping

    def line(node: yaml.Node) -> str:
        return f"{name}, line {node.start_mark.line + 1}"

    try:
        root = yaml.compose("\n".join(row.rstrip() for row in text.split("\n")), yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        at = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        cure = " Indent with spaces, not tabs." if "\\t" in str(error.problem) else ""
        raise InputError(f"{name}{at}: is not valid YAML: {error.problem}.{cure}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{name}: is not valid YAML: {str(error).splitlines()[0]}.") from None
    document.data = plain(root, ()) if root else None
    return document

"""All that makes a scenario, as plain data that can be sent to another machine."""

import os
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from . import _checks, _native, _networks, _tables
from ._errors import wrong_type
from ._ids import Labels
from ._tables import Data


class Parameter(NamedTuple):
    name: str
    kind: str
    value: float | bool | str
    default: float | bool | str
    allowed: str
    about: str


@dataclass(frozen=True)
class Source:
    name: str
    """A preset's name or a path. Paths in the text start at its folder."""
    content: bytes
    settings: Mapping[str, str] = field(default_factory=dict)
    steps: int | None = None
    stop_when_clear: bool | None = None
    files: Mapping[str, bytes | str] = field(default_factory=dict)
    """What is read in place of the disk: a file's bytes, or why it could not be read."""
    labels: Mapping[str, Labels] = field(default_factory=dict)
    """For each of the files, its nodes."""
    is_sealed: bool = False
    """Whether the disk is out of bounds."""

    def open(self) -> _native.Scenario:
        return _native.Scenario(self)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        return {row[0]: Parameter(*row) for row in replace(self, files={}).open().parameters()}

    @property
    def nodes(self) -> dict[str, Hashable]:
        return {text: node for labels in self.labels.values() for text, node in labels.items()}

    def parameter(self, name: str) -> Parameter:
        if name not in self.parameters:
            replace(self, settings={_checks.text("a parameter's name", name): ""}, files={}).open()
        return self.parameters[name]

    def with_data(self, data: Mapping[str, Data]) -> "Source":
        files = {**self.files, **{name: each.content for name, each in data.items()}}
        return replace(self, files=files, labels={**self.labels, **{name: each.labels for name, each in data.items()}})

    def with_values(self, values: Mapping[str, Any]) -> "Source":
        source = self
        for name, value in values.items():
            setting = self.setting(name, value)
            if isinstance(setting, Data):
                source, setting = source.with_data({f"<{name}>": setting}), f"<{name}>"
            elif f"<{name}>" in source.files:
                files, labels = dict(source.files), dict(source.labels)
                del files[f"<{name}>"], labels[f"<{name}>"]
                source = replace(source, files=files, labels=labels)
            source = replace(source, settings={**source.settings, name: setting})
        _ = source.parameters  # The engine checks each value.
        return source

    def setting(self, name: str, value: Any) -> str | Data:
        """A value as the text that the engine takes, or else as a file."""
        kind = self.parameter(name).kind
        if kind in ("real", "whole"):
            return _checks.number(name, value)
        if kind == "boolean":
            return str(_checks.truth(name, value)).lower()
        if kind == "choice":
            return _checks.text(name, value)
        if isinstance(value, str | os.PathLike):
            return os.fsdecode(value)
        if kind == "network":
            return _networks.network(name, value)
        if kind == "town" and isinstance(value, Mapping):
            raise wrong_type(name, "a generator, a path or a data frame of places", value)
        return _tables.table(name, value, gaps=kind == "town")

    def changes(self, values: Mapping[str, Any]) -> list[tuple[str, str]]:
        """Settings for a run under way. The engine refuses those that stand for files, whatever their names."""
        settings = [(name, self.setting(name, value)) for name, value in values.items()]
        return [(name, each if isinstance(each, str) else f"<{name}>") for name, each in settings]

    def sealed(self, opened: _native.Scenario) -> "Source":
        """With every file that `opened` has read, for a worker. The nodes stay here."""
        return replace(self, files={**self.files, **opened.files()}, labels={}, is_sealed=True)

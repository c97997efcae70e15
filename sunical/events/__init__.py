"""The event language: what people write, and when each expression occurs.

`parser` turns text into a tree of nodes, `kinds` holds the nodes, and `names` lists those that have
a name. Other packages ask a node for its facts, never its class.
"""

from dataclasses import dataclass
from typing import Any, dataclass_transform


@dataclass_transform(frozen_default=True)
class Term:
    """A node or a set of days. Each subclass is a dataclass, so equal texts are equal."""

    form = ""  # A template for `canonical`, which the fields fill.

    def __init_subclass__(cls) -> None:
        if cls.__annotations__ or Term in cls.__bases__:  # The rest inherit, and start sooner.
            dataclass(unsafe_hash=True, repr=False)(cls)  # mypy keeps it frozen, at no cost.

    def __repr__(self) -> str:
        return self.canonical

    @property
    def canonical(self) -> str:
        """UIDs are made from this, so it must never change, and no two terms may share one."""
        return self.form.format(**self.fields)

    @property
    def fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in getattr(self, "__match_args__", ())}

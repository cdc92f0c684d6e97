"""The users' code that a plan needs, gathered for the workers."""

from dataclasses import dataclass, field
from typing import Any

from algorithms.errors import SettingError
from orchestrator.user_code import UserCode, materialise, read
from orchestrator.user_objects import UserObject


@dataclass
class Shipment:
    items: dict[str, UserCode | UserObject] = field(default_factory=dict)

    def add_object(self, target: Any) -> str:
        """Take in a function from a notebook or a script, and return its name in the study."""
        item = UserObject.of(target)
        if self.items.setdefault(item.reference, item).fingerprint != item.fingerprint:
            raise SettingError(f"Two different functions are both named {item.reference}. Give each its own name.")
        return item.reference

    def load(self, reference: str) -> tuple[Any, str]:
        """The object and its fingerprint."""
        if reference not in self.items:
            self.items[reference] = read(reference)
        item = self.items[reference]
        return materialise(item) if isinstance(item, UserCode) else item.materialise(), item.fingerprint

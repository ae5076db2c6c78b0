from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType


def import_submodules(package: str) -> list[ModuleType]:
    """Django and Celery import a package and expect all that its modules declare to be there."""
    found = iter_modules(import_module(package).__path__)
    return [import_module(f"{package}.{module.name}") for module in found]

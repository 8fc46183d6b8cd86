"""Exact post-Newtonian expansions: Model.from_file("model.pn").expand("ricci", order=4)."""
from ._engine import Error, InputError, ResourceError
from ._engine import version as __version__
from ._model import Component, Model, Result

__all__ = ["Component", "Error", "InputError", "Model", "ResourceError", "Result", "__version__"]

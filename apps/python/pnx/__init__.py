"""Exact post-Newtonian expansions: Model.from_file("model.pn").expand("ricci", order=4)."""
from ._engine import Error, InputError, ResourceError
from ._engine import version as __version__
from ._messages import AssertionFailed, ModelWarning
from ._model import Model
from ._result import Result

__all__ = ["AssertionFailed", "Error", "InputError", "Model", "ModelWarning", "ResourceError", "Result", "__version__"]

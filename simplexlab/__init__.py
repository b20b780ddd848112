"""Watch a linear program being solved and rounded, step by step, in exact numbers."""

from simplexlab import examples as examples
from simplexlab import plots as plots
from simplexlab.columns import *  # noqa: F403
from simplexlab.errors import *  # noqa: F403
from simplexlab.formats import *  # noqa: F403
from simplexlab.mill import *  # noqa: F403
from simplexlab.model import *  # noqa: F403
from simplexlab.rounding import *  # noqa: F403
from simplexlab.simplex import *  # noqa: F403

__version__ = "0.1.0"

"""Pictures of results. Each function chooses what to show, draws it, and returns the figure.

Results import this package only when they are asked to draw, since Matplotlib is an extra.
"""

from agony_rs._extras import require

require("matplotlib", "plot")

"""Pictures of results, one kind per file. Each takes plain arrays, and returns the figure.

Results import this package only when they are asked to draw, since Matplotlib is an extra.
"""

from agony_rs._extras import require

require("matplotlib", "plot")

"""Makes text from the user's data safe to show on a terminal."""

import re

CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
"""What a terminal obeys instead of showing: control codes, line breaks and changes of the writing
direction. Also lone surrogates, which cannot be encoded."""


def printable(value: object) -> str:
    r"""The value as one line of text, with control characters spelled as Python spells them.

    >>> print(printable("Zoë\x1b[2J\n"))
    Zoë\x1b[2J\n
    """
    return CONTROLS.sub(lambda control: ascii(control[0])[1:-1], str(value))

"""Takes out of a user's label what a Word file or an SVG, which are XML, cannot hold."""

import re

# Word would take the few that XML allows for a tab or a break.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def as_text(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)

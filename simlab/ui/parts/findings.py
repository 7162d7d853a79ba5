"""A view headed by what it shows in this case, rather than by its name."""

from collections.abc import Sequence

from simlab.ui.parts.widgets import Node, view


def finding_view(name: str, finding: str, *children: Node, controls: Sequence[Node] = (), look: str = "") -> Node:
    """`name` still names its exported files."""
    section = view(finding, *children, controls=controls, look=look)
    setattr(section, "data-view", name)
    return section

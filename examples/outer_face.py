"""A plausible reading of the paper's three-pocket oracle that is wrong, and its correction."""

NEEDED = {0: 1, 1: 1, 2: 1, 3: 3}
"""How many faces a set must have, by its number of contacts."""


def wrong(residual):
    """Takes "the faces of G_S[U]" at its word, and so counts the outer one."""
    for nodes in residual.separated_sets(3):
        faces = residual.induced_faces(nodes)
        if len(faces) >= NEEDED[len(residual.contacts(nodes))]:
            return faces


def right(residual):
    return residual.faces_in(residual.minimal_pocket(NEEDED))

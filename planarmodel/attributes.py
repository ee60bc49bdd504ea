"""What readers and writers ask of the attributes of nodes and edges."""

from planarmodel.network import Attributes, Located, Network


def with_values(old: Attributes, values: Attributes) -> Attributes:
    """Other values for the same node or edge."""
    if not isinstance(old, Located):
        return values
    other = Located(old.place, values, old.key)
    other.twin = old.twin
    return other


def is_from_osmnx(network: Network) -> bool:
    """There a two-way street is two arcs."""
    return any("osmid" in data for _, _, data in network.edges[:1])

"""A graph's labels as a table's cells would spell them. A raster's are not listed one by one."""

from collections.abc import Mapping, Set

from planarcert.files.tables.table import label_in
from planarmodel.network import Network


def numbers_by_text(network: Network) -> Mapping[str, int]:
    if network.grid:
        return network.grid.texts()  # type: ignore[no-any-return]
    return {str(label): number for number, label in enumerate(network.nodes)}


def spellings(network: Network) -> Set[str]:
    """As `label_in` leaves them."""
    texts = numbers_by_text(network)
    return texts.keys() if network.grid else set(map(label_in, texts))

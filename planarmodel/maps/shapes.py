"""From a layer of lines or of polygons to its graph."""

import math

import shapely

from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.maps.layer import Layer
from planarmodel.maps.lines.by_ends import Lines
from planarmodel.maps.lines.streets import Streets
from planarmodel.maps.model import Model
from planarmodel.maps.polygons import Polygons
from planarmodel.network import Network


def network_of_layer(layer: Layer, model: Model) -> Network:
    snap = model.snap
    if snap is not None and not (isinstance(snap, int | float) and 0 <= snap < math.inf):
        raise InputError(f"--snap takes a distance in metres, not {brief(snap)}")
    if (kind := layer.kind) == "points":
        raise InputError("it has no lines or polygons, so it is no graph; points go in --terminals")
    model.require_fit(f"a layer of {kind}", kind)
    if kind == "lines":
        if model.streets:
            network = Streets(layer, snap or 0, model.crossings).network()
        else:
            network = Lines(layer, snap or 0, may_be_streets=model.streets is None).network()
        is_small = (abs(network.geography.box) <= (360, 90)).all()
        if (
            layer.may_be_degrees
            and is_small
            and network.geography.usual_cost(network, of_edges=True) == network.measured
        ):
            text = "it names no coordinate system, so lengths are in its own units, but it could"
            text += f" be in degrees; give it a system, or pass --weight {network.measured}"
            network.doubts.append(Doubt(text, kind="cost"))
    else:
        network = Polygons(layer).network(snap or 0)
    if unused := [at for at, rank in enumerate(shapely.get_dimensions(layer.shapes)) if rank < 1]:
        text = f"{len(unused)} features that are points or have no geometry are left out"
        text += f", such as {layer.title(unused[0])}; mend them"
        network.doubts.append(Doubt(text, "points", "map"))
    if layer.name:
        network.notes.insert(0, f"layer {layer.name!r}")
    network.part, network.must_be_picked = layer.name, True
    return network

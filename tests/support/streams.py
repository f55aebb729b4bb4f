"""Sources and small rigs for the tests of thermal hardware."""

from support.models import Model


def water(flow, celsius):
    return {"fluid": "WATER", "flow": f"{flow} kg/s", "temperature": f"{celsius} C"}


def air(flow, celsius, dew_point):
    return water(flow, celsius) | {"fluid": "AIR", "dew_point": f"{dew_point} C"}


def two_streams(folder, a, b, kind="HX", **fields):
    model = Model(folder).add("SOURCE", "A", **a).add("SOURCE", "B", **b).add(kind, "X", **fields)
    model.add("SINK", "KA").add("SINK", "KB")
    return model.line("A", "X.a_in").line("X.a_out", "KA").line("B", "X.b_in").line("X.b_out", "KB")

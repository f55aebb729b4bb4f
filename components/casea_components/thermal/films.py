"""How the conductance of an exchanger's film follows its flow."""

import math


def film_factor(flow: float, design_flow: float, exponent: float) -> float:
    """(flow / design flow)^exponent, or 1 if no design flow is set."""
    if math.isnan(design_flow):
        return 1.0
    return math.pow(max(flow / design_flow, 1e-9), exponent)

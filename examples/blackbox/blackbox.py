"""A membrane with a vacuum behind it, for the BLACKBOX example.

Each gas permeates in proportion to its partial pressure. Little of the feed is lost, so along the
membrane a gas keeps exp(-permeance * area * pressure / molar flow) of itself.
"""

import math


def ops7(case):
    feed, kept, permeate = (f"{case.component}.p{port}" for port in (1, 2, 3))
    moles = case.get(f"{feed}.flow", "kg/s") / case.get(f"{feed}.molecular_weight", "kg/mol")
    if moles == 0:
        return
    units = case.getu(2) * case.getu(1) * case.get(f"{feed}.pressure", "Pa") / moles
    for gas, slowness in (("co2", 1), ("o2", case.getu(3)), ("n2", case.getu(3))):
        flow = case.get(f"{feed}.flow_{gas}")
        passed = flow * (1 - math.exp(-units / slowness))
        case.set(f"{kept}.flow_{gas}", flow - passed)
        case.set(f"{permeate}.flow_{gas}", passed)

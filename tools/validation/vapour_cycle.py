"""The example `vapour` beside the same cycle in TESPy, which is no dependency of the product.

Run alone, `python tools/validation/vapour_cycle.py` prints the section.
"""

import importlib.metadata
import importlib.util
import tempfile
from pathlib import Path

from casea_tui import Session

OUTSIDE_AIR = (10.0, 25.0, 50.0)  # °C
READINGS = [
    ("Refrigerant flow", "COMPRESSOR.flow", "kg/s"),
    ("Evaporating pressure", "EVAPORATOR.saturation_pressure", "kPa"),
    ("Condensing pressure", "CONDENSER.saturation_pressure", "kPa"),
    ("Cooling", "EVAPORATOR.heat", "W"),
    ("Heat rejected", "CONDENSER.heat", "W"),
    ("Compressor work", "COMPRESSOR.work", "W"),
    ("Discharge temperature", "COMPRESSOR.discharge_temperature", "C"),
    ("Supply air", "EVAPORATOR.out.temperature", "C"),
]


def ours(session: Session, outside: float) -> list[float]:
    session.run(f"ED;DAY;profile=0 h:{outside} C, 1:{outside}\nSTEADY")
    return [session.get(path, unit) for _, path, unit in READINGS]


def theirs(session: Session, outside: float) -> list[float]:
    """TESPy is given the example's inputs, and none of its results."""
    from CoolProp.CoolProp import PropsSI
    from tespy.components import Compressor, CycleCloser, MovingBoundaryHeatExchanger, Sink, Source, Valve
    from tespy.connections import Connection
    from tespy.networks import Network

    get = session.get
    closer, compressor, valve = CycleCloser("closer"), Compressor("compressor"), Valve("valve")
    condenser, evaporator = (MovingBoundaryHeatExchanger(name) for name in ("condenser", "evaporator"))
    suction = Connection(closer, "out1", compressor, "in1")
    discharge = Connection(compressor, "out1", condenser, "in1")
    liquid = Connection(condenser, "out1", valve, "in1")
    fog = Connection(valve, "out1", evaporator, "in2")
    vapour = Connection(evaporator, "out2", closer, "in1")
    cooling = Connection(Source("outside"), "out1", condenser, "in2")
    spent = Connection(condenser, "out2", Sink("overboard"), "in1")
    bay = Connection(Source("bay"), "out1", evaporator, "in1")
    supply = Connection(evaporator, "out1", Sink("supply"), "in1")
    network = Network(iterinfo=False)
    network.add_conns(suction, discharge, liquid, fog, vapour, cooling, spent, bay, supply)

    air = {"fluid": {"O2": 0.2324, "N2": 0.7676}, "p": 101325.0}
    cooling.set_attr(m=get("OUTSIDE.flow", "kg/s"), T=outside + 273.15, **air)
    bay.set_attr(m=get("BAY_RETURN.flow", "kg/s"), T=get("BAY_RETURN.temperature", "K"), **air)
    compressor.set_attr(eta_s=get("COMPRESSOR.efficiency", ""))
    swept = get("COMPRESSOR.displacement", "m3") * get("COMPRESSOR.speed", "rpm") / 60.0
    suction.set_attr(fluid={"R134a": 1.0}, td_dew=get("VALVE.superheat", "K"), v=0.9 * swept)
    liquid.set_attr(td_bubble=get("CONDENSER.subcooling", "K"))
    # A first solve at fixed pressures gives TESPy the starting values that it needs.
    for core in (condenser, evaporator):
        core.set_attr(pr1=1.0, pr2=1.0)
    suction.set_attr(T_dew=273.15)
    liquid.set_attr(T_bubble=outside + 273.15 + 25.0)
    network.solve("design")
    suction.set_attr(T_dew=None)
    liquid.set_attr(T_bubble=None)
    condenser.set_attr(UA=get("CONDENSER.ua", "W/K"))
    evaporator.set_attr(UA=get("EVAPORATOR.ua", "W/K"))
    for _ in range(8):  # TESPy's compressor has no clearance volume, so that is iterated here
        network.solve("design")
        network.assert_convergence()
        state = ("P", suction.p.val_SI, "H", suction.h.val_SI, "R134a")
        squeezed = PropsSI("D", "P", discharge.p.val_SI, "S", PropsSI("S", *state), "R134a")
        suction.set_attr(
            v=swept * (1.0 - get("COMPRESSOR.clearance", "") * (squeezed / PropsSI("D", *state) - 1.0))
        )
    return [
        suction.m.val_SI,
        suction.p.val_SI / 1e3,
        discharge.p.val_SI / 1e3,
        -evaporator.Q.val_SI,
        -condenser.Q.val_SI,
        compressor.P.val_SI,
        discharge.T.val_SI - 273.15,
        supply.T.val_SI - 273.15,
    ]


def section(data: Path) -> str:
    if importlib.util.find_spec("tespy") is None:
        return "## Vapour cycle\n\nNot run: this comparison needs TESPy (`pip install tespy`).\n"
    rows, worst = [], 0.0
    with tempfile.TemporaryDirectory() as folder:
        session = Session(Path(folder))
        session.run("EXAMPLE;vapour")
        for outside in OUTSIDE_AIR:
            pairs = zip(READINGS, ours(session, outside), theirs(session, outside), strict=True)
            for (what, _, unit), here, there in pairs:
                worst = max(worst, abs(here / there - 1.0))
                figures = f"{there:.5g} | {here:.5g} | {here / there - 1.0:+.3%}"
                rows.append(f"| {outside:g} | {what} [{unit}] | {figures} |")
    table = "\n".join(rows)
    return f"""## Vapour cycle

The example `vapour` beside the same R134a cycle in TESPy {importlib.metadata.version("tespy")}, with its
moving-boundary exchangers. Both are given the conductances, displacement, efficiency, superheat and
subcooling, and find the pressures and the flow. Nothing was fitted. Both take the refrigerant from CoolProp,
so this checks the cycle and not the fluid. The worst difference is {worst:.2%}; the aim is 1 %.

| Outside air [C] | Quantity | TESPy | Here | Difference |
|--:|---|--:|--:|--:|
{table}
"""


if __name__ == "__main__":
    print(section(Path()))

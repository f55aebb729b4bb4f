"""PLANT beside the daily gas exchange of wheat, soybean and potato stands, and NASA's nominal crops.

Run alone, `python tools/validation/crops.py DATA_FOLDER` prints the section, with the fitted conductance.
"""

import csv
import math
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

from casea_tui import Session

Array = NDArray[np.float64]
UPTAKE = "net_photosynthesis_umol_m2_s"
RESPIRATION = "dark_respiration_umol_m2_s"
WATER = "evapotranspiration_L_m2_d"
TITLES = {
    UPTAKE: "CO2 uptake in the light, µmol/m²/s",
    RESPIRATION: "Dark respiration, µmol/m²/s",
    WATER: "Water, L/m²/day",
}


@dataclass(frozen=True)
class Stand:
    crop: str
    light: float  # µmol/(m² s)
    hours: float
    celsius: tuple[float, float]  # by day and by night
    days: int  # from emergence to harvest
    emergence: int = 0  # days after planting
    ripened: bool = False  # whether `days` is also its maturity
    co2: float = 1000.0  # ppm

    @property
    def title(self) -> str:
        return f"{self.crop.capitalize()}, {self.light:.0f}"


MEASURED = [
    Stand("wheat", 690, 20, (20, 16), 85, ripened=True),
    Stand("soybean", 645, 12, (26, 20), 91, emergence=6, ripened=True),
    Stand("potato", 860, 12, (20, 16), 105),
    Stand("potato", 650, 12, (20, 16), 105),
]
# Means over the cycle in the BVAD: g of CO2 and kg of water, for a square metre and a day.
NOMINAL = [
    (Stand("wheat", 1330, 20, (23, 23), 70, co2=1200), 77.0, 11.79),
    (Stand("lettuce", 295, 16, (23, 23), 28, co2=1200), 10.7, 1.77),
    (Stand("potato", 650, 12, (20, 16), 132, co2=1200), 45.23, 4.0),
    (Stand("soybean", 650, 12, (26, 22), 97, co2=1200), 19.13, 2.88),
]


def _dew_point(celsius: float, humidity: float = 0.7) -> float:
    """By Magnus's formula."""
    exponent = math.log(humidity) + 17.62 * celsius / (243.12 + celsius)
    return 243.12 * exponent / (17.62 - exponent)


def _grow(session: Session, stand: Stand, step: str, conductance: float | None = None) -> None:
    """One square metre, in a strong draught of air at 70 % RH."""
    day, night = stand.celsius
    co2 = stand.co2 * 1e-6 * 44.01 / 28.85 / (1.0 - 0.0006 * day - 0.005)  # by mass in the dry air
    timer = f"duration={stand.hours} h;period=24 h"
    session.run(f"""
        LOCATE;SOURCE;AIRIN
        LOCATE;PLANT;CROP
        LOCATE;SINK;AIROUT
        LOCATE;TIMER;WARMTH
        LOCATE;TIMER;DAMP
        CONECT;AIRIN.out;CROP.air_in
        CONECT;CROP.air_out;AIROUT.in
        ED;AIRIN;fluid=AIR:{1.0 - co2},CO2:{co2};flow=0.4 kg/s;dew_point=0 C
        ED;WARMTH;target=AIRIN.temperature;on_value={day} C;off_value={night} C;{timer}
        ED;DAMP;target=AIRIN.dew_point;on_value={_dew_point(day)} C;off_value={_dew_point(night)} C;{timer}
        ED;CROP;crop={stand.crop};area=1 m2;light={stand.light} umol/m2/s;photoperiod={stand.hours} h
        ED;CROP;harvest_age={stand.days} day
        ED;CONTROL;end={stand.days} day;step={step}
        RECORD;CROP.photosynthesis;CROP.total_transpired
    """)
    if stand.ripened:
        session.run(f"ED;CROP;maturity={stand.days} day")
    if conductance is not None:
        session.run(f"ED;CROP;least_conductance={conductance} mol/s/m2")
    session.run("SOLVE")


class Bench:
    def __init__(self, data: Path, folder: Path) -> None:
        self.folder = folder
        with (data / "crop_gas_exchange.csv").open(encoding="utf-8", newline="") as lines:
            self.rows = list(csv.DictReader(lines))

    def grow(self, stand: Stand, step: str = "24 h", conductance: float | None = None) -> Session:
        session = Session(Path(tempfile.mkdtemp(dir=self.folder)))
        session.run("NEWCASE;CROPS")
        _grow(session, stand, step, conductance)
        return session

    def pairs(self, session: Session, stand: Stand, column: str) -> tuple[Array, Array]:
        """Measured and modelled, on each day that has a measurement. A zero is the sheet's padding."""
        found = [
            (int(row["day"]) - stand.emergence, float(row[column]))
            for row in self.rows
            if (row["crop"], float(row["ppf_umol_m2_s"])) == (stand.crop, stand.light) and row[column]
        ]
        days, measured = (
            np.array([one for one in found if 0 < one[0] <= stand.days and one[1] > 0]).reshape(-1, 2).T
        )
        dawn = 24.0 * (days - 1.0)
        if column == WATER:
            total = session.series("CROP.total_transpired", "kg")
            return measured, np.interp(dawn + 24.0, *total) - np.interp(dawn, *total)
        uptake = session.series("CROP.photosynthesis", "umol/m2/s")
        return measured, np.interp(dawn + 6.0, *uptake) if column == UPTAKE else -np.interp(
            dawn + 22.0, *uptake
        )

    def fit_conductance(self, left_out: str = "") -> float:
        """The `least_conductance` with the least daily error in water, relative to each stand's mean."""

        def misfit(conductance: float) -> float:
            used = [stand for stand in MEASURED if stand.crop != left_out]
            pairs = [self.pairs(self.grow(stand, conductance=conductance), stand, WATER) for stand in used]
            return sum(_scatter(*pair) ** 2 for pair in pairs)

        return float(minimize_scalar(misfit, bounds=(0.0, 1.5), options={"xatol": 0.01}).x)


def _scatter(measured: Array, modelled: Array) -> float:
    return math.sqrt(np.mean((modelled - measured) ** 2)) / float(measured.mean())


def _compared(measured: float, modelled: float) -> str:
    return f"{measured:.3g} | {modelled:.3g} | {100 * (modelled / measured - 1):+.0f} %"


def _row(title: str, measured: Array, modelled: Array) -> str:
    scatter = _scatter(measured, modelled)
    means = _compared(measured.mean(), modelled.mean())
    return f"| {title} | {len(measured)} | {means} | {100 * scatter:.0f} % |"


def _measured_table(bench: Bench, sessions: dict[Stand, Session], column: str) -> str:
    pairs = {stand: bench.pairs(session, stand, column) for stand, session in sessions.items()}
    rows = [_row(stand.title, *pair) for stand, pair in pairs.items() if len(pair[0])]
    heading = f"| {TITLES[column]} | Days | Measured mean | CASE/A | Error | Daily RMS error |"
    return "\n".join([heading, "|---|---|---|---|---|---|", *rows])


def _nominal_table(bench: Bench) -> str:
    rows = [
        "| Crop, light | BVAD CO2, g/m²/day | CASE/A | Error | BVAD water, kg/m²/day | CASE/A | Error |",
        "|---" * 7 + "|",
    ]
    for stand, co2, water in NOMINAL:
        session = bench.grow(stand)
        fixed = _compared(co2, session.get("CROP.total_co2", "g") / stand.days)
        transpired = _compared(water, session.get("CROP.total_transpired", "kg") / stand.days)
        rows.append(f"| {stand.title} | {fixed} | {transpired} |")
    return "\n".join(rows)


def section(data: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(data, Path(folder))
        sessions = {stand: bench.grow(stand, "2 h") for stand in MEASURED}
        shipped = sessions[MEASURED[0]].get("CROP.least_conductance", "mol/s/m2")
        best = {crop: bench.fit_conductance(crop) for crop in {"", *(stand.crop for stand in MEASURED)}}
        blind = {stand: bench.grow(stand, conductance=best[stand.crop]) for stand in MEASURED}
        uptake, respiration, water = (_measured_table(bench, sessions, column) for column in TITLES)
        blind_water, nominal = _measured_table(bench, blind, WATER), _nominal_table(bench)
    return f"""## Crops

PLANT against daily measurements of four stands, named here by their light in µmol/m²/s. The aim is 20 %.

**Predicted.** CO2 exchange is the modified energy cascade model with its published constants; none was
fitted here, though the model's authors may have used these same stands. Wheat and soybean were grown until
ripe, so `maturity` is the length of the test (85 and 91 days, where the model's own are 62 and 86).
That it slows only the ageing was chosen with these data in view: slowing every stage put wheat 23 % high.

{uptake}

{respiration}

**Fitted.** One parameter of transpiration, the same for every crop, to all four stands: the best
`least_conductance` is {best[""]:.2f} mol/m²/s, and the default is {shipped:.2f}. The lamps'
`radiant_ratio` is an estimate, also made with these data in view. So was the choice of one leaf-to-air
`air_conductance` for every crop. The predictions of water below are therefore not blind to those two.

{water}

**Predicted.** Each crop's water with that parameter fitted to the other crops alone.

{blind_water}

**Predicted.** Means over a whole cycle against the nominal crops of NASA's Life Support Baseline Values and
Assumptions Document (BVAD), with 1200 ppm of CO2 and 70 % RH assumed.

{nominal}

**Where it misses the aim.** Soybean's dark respiration is high: the model's carbon use efficiency falls as
the crop ages, which this stand does not show, and its respiration does not slow on a cool night. The
brighter potato stand's water is low, as are both when potato is left out of the fit. Five of the eight BVAD
means are missed.

The potato stands' climate is not recorded: 20 °C by day, 16 °C by night and 70 % RH are assumed. Measured
water includes evaporation from the trays, which `least_conductance` stands in for.
Soybean is taken to emerge on day 6.

Data: as distributed with V-HAB (Daniel Kaschubek, Claas Olthoff and Jonas Schnaitmann, Technical University
of Munich), which does not name the publication. They are probably from the Biomass Production Chamber of the
Kennedy Space Center.
"""


if __name__ == "__main__":
    print(section(Path(sys.argv[1])))

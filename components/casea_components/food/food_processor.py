"""FOODPROC: washes a harvest, and parts it into food and waste."""

from casea_tui.engine.booster import Booster
from casea_tui.engine.hardware import Hardware
from casea_tui.engine.hydraulics.paths import FOLLOWING
from casea_tui.engine.ports import Intake, Outlet, Passage
from casea_tui.engine.states import Level
from casea_tui.engine.step import Step
from casea_tui.physics.constants import ATMOSPHERE, ROOM_TEMPERATURE
from casea_tui.physics.constituents import BIOMASS, FOOD, H2O
from casea_tui.physics.parcel import Parcel


class FoodProcessor(Hardware):
    throughput: float
    recovery: float
    straw_loss: float
    moisture: float
    wash_ratio: float
    specific_energy: float
    food_rate: float
    edible_yield: float
    total_food: float
    total_waste: float
    total_water: float

    line: Passage
    tap: Intake
    bin: Outlet
    product: Parcel
    rejects: Parcel
    made: Level
    wasted: Level
    washing: Level
    washed_share: float
    booster: Booster

    def build(self) -> None:
        self.line = self.main_passage("harvest_in", "food_out")
        self.tap = self.intake("water_in")
        self.tap.outside.copy_from(self.new_stream({"h2o": 1.0}, ROOM_TEMPERATURE, ATMOSPHERE))
        self.bin = self.outlet("waste_out")
        self.bin.stream.copy_from(self.new_stream({"h2o": 0.9, "biomass": 0.1}, ROOM_TEMPERATURE, ATMOSPHERE))
        self.product = Parcel(self.table)
        self.rejects = Parcel(self.table)
        self.made = self.level()
        self.wasted = self.level()
        self.washing = self.level()
        self.launches = True
        self.booster = Booster(self)
        self.booster.drive(self.line)
        self.booster.draw(self.tap, self.line.first)
        self.booster.deliver(self.bin, self.line.first)

    def configure(self) -> None:
        super().configure()
        self.line.path.impose(self.throughput * self.health, FOLLOWING)

    def launch(self, step: Step) -> None:
        """With no product, a falling feed lets a little in at food_out, which must not be drawn again."""
        back = self.line.second.inflow()
        if back > 0.0 and self.line.first.inflow() > 0.0:
            self.line.node.supply += back

    def evaluate(self, step: Step) -> None:
        feed, product, rejects = self.line.inlet, self.product, self.rejects
        fed = self.line.first.inflow() > 0.0
        worked = min(feed.flow, self.throughput * self.health) if fed else 0.0
        need = self.wash_ratio * worked * feed.x[FOOD]
        wash = self.tap.take(need)
        self.washed_share = wash.flow / need if wash.flow < need else 1.0
        worked *= self.washed_share
        dry = max(self.recovery * feed.x[FOOD] - self.straw_loss * feed.x[BIOMASS], 0.0) * worked
        liquid = feed.x[H2O] - feed.gas_share(H2O)
        water = min(dry * self.moisture / (1.0 - self.moisture), liquid * dry / max(feed.x[FOOD], 1e-12))
        product.clear()
        product.add_mass(FOOD, dry)
        product.add_mass(H2O, max(water, 0.0))
        food = self.line.outlet
        if fed:
            product.pour_at(food, feed.temperature, self.line.pressure)
        else:  # what flows backwards passes untouched
            product.add(feed, feed.flow)
            self.line.carry()
        rejects.clear()
        rejects.add(feed, feed.flow)
        rejects.add(wash, wash.flow)
        rejects.add_parcel(product, -1.0)
        rejects.energy -= food.flow * food.enthalpy
        rejects.pour(self.bin.stream, self.bin.pressure())
        self.electric_power = self.specific_energy * worked
        self.warm_room(self.electric_power)
        self.food_rate = dry
        self.made.advance(step, dry)
        self.wasted.advance(step, self.bin.stream.flow)
        self.washing.advance(step, wash.flow)
        self.electric_power += self.booster.run()

    def report(self) -> None:
        edible = self.line.inlet.flow * self.line.inlet.x[FOOD]
        self.edible_yield = self.food_rate / edible if edible > 0.0 else 0.0
        self.total_food = self.made.middle
        self.total_waste = self.wasted.middle
        self.total_water = self.washing.middle

    def review(self, step: Step) -> None:
        self.booster.review(step)
        if self.line.inlet.flow > 1.001 * self.throughput * self.health:
            self.warn("overload", "more comes than its throughput, and the excess goes to waste.")
        if self.washed_share < 0.99:
            self.warn(
                "dry", f"it has wash water for {self.washed_share:.0%} of its feed; the rest is wasted."
            )

"""Random valid models from the whole library.

A type enters as its rig, which shows how it is fed. Each stream that runs through it is then taken off
its source and sink and laid in a circuit with other hardware, whose streams are treated likewise.
"""

import math

from support.designs import owner, renamed
from support.rigs import LIBRARY, Stream, rig
from support.variations import Varier

MOST_PARTS = 25  # no more hardware is brought in beyond this, though what is there is still plumbed
PLAIN = ("PIPE", "VALVE", "NODE")  # these take any fluid at any flow


def generate(random, kind=None):
    """A model round one type, or round up to three that are drawn at random."""
    builder = Builder(random)
    for one in [kind] if kind else random.sample(LIBRARY.names(), random.choice([1, 1, 2, 3])):
        for stream in builder.bring(one):
            builder.circuit(stream)
    builder.add_controls()
    cabins = builder.cabins()
    if cabins and builder.chance(0.5):
        builder.design.room = random.choice(cabins)
    builder.design.control = random.choice(["end=2 h;step=30 min", "end=1.3 h;step=1 h", "end=4 h;step=1 h"])
    return builder.design


class Builder(Varier):
    def __init__(self, random):
        super().__init__(random)
        self.add = self.design.add
        self.throttles = []  # the valves that set a flow, each with its flow when open

    def crowded(self):
        return len(self.design.kinds) > MOST_PARTS

    def cabins(self):
        return self.design.named("CABIN", "MODULE")

    def join(self, *ends):
        """Connects the first end to the second, the third to the fourth, and so on."""
        self.design.lines += zip(ends[::2], ends[1::2], strict=True)

    # Hardware

    def bring(self, kind):
        """Adds a type as in its rig, but for the ends of its through streams, which it returns."""
        source, streams = rig(kind)
        loose = {owner(source.across(end)) for one in streams for end in (one.inlet, one.outlet)}
        names = {name: self.add(one) for name, one in source.kinds.items() if name not in loose}
        for old, new in names.items():
            for key, text in source.inputs[old].items():
                linked = LIBRARY.get(source.kinds[old]).input_fields[key].kind == "path"
                text = renamed(text, names) if linked else names["X"] if key == "tag" else text
                self.design.inputs[new][key] = text
        lines = [line for line in source.lines if not loose & set(map(owner, line))]
        self.design.lines += [(renamed(a, names), renamed(b, names)) for a, b in lines]
        for name in names.values():
            self.vary(name)
        for name in names.values():
            if name != names["X"] and self.design.kinds[name] in ("SOURCE", "SINK", "STORE"):
                self.replumb(name)
        found = [
            Stream(**vars(one) | {"inlet": renamed(one.inlet, names), "outlet": renamed(one.outlet, names)})
            for one in streams
        ]
        ports = {port.name for port in LIBRARY.get(kind).ports if port.optional}
        inlet, outlet = f"{names['X']}.coolant_in", f"{names['X']}.coolant_out"
        if "coolant_in" in ports and all(one.inlet != inlet for one in found) and self.chance(0.5):
            found.append(Stream(inlet, outlet, "WATER", 0.05, 290.0))
        return found

    def replumb(self, name):
        """Makes a rig's supply run out, or sends its product through a valve, to a store or to a cabin."""
        design = self.design
        kind, inputs = design.kinds[name], design.inputs[name]
        if kind == "STORE" and "initial_mass" in inputs:
            inputs.pop("capacity", None)
            inputs["initial_mass"] = f"{self.between(0.01, 20.0)} kg"
        sender = design.across(f"{name}.in")
        if (
            kind != "SINK"
            or inputs
            or self.chance(0.4)
            or any(name in str(one) for one in design.inputs.values())
        ):
            return
        design.remove(name)
        if self.chance(0.3):
            valve = self.add("VALVE", mode=self.random.choice(["throttle", "check"]), cv=self.between(5, 500))
            self.join(sender, f"{valve}.in")
            sender = f"{valve}.out"
        if sender.endswith(("water_out", "brine_out", "condensate")):
            end = self.add("STORE", capacity=f"{self.between(0.1, 50.0)} L") + ".port"
        elif sender.endswith(("o2_out", "vent")) and self.chance(0.5):
            end = self.cabin()
        elif sender.endswith(("o2_out", "h2_out", "vent")):
            end = self.add("STORE", fluid="N2", capacity=f"{self.between(0.1, 5.0)} m3") + ".port"
        else:
            end = self.add("SINK") + ".in"
        self.join(sender, end)

    def cabin(self):
        """The port of a cabin: one that is there, or a new one, perhaps with a hatch to another."""
        cabins = self.cabins()
        if cabins and self.chance(0.6):
            return self.random.choice(cabins) + ".air"
        kind = self.random.choice(["CABIN", "CABIN", "MODULE"])
        name = self.add(kind, air_volume=f"{self.between(5.0, 500.0)} m3")
        self.design.inputs[name]["initial_pressure"] = f"{self.random.choice([101.325, 101.325, 95, 70])} kPa"
        for other in self.random.sample(cabins, min(len(cabins), self.random.choice([0, 1, 1, 2]))):
            hatch = self.vary(self.add("HATCH", area=f"{self.between(1e-4, 1.0)} m2"))
            self.join(f"{other}.air", f"{hatch}.a", f"{hatch}.b", f"{name}.air")
        return self.vary(name) + ".air"

    def store(self, stream):
        """One that the stream can fill or empty within the run, or a larger."""
        litres = stream.flow * self.between(300.0, 1e5)
        return self.add(
            "STORE",
            fluid=stream.fluid,
            capacity=f"{litres:.4g} L",
            initial_mass=f"{litres * self.random.choice([0.5, 0.5, 0.0, 0.9]):.4g} kg",
            initial_temperature=f"{stream.temperature:.5g} K",
            pressure=f"{self.random.choice([101.325, 101.325, 150])} kPa",
        )

    def source(self, stream, **inputs):
        name = self.add("SOURCE", fluid=stream.fluid, temperature=f"{stream.temperature:.5g} K", **inputs)
        self.design.inputs[name] |= {"dew_point": stream.dew_point} if stream.dew_point else {}
        return name

    def valve(self, stream, loss):
        """Sized to lose about `loss` (Pa) at the stream's flow."""
        area = stream.flow / math.sqrt(2.0 * (1.2 if stream.is_air else 1000.0) * loss)
        return self.add("VALVE", cv=f"{area / 1.7e-5:.4g}")

    def pump(self, stream, on_curve):
        inputs = {"fluid": stream.fluid, "initial_temperature": f"{stream.temperature:.5g} K"}
        if on_curve:
            rise = self.between(200.0, 5e3) if stream.is_air else self.between(2e4, 3e5)
            runout = stream.flow * self.between(1.0, 3.0)
            inputs |= {"mode": "curve", "shutoff_rise": f"{rise} Pa", "runout_flow": f"{runout:.4g} kg/s"}
        elif self.chance(0.25):
            volume = stream.flow / (1.2 if stream.is_air else 1000.0)
            inputs |= {"mode": "volume_flow", "volume_flow": f"{volume:.4g} m3/s"}
        else:
            inputs["flow"] = f"{stream.flow:.4g} kg/s"
        name = self.vary(self.add("PUMP", **inputs))
        return f"{name}.in", f"{name}.out"

    def pumps(self, stream):
        """One pump, or two in parallel, perhaps behind check valves."""
        if not self.chance(0.3):
            return self.pump(stream, self.chance(0.5))
        branches = [self.pump(stream, self.chance(0.8)) for _ in range(2)]
        if self.chance(0.6):
            checks = [self.valve(stream, 100.0) for _ in branches]
            for i, check in enumerate(checks):
                self.design.inputs[check]["mode"] = "check"
                branches[i] = self.series([branches[i], (f"{check}.in", f"{check}.out")])
        return self.between_nodes(branches)

    # Layouts. Each returns its inlet and its outlet.

    def series(self, stages):
        for (_, outlet), (inlet, _) in zip(stages, stages[1:], strict=False):  # noqa: RUF007
            self.join(outlet, inlet)
        return stages[0][0], stages[-1][1]

    def between_nodes(self, branches):
        first, last = self.add("NODE") + ".port", self.add("NODE") + ".port"
        for inlet, outlet in branches:
            self.join(first, inlet, outlet, last)
        return first, last

    def parallel(self, one, other):
        if self.chance(0.5):
            return self.between_nodes([one, other])
        split = self.add("MSPLT", fraction1=self.random.choice([0.5, 0.1, 0.8, 0, 1]))
        self.design.inputs[split]["mode"] = self.random.choice(["fractions", "fractions", "resistance"])
        mixer = self.vary(self.add("SUM"))
        self.join(f"{split}.out1", one[0], f"{split}.out2", other[0])
        self.join(one[1], f"{mixer}.in1", other[1], f"{mixer}.in2")
        return f"{split}.in", f"{mixer}.out"

    def stage(self, stream):
        """Some hardware that suits the stream."""
        if self.chance(0.5) and not self.crowded():
            suited = [
                (kind, place)
                for kind in LIBRARY.names()
                for place, one in enumerate(rig(kind)[1])
                if one.is_air == stream.is_air and 0.2 < one.flow / stream.flow < 10.0
                if kind not in (*PLAIN, "TURB", "COND", "REVAP")
            ]
            if suited:
                kind, place = self.random.choice(suited)
                streams = self.bring(kind)
                chosen = streams.pop(place)
                for other in streams:
                    self.circuit(other)
                return chosen.inlet, chosen.outlet
        kind = self.random.choice(PLAIN)
        if kind == "NODE":
            return (self.add("NODE") + ".port",) * 2
        if kind == "VALVE":
            name = self.valve(stream, self.between(10.0, 1e3 if stream.is_air else 2e4))
        else:
            bore = math.sqrt(
                stream.flow / (self.between(1.0, 15.0) if stream.is_air else self.between(50, 1000))
            )
            name = self.add("PIPE", diameter=f"{bore:.3g} m", length=f"{self.between(0.1, 10.0)} m")
        self.vary(name)
        return f"{name}.in", f"{name}.out"

    def run_of(self, stream):
        """The stream's own hardware among other stages, some in parallel."""
        stages = [(stream.inlet, stream.outlet)]
        stages += [self.stage(stream) for _ in range(self.random.choice([0, 1, 1, 2, 3]))]
        self.random.shuffle(stages)
        for i, stage in enumerate(stages):
            if self.chance(0.2) and not self.crowded():
                stages[i] = self.parallel(stage, self.stage(stream))
        return self.series(stages)

    def circuit(self, stream):
        stream.flow *= self.random.choice([1.0, self.between(0.3, 3.0), self.between(0.01, 1.0)])
        run = self.run_of(stream)
        ways = [self.once_through, self.pressed_through, self.recycled]
        ways += [self.ventilated] * 4 if stream.is_air else [self.closed_loop] * 3 + [self.store_to_store] * 2
        self.random.choice(ways)(stream, run)

    def once_through(self, stream, run):
        source = self.vary(self.source(stream, flow=f"{stream.flow:.4g} kg/s"))
        end = (
            f"{self.store(stream)}.port"
            if stream.is_liquid and self.chance(0.4)
            else f"{self.add('SINK')}.in"
        )
        self.join(f"{source}.out", run[0], run[1], end)

    def pressed_through(self, stream, run):
        """Between two pressures, which may change places."""
        drive = self.between(100.0, 5e3) if stream.is_air else self.between(1e3, 8e4)
        high, low = (f"{101325.0 + sign * drive:.6g} Pa" for sign in (1, -1))
        source, valve = self.source(stream, mode="pressure", pressure=high), self.valve(stream, drive)
        self.join(f"{source}.out", f"{valve}.in", f"{valve}.out", run[0], run[1], f"{self.add('SINK')}.in")
        self.throttles.append((valve, stream.flow))
        if self.chance(0.5):
            self.timer(f"{source}.pressure", low, high)

    def recycled(self, stream, run):
        """Once through, with a pump that takes some back to the inlet."""
        first, last = self.between_nodes([run])
        inlet, outlet = self.pump(stream, self.chance(0.5))
        self.join(last, inlet, outlet, first)
        self.once_through(stream, (first, last))

    def ventilated(self, stream, run):
        """From a cabin and back, or on to another that a hatch joins to it."""
        start = end = self.cabin()
        if self.chance(0.3) and (end := self.cabin()) != start:
            hatch = self.vary(self.add("HATCH"))
            self.join(end, f"{hatch}.a", f"{hatch}.b", start)
        inlet, outlet = self.series(self.random.sample([self.pumps(stream), run], 2))
        self.join(start, inlet, outlet, end)

    def closed_loop(self, stream, run):
        cooler = self.add("TBUS", bus_temperature=f"{stream.temperature:.5g} K")
        stages = [self.pumps(stream), run, (f"{cooler}.in", f"{cooler}.out")]
        if self.chance(0.5):
            tank = f"{self.store(stream)}.port"
            tee = tank if self.chance(0.5) else f"{self.add('NODE')}.port"
            self.design.lines += [] if tee == tank else [(tank, tee)]
            stages.append((tee, tee))
        inlet, outlet = self.series(stages)
        self.join(outlet, inlet)

    def store_to_store(self, stream, run):
        inlet, outlet = self.series([self.pumps(stream), run])
        self.join(f"{self.store(stream)}.port", inlet, outlet, f"{self.store(stream)}.port")

    # Controls

    def is_set(self, target):
        return any(inputs.get("target") == target for inputs in self.design.inputs.values())

    def timer(self, target, on_value, off_value):
        if not self.is_set(target):
            period = self.between(20.0, 200.0)
            times = {"start": self.random.choice([0, 7, 30]), "duration": 0.4 * period, "period": period}
            times = {key: f"{minutes:.4g} min" for key, minutes in times.items()}
            self.add("TIMER", target=target, on_value=on_value, off_value=off_value, **times)

    def add_controls(self):
        for name, kind in list(self.design.kinds.items()):
            if kind == "VALVE" and self.chance(0.2):
                self.timer(f"{name}.position", "0", "1")
            elif kind == "PUMP" and self.chance(0.12):
                self.timer(f"{name}.on", "off", "on")
            elif kind not in ("TIMER", "CNTRLLR") and self.chance(0.08):
                self.time_any_input(name)
        for _ in range(self.random.choice([0, 0, 1, 2])):
            self.add_controller()

    def time_any_input(self, name):
        inputs = [(field, text) for field, text in self.free_inputs(name) if text and not field.read_once]
        if inputs:
            field, text = self.random.choice(inputs)
            if (value := self.value(field, text)) is not None:
                self.timer(f"{name}.{field.name}", value, text)

    def add_controller(self):
        """Sensor, target, set point, band, action and the output's range."""
        named, loops = self.design.named, []
        for name in named("CABIN", "MODULE", "CP", "RACK"):
            loops.append(
                (f"{name}.temperature", f"{name}.heat_load", "300 K", (1, 20, "K"), "reverse", "1 kW")
            )
        for name in named("STORE"):
            if "initial_mass" in self.design.inputs[name]:
                for line in self.design.lines:
                    if owner(line[0]) == name and self.design.kinds[pump := owner(line[1])] == "PUMP":
                        loops.append((f"{name}.fill", f"{pump}.speed", "0.3", (0.05, 0.4, ""), "direct", "1"))
        for name, flow in self.throttles:
            band = (0.2 * flow, 5.0 * flow, "kg/s")
            loops.append((f"{name}.flow", f"{name}.position", f"{0.5 * flow:.4g} kg/s", band, "reverse", "1"))
        for name in named("MSPLT"):
            for mixer in named("SUM")[:1]:
                target = f"{name}.fraction1"
                loops.append((f"{mixer}.temperature", target, "295 K", (3, 30, "K"), "direct", "1"))
        loops = [loop for loop in loops if not self.is_set(loop[1])]
        if not loops:
            return
        sensor, target, setpoint, (low, high, unit), action, most = self.random.choice(loops)
        band = f"{self.between(low, high)} {unit}".strip()
        inputs = {"sensor": sensor, "target": target, "setpoint": setpoint, "action": action}
        inputs |= {"minimum": "0", "maximum": most}
        if self.chance(0.3):
            inputs |= {"mode": "onoff", "dead_band": band, "dwell": "1 min"}
        else:
            inputs |= {"band": band} | (
                {"reset_time": f"{self.between(1, 30)} min"} if self.chance(0.6) else {}
            )
        self.add("CNTRLLR", **inputs)

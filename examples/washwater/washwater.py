"""The timeline of the WASHWATER example: who draws hot water, and when."""

MINUTES_A_DAY = 24 * 60

# For each leg of HEADER: the hours at which a use starts, its minutes, and whether each of the crew
# takes a turn. USER.2 to USER.5 hold the flows.
TIMELINE = [
    ((7, 11, 15, 19), 6, True),  # handwash
    ((6.5,), 12, True),  # shower
    ((13, 19), 30, False),  # dishes
    ((10.5,), 60, False),  # laundry
]


def flows(case):
    """kg/h to each facility during the step that is about to be made."""
    minute = round(case.time * 60, 6) % MINUTES_A_DAY
    for place, (starts, minutes, in_turns) in enumerate(TIMELINE, 2):
        length = minutes * (case.getu(1) if in_turns else 1)
        in_use = any(0 <= minute - 60 * start < length for start in starts)
        yield case.getu(place) if in_use else 0.0


def ops2(case):
    demands = list(flows(case))
    total = sum(demands)
    case.set("PUMP1.flow", total, "kg/h")
    case.setu(10, sum(demand > 0 for demand in demands))
    if total > 0:
        for leg, demand in enumerate(demands, 1):
            case.set(f"HEADER.fraction{leg}", demand / total)


def ops6(case):
    water, energy = case.get("CLEAN.used", "kg"), case.get("HEAT.energy", "kWh")
    print(f"{water:.1f} kg of water was heated, with {energy:.2f} kWh.")

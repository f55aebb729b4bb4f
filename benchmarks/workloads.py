"""The loads for both CASE/A and its peers. It uses only the standard library, so either can import it."""

import random

LOOP_FLOW, SECOND_FLOW = 0.3, 0.4  # kg/s
SECOND_INLET = 5.0  # C
LOOP_UA = 800.0  # W/K
LOOP_PIPE = (20.0, 0.02)  # length and bore, m
PUMP_EFFICIENCY = 0.7
SIDE = 32
MESH_PIPE = (10.0, 0.05)
MESH_PRESSURE = 5e5  # Pa


def loop_loads(count: int) -> list[float]:
    """W, each unrelated to the last."""
    generator = random.Random(1)
    return [generator.uniform(5000.0, 6000.0) for _ in range(count)]


def mesh_demands(count: int) -> list[list[float]]:
    """kg/s at every node, for each operating point."""
    generator = random.Random(2)
    return [[generator.uniform(0.005, 0.015) for _ in range(SIDE * SIDE)] for _ in range(count)]


def mesh_pipes() -> list[tuple[int, int]]:
    across = [(node, node + 1) for node in range(SIDE * SIDE) if (node + 1) % SIDE]
    return across + [(node, node + SIDE) for node in range(SIDE * (SIDE - 1))]

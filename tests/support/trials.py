"""The live parts of a solved model, and a trial step to put them through."""

from casea_tui.engine.step import Settings, Step, to_ticks


def live(model, name="X"):
    return model.session.solution.simulation.components[name]


def trial(seconds, since_sample=0.0, tolerance=1e-3):
    settings = Settings()
    settings.tolerance = tolerance
    step = Step(settings)
    step.since_sample = since_sample
    step.span(to_ticks(seconds))
    return step


def read(model, **units):
    """Outputs of X, each in its unit."""
    return [model.get(f"X.{name}", unit) for name, unit in units.items()]

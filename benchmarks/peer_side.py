"""Runs one peer and prints its seconds per unit of work and its answers, as JSON. peers.py calls it."""

import json
import sys
import time
from importlib.metadata import version

import workloads


def tespy_loop(count: int) -> tuple[float, list[float]]:
    from tespy.components import CycleCloser, HeatExchanger, Pipe, Pump, SimpleHeatExchanger, Sink, Source
    from tespy.connections import Connection
    from tespy.networks import Network

    closer, pump, load = CycleCloser("closer"), Pump("pump"), SimpleHeatExchanger("load")
    exchanger, pipe = HeatExchanger("exchanger"), Pipe("pipe")
    start = Connection(closer, "out1", pump, "in1")
    hot = Connection(load, "out1", exchanger, "in1")
    second = Connection(Source("second"), "out1", exchanger, "in2")
    network = Network(iterinfo=False)
    network.add_conns(
        start,
        Connection(pump, "out1", load, "in1"),
        hot,
        Connection(exchanger, "out1", pipe, "in1"),
        Connection(pipe, "out1", closer, "in1"),
        second,
        Connection(exchanger, "out2", Sink("drain"), "in1"),
    )
    water = {"INCOMP::Water": 1}
    start.set_attr(fluid=water, m=workloads.LOOP_FLOW, p=2e5, T=285.0)
    second.set_attr(fluid=water, m=workloads.SECOND_FLOW, p=2e5, T=273.15 + workloads.SECOND_INLET)
    pump.set_attr(eta_s=workloads.PUMP_EFFICIENCY)
    load.set_attr(Q=5500, pr=1)
    exchanger.set_attr(pr1=1, pr2=1)
    pipe.set_attr(Q=0, L=workloads.LOOP_PIPE[0], D=workloads.LOOP_PIPE[1], ks=1e-9)
    network.solve("design")  # with a temperature given, for starting values
    start.set_attr(T=None)
    exchanger.set_attr(UA=workloads.LOOP_UA)
    network.solve("design")
    answers, began = [], time.process_time()
    for heat in workloads.loop_loads(count):
        load.set_attr(Q=heat)
        network.solve("design")
        answers.append(hot.T.val_SI - 273.15 - workloads.SECOND_INLET)
    return (time.process_time() - began) / count, answers


def pandapipes_mesh(count: int) -> tuple[float, list[float]]:
    import pandapipes

    net, nodes = pandapipes.create_empty_network(fluid="water"), workloads.SIDE**2
    gauge = workloads.MESH_PRESSURE / 1e5 - 1.01325
    pandapipes.create_junctions(net, nodes, pn_bar=gauge, tfluid_k=293.15)
    starts, ends = zip(*workloads.mesh_pipes(), strict=True)
    length, bore = workloads.MESH_PIPE
    pandapipes.create_pipes_from_parameters(
        net, starts, ends, length_km=length / 1e3, inner_diameter_mm=bore * 1e3, k_mm=1e-6
    )
    pandapipes.create_ext_grid(net, 0, p_bar=gauge, t_k=293.15)
    pandapipes.create_sinks(net, range(nodes), 0.01)
    options = {"mode": "hydraulics", "friction_model": "swamee-jain", "iter": 100}
    pandapipes.pipeflow(net, **options)
    demands = workloads.mesh_demands(count)
    answers, began = [], time.process_time()
    for flows in demands:
        net.sink["mdot_kg_per_s"] = flows
        pandapipes.pipeflow(net, **options)
        answers.append(1e5 * (gauge - float(net.res_junction.p_bar.iloc[-1])))
    return (time.process_time() - began) / count, answers


def simoc(preset: str, hours: int) -> tuple[float, list[float]]:
    from simoc_abm.agent_model import AgentModel
    from simoc_abm.util import load_preset_configuration

    model = AgentModel.from_config(**load_preset_configuration(preset))
    began = time.process_time()
    for _ in range(hours):
        model.step()
    return (time.process_time() - began) / hours, []


if __name__ == "__main__":
    peer, count = sys.argv[1], int(sys.argv[2])
    runs = {"tespy": tespy_loop, "pandapipes": pandapipes_mesh}
    seconds, answers = runs[peer](count) if peer in runs else simoc(sys.argv[3], count)
    print(json.dumps({"seconds": seconds, "answers": answers, "version": version(peer)}))

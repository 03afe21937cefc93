"""The peers of the `studies` benchmark. Each prints one JSON object.

    python3 peers.py ciw SECONDS
    python3 peers.py pyntm NETWORK.graph NETWORK.demands
"""

import json
import sys
import tempfile
import time


def ciw_tandem(seconds):
    """Five M/M/1 queues in series at 80 %, as in the benchmark's plan."""
    import ciw

    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(100)] + [None] * 4,
        service_distributions=[ciw.dists.Exponential(125) for _ in range(5)],
        routing=[[float(to == at + 1) for to in range(5)] for at in range(5)],
        number_of_servers=[1] * 5,
    )
    ciw.seed(0)
    simulation = ciw.Simulation(network)
    started = time.perf_counter()
    simulation.simulate_until_max_time(float(seconds))
    took = time.perf_counter() - started
    return {"seconds": took, "packet_hops": len(simulation.get_all_records())}


def pyntm_routing(graph, demands):
    """ECMP on a REPETITA network, once."""
    from pyNTM import FlexModel

    def rows(path, width):
        with open(path) as file:
            return [row for row in map(str.split, file) if len(row) == width and row[0] != "label"]

    edges = rows(graph, 6)
    nodes = sorted({edge[1] for edge in edges})
    text = "INTERFACES_TABLE\nnode_object_name\tremote_node_object_name\tname\tcost\tcapacity\tcircuit_id\n"
    for name, source, target, weight, capacity, _ in edges:
        circuit = "-".join(sorted([source, target]))
        text += f"n{source}\tn{target}\t{name}\t{weight}\t{capacity}\t{circuit}\n"
    text += "\nNODES_TABLE\nname\tlon\tlat\n" + "".join(f"n{node}\t0\t0\n" for node in nodes)
    text += "\nDEMANDS_TABLE\nsource\tdest\ttraffic\tname\n"
    text += "".join(f"n{a}\tn{b}\t{rate}\t{name}\n" for name, a, b, rate in rows(demands, 4) if a != b)
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
        file.write(text)
        file.flush()
        model = FlexModel.load_model_file(file.name)
    started = time.perf_counter()
    model.update_simulation()
    took = time.perf_counter() - started
    return {"seconds": took, "peak_utilization": max(it.traffic / it.capacity for it in model.interface_objects)}


# pyNTM prints its progress, so the answer is the last line.
print(json.dumps({"ciw": ciw_tandem, "pyntm": pyntm_routing}[sys.argv[1]](*sys.argv[2:])))

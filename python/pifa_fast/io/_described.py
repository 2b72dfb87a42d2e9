"""What was solved, as far as a solution alone tells it."""

from .._reports.figures import INFINITE, PERFECT, Report
from .._reports.pcb import pcb_report
from ..antenna import number_fields
from ..circuits.lumped import load_text
from ..solutions.solution import Solution
from ..structures._placed import placed
from ..structures._sources import conductivity_of, element_of, structure_of
from ._parameters import key_of


def described(solution: Solution) -> Report:
    source, feed = solution._solver.source, solution._solver.feed
    model, feed = element_of(source, feed)
    report: Report = {"model": type(source).__name__}
    report |= {"element": type(model).__name__} if model is not source else {}
    if antenna := getattr(model, "antenna", None):
        report |= {key_of(name): getattr(antenna, name) for name in number_fields(antenna)}
    if feed:
        report |= {"feed_x_m": feed.x, "feed_y_m": feed.y, "probe_radius_m": feed.radius}
    if ground := getattr(source, "ground", None) or getattr(model, "ground", None):
        report["ground_width_m"] = float(ground.x[1] - ground.x[0])
        report["ground_length_m"] = float(ground.y[1] - ground.y[0])
    if hasattr(source, "simplification"):
        report |= pcb_report(source)
    elif solution.has_mesh and not antenna:
        whole = structure_of(source)
        report |= {f"{kind[:-1]}_count": len(placed(whole, kind)) for kind in ("sheets", "blocks")}
    return report | circuit_and_mesh(solution)


def circuit_and_mesh(solution: Solution) -> Report:
    """Of a board's loads, only those that differ from its own parts."""
    source, report = solution._solver.source, dict[str, object]()
    report |= {} if solution.whole_sphere else {"ground": INFINITE}
    report |= {"metal": PERFECT} if conductivity_of(source) == float("inf") else {}
    report |= {"z0_ohm": float(solution.z0)}
    report |= {"unknowns": solution.unknowns()} if solution.has_mesh else {}
    own = solution._solver.circuit.loads if hasattr(source, "simplification") else {}
    rows = [
        {"port_index": port, "has": load_text(load)}
        for port, load in solution.loads.items()
        if own.get(port) != load
    ]
    rows += [{"port_index": port, "has": "a matching network"} for port in solution.networks]
    return report | ({"circuit": rows} if rows else {})

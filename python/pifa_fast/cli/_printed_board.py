"""The layers of a plain printed board, from its flags."""

from .._reports.figures import Report
from ..io._parameters import key_of
from ..materials import metal, stated_at
from ..structures.stackup import CopperLayer, DielectricLayer, Stackup
from ._antenna import given_parameters, substrate_report
from ._parser import Flags, UsageError, flag_of

OF_A_STACKUP = "height", "substrate", "eps_r", "tan_delta", "metal", "conductivity"


def stackup_of(flags: Flags, asker: str = "--printed") -> tuple[Stackup, Report]:
    """The layers that the flags describe, and what the report says of them."""
    if flags.stackup:
        for name in OF_A_STACKUP:
            if getattr(flags, name) is not None:
                raise UsageError(f"{flag_of(name)} does not go with --stackup")
        return Stackup.named(flags.stackup), {"stackup": flags.stackup}
    given = {"tan_delta": 0.0, **metal("copper")} | given_parameters(flags)
    if "height" not in given:
        raise UsageError(f"{asker} needs --height, or a --stackup")
    if "eps_r" not in given:
        raise UsageError(f"{asker} needs the board's --substrate, such as FR-4, or its --eps-r")
    # A permittivity of the user's own is meant for the antenna's frequency.
    stated = stated_at(flags.substrate) if flags.substrate and flags.eps_r is None else None
    core = DielectricLayer(given["height"], given["eps_r"], given["tan_delta"], frequency=stated)
    foil = CopperLayer(0, given["conductivity"])
    described = {key_of(name): given[name] for name in ("eps_r", "tan_delta", "conductivity")}
    return Stackup([foil, core, foil]), described | substrate_report(flags)

"""The same calls in pure numpy, computed from the defining integrals.

It shares the handling of arguments with the fast models, but no series, closed form or compiled
code. It is there to check them and to be read, and is hundreds of times slower.
"""

from .cavity import CavityModel, q_limits

__all__ = ["CavityModel", "q_limits"]

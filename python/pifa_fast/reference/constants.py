import math

SPEED_OF_LIGHT = 299_792_458.0
ETA = 376.730313412
MU_0 = ETA / SPEED_OF_LIGHT
EPS_0 = 1 / (ETA * SPEED_OF_LIGHT)


def wavenumber(frequency: float) -> float:
    return 2 * math.pi * frequency / SPEED_OF_LIGHT

"""Prints the luma, and the colour's size and phase, of eight bars in vhs-decode's two .tbc files.

Usage: read_bars.py STEM. Luma is in IRE, the size is against the burst, and the phase is in degrees
from +U. Both are means over the third field.
"""

import json
import sys
from pathlib import Path

import numpy as np

stem = sys.argv[1]
video = json.loads(Path(f"{stem}.tbc.json").read_text())["videoParameters"]
width, height = video["fieldWidth"], video["fieldHeight"]
is_pal = video["system"] == "PAL"
luma, chroma = (
    np.fromfile(name, "<u2").reshape(-1, height, width)[2, 40:200].astype(float)
    for name in (f"{stem}.tbc", f"{stem}_chroma.tbc")
)
blanking, white = (16384, 54016) if is_pal else (15360, 51200)
# A row has four samples in each cycle of the subcarrier.
mixed = (chroma - chroma.mean()) * (-1j) ** np.arange(width)


def window(rows, middle_us, cycles):
    first = round(middle_us * 1e-6 * video["sampleRate"]) - 2 * cycles
    return rows[:, first : first + 4 * cycles].mean(axis=1)


burst = window(mixed, 6.9, 4)
for bar in range(8):
    middle_us = (10.4 if is_pal else 9.6) + 6.5 * (bar + 0.5)
    colour = window(mixed, middle_us, 8) / burst
    if is_pal:
        # The burst lies at 135 degrees, and V is turned over on every other line.
        # The subcarrier itself falls back a quarter of a cycle from each row to the next.
        plain = int(np.angle(burst[1] / burst[0] * 1j) < 0)
        colour = colour[plain::2].mean() * np.exp(0.75j * np.pi)
    else:
        colour = -colour.mean()
    ire = 100 * (window(luma, middle_us, 8).mean() - blanking) / (white - blanking)
    print(ire, abs(colour), np.degrees(np.angle(colour)) % 360)

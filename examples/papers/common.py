"""What the pictures share."""

from matplotlib import rcParams
from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00")

rcParams.update({"axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False})


def noise(sd, mean=0.0):
    return {"kind": "dichotomous", "mean": mean, "sd": sd}


def panels(title, rows, columns):
    figure = Figure(figsize=(4 * columns, 3.2 * rows + 0.4), layout="constrained")
    figure.suptitle(title, fontweight="bold")
    return figure, figure.subplots(rows, columns)


def error_bars(rows):
    """The 95% intervals of a sweep's rows, as matplotlib wants them."""
    return [rows["value"] - rows["lower"], rows["upper"] - rows["value"]]

"""Print the figures of docs/accuracy.md; with --trials, those of the error bars, which take some minutes.

It needs CoolProp, Cantera, and other people's data in ../shared/data/outside.
"""

import sys
import warnings

from real import report

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    report.print_trials(report.all_trials()) if "--trials" in sys.argv else report.print_figures()

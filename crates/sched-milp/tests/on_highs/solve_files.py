"""Prints the optimum that HiGHS finds for each LP or MPS file named on the command line."""

import sys

import highspy

for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    if highs.readModel(path) != highspy.HighsStatus.kOk:
        sys.exit(f"HiGHS cannot read {path} cleanly")
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus())
    print(round(highs.getObjectiveValue()) if status == "Optimal" else status)

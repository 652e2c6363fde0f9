"""The data sets printed in the papers, with their sources."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_SINGH = "Singh, Singh and Iaci (2002), EPA/600/R-02/084"
_KRISHNAMOORTHY = "Krishnamoorthy and Wang (2016), Environmetrics, doi:10.1002/env.2408"


class _DataSet(NamedTuple):
    description: str
    values: str

    def array(self) -> NDArray[np.float64] | NDArray[np.str_]:
        return np.array(self.values.split(), dtype=str if "<" in self.values else float)


DATA_SETS = {
    "singh_example_1": _DataSet(
        f"A mildly skewed sample from Grice and Bain (1980), as printed in {_SINGH}, Example 1.",
        "152 152 115 109 137 88 94 77 160 165 125 40 128 123 136 101 62 153 83 69",
    ),
    "singh_example_2": _DataSet(
        f"Simulated from a gamma of shape 0.2 and mean 20 by {_SINGH}, Example 2.",
        "0.7269 0.00025 0.0000002548 0.9510 0.000457 32.5884 0.02950 1.6843 3.3981 170.4109 59.8188 0.00042 0.8227 "
        "0.00726 2.1037",
    ),
    "singh_example_3": _DataSet(
        f"Simulated from a gamma of shape 0.5 and mean 50 by {_SINGH}, Example 3.",
        "343.31 102.44 0.33 1.42 13.17 439.59 130.66 158.0 70.65 25.05 144.84 63.65 62.50 11.58 1.097",
    ),
    "singh_example_4": _DataSet(
        f"Simulated from a gamma of shape 1 and mean 100 by {_SINGH}, Example 4.",
        "3.0018 31.0899 9.0257 271.3804 155.8221 157.8577 73.3756 95.0452 1.4292 65.7240",
    ),
    "singh_example_5": _DataSet(
        f"Simulated from a gamma of shape 4 and mean 400 by {_SINGH}, Example 5.",
        "734.9055 352.2732 402.2431 410.0733 507.1526 1010.3391 199.9971 296.4427 1241.1702 392.7091",
    ),
    "singh_example_6": _DataSet(
        f"Simulated from a lognormal whose logs have mean 5 and sd 2 by {_SINGH}, Example 6.",
        "47.42 2761.51 2904.26 6928.33 14.73 7.67 73.36 2843.79 151.71 103.52 14.8 37.32 24.74 658.04 110.42",
    ),
    "singh_example_7": _DataSet(
        f"Simulated from a lognormal whose logs have mean 5 and sd 3 by {_SINGH}, Example 7.",
        "4453.2441 337.7879 2972.0916 10.4690 827.7806 63.2507 13969.2646 11.1967 5.2651 65.7771 921.7736 7.6539 "
        "756.6956 223.3185 140.8639 466.1513 3.1751 418.6896 1.1281 22.4442",
    ),
    "chromium": _DataSet(
        "Chromium in soil from US EPA (1992), Supplemental Guidance to RAGS, as printed on the help page of "
        "elnormAlt in Steven P. Millard's EnvStats.",
        "10 13 20 36 41 59 67 110 110 136 140 160 200 230 1300",
    ),
    "alkalinity": _DataSet(
        f"Alkalinity of groundwater from Gibbons (1994), as printed in {_KRISHNAMOORTHY}, Table 4.",
        "58 82 42 28 118 96 49 54 42 51 66 89 40 51 54 55 59 42 39 40 60 63 59 70 32 52 79",
    ),
    "alkalinity_censored": _DataSet(
        f"The alkalinity data with two detection limits imposed by {_KRISHNAMOORTHY}, Table 11.",
        "58 82 <43 <35 118 96 49 54 <43 51 66 89 <43 51 54 55 59 <43 39 40 60 63 59 70 <35 52 79",
    ),
    "vinyl_chloride": _DataSet(
        f"Vinyl chloride in groundwater from Bhaumik and Gibbons (2006), as printed in {_KRISHNAMOORTHY}, Table 5.",
        "5.1 2.4 0.4 0.5 2.5 0.1 6.8 1.2 0.5 0.6 5.3 2.3 1.8 1.2 1.3 1.1 0.9 3.2 1.0 0.9 0.4 0.6 8.0 0.4 2.7 0.2 2.0 "
        "0.2 0.5 0.8 2.0 2.9 0.1 4.0",
    ),
    "vinyl_chloride_censored": _DataSet(
        f"The vinyl chloride data with three detection limits imposed by {_KRISHNAMOORTHY}, Table 12.",
        "5.1 2.4 <0.5 0.5 2.5 <0.5 6.8 1.2 <1.4 <1 5.3 2.3 1.8 1.2 1.3 <1.4 0.9 3.2 1.0 0.9 <0.5 0.6 8.0 0.4 2.7 0.2 "
        "2.0 <0.5 0.5 <1.4 2.0 2.9 <0.5 4.0",
    ),
    "triphenyltin": _DataSet(
        f"Triphenyltin in a sediment core (µg/kg dry weight) from Fent and Hunn (1991), as printed in "
        f"{_KRISHNAMOORTHY}, Table 10.",
        "51 29 71 69 34 56 83 <2 <2 107 35 <2 26 4 10 <2 2 <2",
    ),
}

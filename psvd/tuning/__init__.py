"""Why is a run fast or slow? Predict it from the spectrum, map real runs, or have settings suggested."""

from psvd.tuning.grid import ETAS as ETAS
from psvd.tuning.grid import QS as QS
from psvd.tuning.grid import Sweep, sweep
from psvd.tuning.suggestion import Suggestion, suggest
from psvd.tuning.suggestion import prove as prove
from psvd.tuning.theory import Prediction, predict

__all__ = ["Prediction", "Suggestion", "Sweep", "predict", "suggest", "sweep"]

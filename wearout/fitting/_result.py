"""What ``fit`` returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wearout.common._files import PathLike, require_other_file, write_atomically
from wearout.fitting.reporting._contents import FitContents
from wearout.fitting.reporting._report import as_html, as_text
from wearout.fitting.reporting._scenario import scenario_text
from wearout.loading import to_tables


@dataclass(frozen=True, repr=False)
class Fit(FitContents):
    """The model fitted to a failure log, as `fit` returns it. It prints as a report.

    Attributes
    ----------
    source : str
        The name of the log.
    reading : tuple of str
        How the log was read.
    time_unit : str or None
        The unit of all times and rates, if it is known.
    operating : ModelSelection
        The fits to the operating times: ``candidates`` in order of AICc, the ``chosen`` one, the ``reason`` for it,
        the ``trend_test``, and ``units_p_value``, from the test that the units are alike.
    repair : ModelSelection or None
        The same for the repair times, if they were fitted.
    mean_cumulative : MeanCumulative
        The failures per unit up to each of its ``ages``: the ``values``, their 95% band from ``low`` to ``high``, and
        what the leading ``models`` expect.
    model : Model, CycleModel or None
        The chosen fits with the costs: a model from the catalogue for minimal repair and the Kijima trends. ``None``
        if no costs were given.
    decision : Decision or None
        The best ``policy`` and its ``cost_rate``, with ranges and the ``regret`` from the bootstrap, the best of all
        the ``families`` weighed, and the advice of the ``rivals`` that fit about as well. ``None`` with no costs.
    forecast : Forecast or None
        The failures and the cost to expect of the ``units`` in service over the ``horizon``, ``without_policy`` and
        ``with_policy``. ``None`` with neither costs nor a horizon, or if no unit is in service.
    warnings : tuple of str
        What was assumed, and other reasons to take care with the result.

    Examples
    --------
    >>> result = wearout.fit("examples/pump-log.csv")
    >>> result.time_unit, result.operating.trend_test.verdict
    ('days', 'wear')
    """

    _log_path: str | None = field(compare=False)

    def save(self, path: PathLike) -> None:
        """Write the fit as a commented scenario file. Without costs, it has placeholders for them.

        Parameters
        ----------
        path : str or path-like
            The file to write. It may not be the log itself.
        """
        require_other_file(path, self._log_path, "the log")
        write_atomically(path, scenario_text(self))

    def plot(self) -> np.ndarray:
        """Draw the diagnostics on a new figure.

        Returns
        -------
        numpy.ndarray
            The figure's axes, two to a row.
        """
        from wearout.fitting.reporting._plot import diagnostics  # Matplotlib is slow to import.

        return diagnostics(self)

    def to_dict(self) -> dict[str, Any]:
        """The fit as plain data.

        Returns
        -------
        dict
            The attributes by name, with the model as the tables of a scenario file.
        """
        return {
            "source": self.source,
            "reading": list(self.reading),
            "time_unit": self.time_unit,
            "operating": self.operating.to_dict(),
            "repair": self.repair and self.repair.to_dict(),
            "model": self.model and to_tables(self.model),
            "decision": self.decision and self.decision.to_dict(),
            "forecast": self.forecast and self.forecast.to_dict(),
            "mean_cumulative": self.mean_cumulative.to_dict(),
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

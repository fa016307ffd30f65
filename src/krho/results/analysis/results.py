"""Everything that a campaign measured."""

from dataclasses import dataclass

import pandas as pd

from krho.results.analysis.runs import Runs


@dataclass(frozen=True)
class Results:
    """The runs of each experiment, the real graphs that were left out, and the progress table."""

    experiments: dict[str, Runs]
    left_out: pd.DataFrame
    progress: pd.DataFrame

    def __getitem__(self, experiment: str) -> Runs:
        return self.experiments[experiment]

    def partial(self, *experiments: str) -> str:
        """A warning if one of these experiments is unfinished, and else an empty string."""
        rows = self.progress[self.progress["experiment"].isin(experiments)]
        if not (rows["finished"] < rows["planned"]).any():
            return ""
        return f"Partial: {rows['finished'].sum()} of {rows['planned'].sum()} runs have finished."

"""The HiGHS back end."""

from typing import Any

import highspy
import numpy as np

from krho.exact.backends.request import CLOSED_GAP, Request
from krho.exact.models.model import Model

_Status = highspy.HighsModelStatus


def solve_with_highs(model: Model, request: Request) -> None:
    """Solve `model` until it is proven or the time is up."""
    highs = new_highs(
        request.threads,
        time_limit=request.seconds,
        random_seed=request.seed % 2**31,
        mip_rel_gap=0.0,
        mip_abs_gap=CLOSED_GAP,
    )
    if request.below is not None:
        checked(highs.setOptionValue("objective_bound", request.below - CLOSED_GAP))
    load(highs, model)

    def report_solution(values: Any) -> None:
        request.on_solution(np.asarray(values)[: model.shortcuts] > 0.5)

    highs.cbMipImprovingSolution += lambda event: report_solution(event.data_out.mip_solution)
    highs.cbMipInterrupt += lambda event: request.report_bound(event.data_out.mip_dual_bound)
    status, info = run(highs), highs.getInfo()
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        report_solution(highs.getSolution().col_value)
    if status == _Status.kOptimal:
        request.report_bound(round(info.objective_function_value))
    elif status == _Status.kTimeLimit:
        request.report_bound(info.mip_dual_bound)
    elif status in (_Status.kInfeasible, _Status.kObjectiveBound) and request.below is not None:
        request.report_bound(request.below)
    else:
        raise RuntimeError(f"HiGHS stopped with the status {highs.modelStatusToString(status)!r}")


def new_highs(threads: int, **options: Any) -> Any:
    """A silent solver."""
    # HiGHS keeps its threads for the whole process, and fails if a later run asks for others.
    highspy.Highs.resetGlobalScheduler(True)
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": threads, **options}.items():
        checked(highs.setOptionValue(name, value))
    return highs


def load(highs: Any, model: Model) -> None:
    """Hand `model` to the solver."""
    matrix = model.matrix
    rows, columns = matrix.shape
    layout = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
    bounds = np.zeros(columns), np.ones(columns), model.lower, model.upper
    entries = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
    integer = (np.arange(columns) < model.integers).astype(np.int32)
    checked(
        highs.passModel(columns, rows, matrix.nnz, *layout, model.costs, *bounds, *entries, integer)
    )


def run(highs: Any) -> Any:
    """Run the solver, and return the model's status."""
    outcome = highs.run()
    if highs.getModelStatus() == _Status.kMemoryLimit:
        raise MemoryError
    checked(outcome)
    return highs.getModelStatus()


def checked(status: Any) -> None:
    """HiGHS reports errors by status alone."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS reported an error")

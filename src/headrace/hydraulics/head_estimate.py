"""Head from the lift of a lock, or from the height of a dam.

`fill` is normal over maximum storage. In a valley the depth of a pool grows about as the cube root of its
volume, so a dam that is kept mostly empty for floods has far less head than height.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from headrace.arrays import Floats

USUAL_HEIGHT_FT = 30.0
USUAL_LOCK_AREA_SQMI = 10_000.0
# Both fitted to published and rated heads by benchmarks/head_error.py.
LIFT_LOSS_FT = 1.03
LIFT_LOG_SD = 0.17
_LARGEST_LOCK_AREA_SQMI = 250_000.0  # the fit has no larger
_GREATEST_SHARE = 0.95  # a dam has some freeboard, and its foot is under water (assumed)
# Log residuals beyond this pull no harder (Huber's loss): a few published heads are plainly odd.
_HUBER = 0.1


@dataclass(frozen=True)
class HeadModel:
    """head = factor x height x (height / 30 ft)^height_exponent x fill^fill_exponent.

    `log_sd` is the RMS of ln(estimate / known head), each dam left out of its own fit.
    """

    factor: float
    fill_exponent: float
    log_sd: float
    height_exponent: float = 0.0

    def share(self, fill: ArrayLike, height_ft: ArrayLike = USUAL_HEIGHT_FT) -> Floats:
        """Head as a share of height."""
        by_fill = np.asarray(fill, dtype=float) ** self.fill_exponent
        by_height = (np.asarray(height_ft, dtype=float) / USUAL_HEIGHT_FT) ** self.height_exponent
        return np.minimum(self.factor * by_fill * by_height, _GREATEST_SHARE)


def head_from_lift_ft(lift_ft: Floats, area_sqmi: Floats, loss_ft: float = LIFT_LOSS_FT) -> Floats:
    """Head at the median flow: lift x exp(-loss x sqrt(area / 10,000 sq mi) / lift).

    A lift is measured between flat pools, and a large river stands above its flat pool most of the time.
    """
    area = np.minimum(np.where(area_sqmi > 0, area_sqmi, USUAL_LOCK_AREA_SQMI), _LARGEST_LOCK_AREA_SQMI)
    return lift_ft * np.exp(-loss_ft * np.sqrt(area / USUAL_LOCK_AREA_SQMI) / lift_ft)


def _fit_leaving_out(predictors: Floats, observed: Floats) -> tuple[Floats, Floats]:
    """Robust linear coefficients, and each row's error under the fit that leaves it out."""
    count = len(observed)
    if count < predictors.shape[1] + 2 or not (np.isfinite(observed).all() and np.isfinite(predictors).all()):
        raise ValueError("A head model needs several dams, each with a head, height and fill above 0.")
    # Row i of `member` leaves out dam i, and the last row keeps them all.
    weight = member = 1 - np.eye(count + 1, count)
    products = predictors[:, :, None] * predictors[:, None]
    for _ in range(100):
        normal = np.tensordot(weight, products, 1)
        terms = np.linalg.solve(normal, ((weight * observed) @ predictors)[..., None])[..., 0]
        weight = member / np.maximum(np.abs(observed - terms @ predictors.T), _HUBER)
    return terms[-1], np.sum(predictors * terms[:-1], axis=1) - observed


def fit_head_model(
    head_ft: Floats, height_ft: Floats, fill: Floats | None = None
) -> tuple[HeadModel, Floats]:
    """The model, and each dam's leave-one-out error ln(estimate / head).

    The share of height depends on `fill` if that is given, and otherwise on the height.
    """
    term = np.log(height_ft / USUAL_HEIGHT_FT if fill is None else fill)
    (level, slope), errors = _fit_leaving_out(
        np.column_stack([np.ones(len(term)), term]), np.log(head_ft / height_ft)
    )
    errors = np.minimum(errors, np.log(_GREATEST_SHARE * height_ft / head_ft))
    by_fill, by_height = (0.0, float(slope)) if fill is None else (float(slope), 0.0)
    return HeadModel(float(np.exp(level)), by_fill, float(np.sqrt(np.mean(errors**2))), by_height), errors


def fit_lift_loss(head_ft: Floats, lift_ft: Floats, area_sqmi: Floats) -> tuple[float, Floats]:
    """`loss_ft` of `head_from_lift_ft`, and each lock's leave-one-out error ln(estimate / head)."""
    each_foot = np.log(head_from_lift_ft(lift_ft, area_sqmi, 1.0) / lift_ft)
    (loss_ft,), errors = _fit_leaving_out(each_foot[:, None], np.log(head_ft / lift_ft))
    return float(loss_ft), errors

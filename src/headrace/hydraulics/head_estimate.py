"""Head from the height of a dam: head = factor x height x fill^exponent.

`fill` is normal over maximum storage. In a valley the depth of a pool grows about as the cube root of its
volume, so a dam that is kept mostly empty for floods has far less head than height.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from headrace.arrays import Floats

# Log residuals beyond this pull no harder (Huber's loss): a few published heads are plainly odd.
_HUBER = 0.1


@dataclass(frozen=True)
class HeadModel:
    """`log_sd` is the RMS of ln(estimate / published head), each dam left out of its own fit."""

    factor: float
    fill_exponent: float
    log_sd: float

    def share(self, fill: ArrayLike) -> Floats:
        """Head as a share of height."""
        return self.factor * np.asarray(fill, dtype=float) ** self.fill_exponent


def fit_head_model(
    head_ft: Floats, height_ft: Floats, fill: Floats | None = None
) -> tuple[HeadModel, Floats]:
    """The model, and each dam's leave-one-out error ln(estimate / head). Without `fill`, a plain factor."""
    y = np.log(head_ft / height_ft)
    x = np.column_stack([np.ones(len(y))] + ([] if fill is None else [np.log(fill)]))
    if len(y) < x.shape[1] + 2 or not (np.isfinite(y).all() and np.isfinite(x).all()):
        raise ValueError("A head model needs several dams, each with a head, height and fill above 0.")
    # Row i of `member` leaves out dam i, and the last row keeps them all.
    member = 1 - np.eye(len(y) + 1, len(y))
    weight = member
    for _ in range(100):
        normal = np.einsum("fn,ni,nj->fij", weight, x, x)
        terms = np.linalg.solve(normal, ((weight * y) @ x)[..., None])[..., 0]
        weight = member / np.maximum(np.abs(y - terms @ x.T), _HUBER)
    errors = np.sum(x * terms[:-1], axis=1) - y
    exponent = 0.0 if fill is None else float(terms[-1, 1])
    return HeadModel(float(np.exp(terms[-1, 0])), exponent, float(np.sqrt(np.mean(errors**2)))), errors

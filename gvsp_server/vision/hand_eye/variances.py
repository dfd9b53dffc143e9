"""Least squares that learns from its own residuals how noisy each source is (restricted maximum likelihood)."""

from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.pose import Floats

_MOST_ROUNDS = 40
_SETTLED = 0.02


@dataclass(frozen=True, eq=False)
class LinearModel:
    """For each view, `values = design @ unknowns + noise`, whose covariance is `shapes` weighted by the variances."""

    values: Floats
    """(views, 6)"""

    design: Floats
    """(views, 6, unknowns)"""

    shapes: Floats
    """(sources, views, 6, 6)"""

    direct_normal: Floats
    direct_gradient: Floats
    """Further normal equations of the unknowns, whose noise is that of the first source."""


@dataclass(frozen=True, eq=False)
class Estimate:
    unknowns: Floats
    covariance: Floats
    variances: Floats

    weighted_residuals: Floats
    """(views, 6): the residuals, divided by their covariance."""


def estimate(model: LinearModel, variances: Floats, least: Floats) -> Estimate:
    """Starts from `variances` and keeps them above `least`."""
    for _ in range(_MOST_ROUNDS):
        result, factors = _round(model, variances)
        variances = np.maximum(variances * np.clip(factors, 0.01, 100), least)
        if np.abs(variances / result.variances - 1).max() < _SETTLED:
            break
    return result


def _round(model: LinearModel, variances: Floats) -> tuple[Estimate, Floats]:
    """Solves, and compares each source's share of the residuals with what its variance lets one expect."""
    weights = np.linalg.inv(np.tensordot(variances, model.shapes, 1))
    weighted_design = weights @ model.design
    normal = (model.design.mT @ weighted_design).sum(axis=0) + model.direct_normal / variances[0]
    covariance = _inverse(normal)
    gradient = np.einsum("nij,ni->j", weighted_design, model.values) + model.direct_gradient / variances[0]
    unknowns = covariance @ gradient
    residuals = np.einsum("nij,nj->ni", weights, model.values - model.design @ unknowns)
    observed = np.einsum("ni,snij,nj->s", residuals, model.shapes, residuals)
    expected = np.einsum("snij,nij->s", model.shapes, weights - weighted_design @ covariance @ weighted_design.mT)
    return Estimate(unknowns, covariance, variances, residuals), observed / np.maximum(expected, 1e-300)


def _inverse(normal: Floats) -> Floats:
    """What the views do not fix gets a huge variance, not an exception."""
    scales = 1 / np.sqrt(np.outer(normal.diagonal(), normal.diagonal()))
    return np.asarray(np.linalg.inv(normal * scales + 1e-13 * np.eye(len(normal))) * scales)

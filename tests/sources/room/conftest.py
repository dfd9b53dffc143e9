import numpy as np
import pytest


@pytest.fixture(scope="session")
def cast_rays():
    """The rasteriser's plain twin, which works in the world and not in the image."""

    def cast(mesh, world_from_camera, lens, columns, rows):
        """The nearest facet (or -1) along the ray through each pixel, and its depth."""
        rays = np.dstack([(columns - lens.cx) / lens.fx, (rows - lens.cy) / lens.fy, np.ones(rows.shape)])
        rays = rays @ world_from_camera.rotation.T
        nearest, depths = np.full(rows.shape, -1), np.full(rows.shape, np.inf)
        for number, corners in enumerate(mesh.corners_m - world_from_camera.translation_m):
            normal = np.cross(corners[3] - corners[1], corners[2] - corners[0])
            if normal @ corners[0] >= 0:
                continue
            depth = normal @ corners[0] / (rays @ normal)
            inward = np.cross(np.roll(corners, -1, axis=0) - corners, normal)
            inside = (depth[..., None] * (rays @ inward.T) >= (corners * inward).sum(axis=1)).all(axis=2)
            hit = inside & (depth > 0) & (depth < depths)
            nearest[hit], depths[hit] = number, depth[hit]
        return nearest, depths

    return cast

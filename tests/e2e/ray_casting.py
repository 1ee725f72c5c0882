"""What a view should show, by brute force: every sample of every line against every triangle."""

from dataclasses import dataclass

import numpy as np
from meshes import are_sharp, area_vectors, edges, joined, numbers, points_along, unit


@dataclass
class Camera:
    """With z up. It is orthographic, with `scale` pixels to a unit, unless it has an angle of view."""

    target: np.ndarray
    back: np.ndarray  # from the target to the eye
    scale: float = 0
    angle: float = 0
    side: int = 800

    def options(self):
        common = ("--up", "z", "--size", f"{self.side}x{self.side}", "--target", numbers(self.target))
        if self.angle:
            return (*common, "--eye", numbers(self.target + self.back), "--perspective", self.angle)
        return (*common, "--from", numbers(self.back), "--scale", self.scale)

    def toward_eye(self, points):
        return self.target + self.back - points if self.angle else np.broadcast_to(unit(self.back), points.shape)

    def depths(self, points):
        return (self.target + self.back - points) @ unit(self.back)

    def project(self, points):
        back = unit(self.back)
        right = unit(np.cross((0, 0, 1), back) if abs(back[2]) < 0.999 else (1, 0, 0) - back[0] * back)
        flat = (points - self.target) @ np.array([right, np.cross(right, back)]).T
        if not self.angle:
            return self.side / 2 + flat * self.scale
        return self.side / 2 * (1 + flat / self.depths(points)[..., None] / np.tan(np.radians(self.angle / 2)))

    def frames(self, pixels):
        return ((pixels > 0) & (pixels < self.side)).all(axis=-1)

    def clipped(self, segments):
        """To the picture, and the side of the eye that it looks to."""
        if self.angle:
            segments = clip(segments, self.depths(segments) - 1e-3 * np.linalg.norm(self.back))
        for axis, border, way in ((0, 0, 1), (1, 0, 1), (0, self.side, -1), (1, self.side, -1)):
            weights = self.depths(segments) if self.angle else 1
            segments = clip(segments, (self.project(segments)[:, :, axis] - border) * way * weights)
        return segments


def clip(segments, heights):
    """Keeps the stretches where a linear function, given at the ends, is positive."""
    segments, heights = segments[heights.max(axis=1) > 0], heights[heights.max(axis=1) > 0]
    share = heights[:, :1] / np.where(heights.min(axis=1) < 0, heights[:, 0] - heights[:, 1], 1)[:, None]
    return np.where(heights[:, :, None] < 0, points_along(segments, share)[:, None], segments)


def hit_distances(starts, ways, mesh):
    """For each ray and triangle, how many times `way` along the ray they meet; NaN if they do not."""
    u, v, normal = mesh[:, 1] - mesh[:, 0], mesh[:, 2] - mesh[:, 0], 2 * area_vectors(mesh)
    slant = unit(ways) @ unit(normal).T
    along = ((mesh[:, 0] * normal).sum(axis=1) - starts @ normal.T) / np.where(
        abs(slant) > 1e-7, ways @ normal.T, np.nan
    )
    first, second = (
        starts @ dual.T + along * (ways @ dual.T) - (mesh[:, 0] * dual).sum(axis=1)
        for dual in np.array([np.cross(v, normal), np.cross(normal, u)]) / (normal * normal).sum(axis=1)[:, None]
    )
    return np.where((first > -1e-9) & (second > -1e-9) & (first + second < 1 + 1e-9), along, np.nan)


def are_seen(points, mesh, camera):
    along = hit_distances(points, camera.toward_eye(points), mesh)
    if camera.angle:
        return ~((along > 1e-6) & (along < 1)).any(axis=1)
    return ~(along > 1e-6 * np.ptp(mesh.reshape(-1, 3), axis=0).max()).any(axis=1)


def crossings(first, second):
    """The segments along which two meshes pass through each other, where no edge lies in the other's surface."""
    found = {}
    for own, other, order in ((first, second, 1), (second, first, -1)):
        for k in range(3):
            ways = own[:, k - 1] - own[:, k]
            along = hit_distances(own[:, k], ways, other)
            for pair in np.argwhere((along > 0) & (along < 1)):
                found.setdefault(tuple(pair[::order]), []).append(own[pair[0], k] + along[tuple(pair)] * ways[pair[0]])
    return np.array([ends for ends in found.values() if len(ends) == 2]).reshape(-1, 2, 3)


def edge_lines(shells, camera):
    """Creases, boundaries and silhouettes."""
    ends, normals = (joined(*arrays) for arrays in zip(*map(edges, shells)))
    facing = np.einsum("esk,ek->es", normals, unit(camera.toward_eye(ends[:, 0])))
    return ends[are_sharp(normals) | (facing[:, 0] * facing[:, 1] < -1e-14)]

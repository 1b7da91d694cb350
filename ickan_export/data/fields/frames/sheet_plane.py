"""From stereo measurements of a sheet to its own plane."""

import numpy as np
from scipy.spatial.transform import Rotation

from ickan_export.data.fields.frames.tracks import Tracks
from ickan_export.data.journal import Journal

_NEGLIGIBLE_TILT = np.radians(0.1)


def flattened(tracks: Tracks, place: str, journal: Journal) -> Tracks:
    """The sheet is turned about its centre, by the least angle that lays it parallel to x and y."""
    if tracks.points.shape[1] == 2:
        return tracks
    centre = tracks.points.mean(axis=0)
    normal = np.linalg.eigh(np.cov(tracks.points.T))[1][:, 0]
    normal = -normal if normal[2] < 0 else normal
    tilt, axis, turn = np.arccos(min(normal[2], 1)), np.cross(normal, [0, 0, 1]), np.eye(3)
    if tilt > _NEGLIGIBLE_TILT:
        turn = Rotation.from_rotvec(tilt * axis / np.linalg.norm(axis)).as_matrix()
        journal.tilts[place] = float(np.degrees(tilt))
        journal.note(f"{place}: the sheet was turned by {np.degrees(tilt):.1f} degrees into the plane of x and y.")
    points, displacements = (tracks.points - centre) @ turn.T + centre, tracks.displacements @ turn.T
    heights = points[:, 2] + np.concatenate([np.zeros((1, len(points))), displacements[..., 2]])
    relief = np.nanmedian(np.abs(heights - np.nanmedian(heights, axis=1, keepdims=True)), axis=1).max()
    if relief > 0.02 * np.ptp(points[:, :2], axis=0).min():
        journal.warn(
            f"{place}: the surface is curved, or bends out of its plane, by about {2 * relief:.3g}. It was treated "
            "as flat, which misjudges the strains. Leave out frames in which the sheet buckles."
        )
    return Tracks(points[:, :2].copy(), displacements[..., :2].copy())

"""A shaft in a few coordinates: its free modes, plus static shapes that keep stations exact.

The coordinates have unit mass and are orthogonal, so mass and stiffness are diagonal.
"""

import functools
from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from rotor.beam import Matrices, assemble, mesh_nodes, nearest
from rotor.shaft import Array, Disk, Shaft


@dataclass(frozen=True)
class Family:
    """The coordinates of one kind of motion.

    `shapes[k, node]` turns them into the displacement (k = 0) or the section's rotation (k = 1).
    `weight` is their load under unit gravity, and `polar` their polar inertia.
    """

    nodes: Array
    shapes: Array
    pulsations: Array
    polar: Array
    weight: Array

    @property
    def size(self) -> int:
        return len(self.pulsations)

    def at(self, position: float) -> Array:
        return np.asarray(self.shapes[:, nearest(self.nodes, position)])

    def damping(self, ratios: tuple[float, ...]) -> Array:
        """The diagonal of the damping matrix, for the elastic modes' damping ratios."""
        order = np.cumsum(self.pulsations > 0) - 1
        return np.asarray(2 * self.pulsations * np.take(ratios or (0.0,), order, mode="clip"))


@functools.lru_cache(maxsize=32)
def reduce(shaft: Shaft, stations: tuple[float, ...], modes: int) -> dict[str, Family]:
    """Keep `modes` bending modes, and half as many rod modes. With none, the shaft is rigid."""
    if not shaft.sections:
        return _disks_alone(shaft.disks, stations)
    nodes = mesh_nodes(shaft, stations, max(24, 4 * modes))
    loaded = sorted({nearest(nodes, station) for station in stations})
    return {
        kind: _reduce_family(
            matrices,
            nodes,
            [] if kind == "torsional" else loaded,
            modes if kind == "lateral" else (modes + 1) // 2,
        )
        for kind, matrices in assemble(shaft, nodes).items()
    }


def _reduce_family(matrices: Matrices, nodes: Array, loaded: list[int], modes: int) -> Family:
    mass = matrices.mass.tocsr()
    rigid = matrices.rigid @ linalg.inv(linalg.cholesky(matrices.rigid.T @ mass @ matrices.rigid))
    basis, pulsations = rigid, np.zeros(rigid.shape[1])
    if modes:
        elastic, frequencies = _elastic_shapes(matrices, rigid, loaded, modes)
        basis, pulsations = np.hstack([rigid, elastic]), np.concatenate([pulsations, frequencies])
    weight = basis.T @ (mass @ matrices.rigid[:, 0])
    weight[rigid.shape[1] :] = 0  # by orthogonality, but for rounding
    shapes = np.array([basis[dofs] for dofs in matrices.nodal])
    return Family(nodes, shapes, pulsations, basis.T @ (matrices.polar @ basis), weight)


def _elastic_shapes(matrices: Matrices, rigid: Array, loaded: list[int], modes: int) -> tuple[Array, Array]:
    mass, stiffness = matrices.mass.tocsr(), matrices.stiffness.tocsc()
    size = mass.shape[0]
    free = np.setdiff1d(np.arange(size), [dofs[0] for dofs in matrices.nodal])
    clamped = splu(stiffness[free][:, free])
    momentum = mass @ rigid

    def deflection(load: Array) -> Array:
        """Of the free shaft, whose own inertia balances the load."""
        shape = np.zeros_like(load)
        shape[free] = clamped.solve((load - momentum @ (rigid.T @ load))[free])
        return np.asarray(shape - rigid @ (momentum.T @ shape))

    flexibility = LinearOperator((size, size), deflection, dtype=float)
    start = deflection(mass @ np.random.default_rng(0).standard_normal(size))
    _, shapes = eigsh(stiffness, modes, mass, sigma=0, OPinv=flexibility, v0=start)
    if loaded:
        dofs = np.concatenate([nodal[loaded] for nodal in matrices.nodal])
        loads = np.zeros((size, len(dofs)))
        loads[dofs, np.arange(len(dofs))] = 1
        static = deflection(loads - mass @ (shapes @ (shapes.T @ loads)))
        shapes = np.hstack([shapes, static])

    # Orthonormal in energy first: neighbouring stations give shapes that are nearly alike.
    energy = shapes.T @ (stiffness @ shapes)
    scale = 1 / np.sqrt(np.diag(energy))
    levels, mixes = linalg.eigh(energy * np.outer(scale, scale))
    kept = levels > 1e-11
    shapes = (shapes * scale) @ (mixes[:, kept] / np.sqrt(levels[kept]))
    inertias, mixes = linalg.eigh(shapes.T @ (mass @ shapes))
    pulsations = 1 / np.sqrt(np.maximum(inertias[::-1], 1e-15 * inertias[-1]))
    return shapes @ mixes[:, ::-1] * pulsations, pulsations


def _disks_alone(disks: tuple[Disk, ...], stations: tuple[float, ...]) -> dict[str, Family]:
    """A rigid shaft. Where its disks give it no inertia, a unit one stands in for static work."""
    nodes = np.unique([0.0, *stations])
    mass = sum(disk.mass for disk in disks)
    centre = sum(disk.mass * disk.position for disk in disks) / (mass or 1)
    tilting = sum(d.diametral_inertia + d.mass * (d.position - centre) ** 2 for d in disks) or 1.0
    shift, tilt = np.full_like(nodes, (mass or 1) ** -0.5), np.full_like(nodes, tilting**-0.5)
    shapes = np.array([[shift, tilt * (nodes - centre)], [0 * nodes, tilt]]).transpose(0, 2, 1)
    polar = np.diag([0, sum(disk.polar_inertia for disk in disks) / tilting])
    weight = np.array([mass**0.5, 0])
    rod = Family(nodes, shapes[:1, :, :1], np.zeros(1), polar[:1, :1], weight[:1])
    return {"lateral": Family(nodes, shapes, np.zeros(2), polar, weight), "axial": rod, "torsional": rod}

"""Finite elements of a shaft: Timoshenko bending in one plane, stretch and torsion.

Deflection is cubic and the section's rotation quadratic. The shear strain can then vanish
everywhere in an element, so a slender shaft does not lock.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from skfem import Basis, BilinearForm, ElementLineP2, ElementLinePp, MeshLine

from rotor.shaft import Array, Shaft, cross_section

Field = Any  # scikit-fem's forms have no type information
Sparse = Any

SAME_NODE = 1e-6  # of the shaft's length


@dataclass(frozen=True)
class Matrices:
    """One family of motion. `nodal[k]` indexes the k-th kind of unknown at each node.

    The first node's unknowns hold the shaft still, and `rigid` has its rigid motions as columns.
    """

    mass: Sparse
    stiffness: Sparse
    polar: Sparse
    nodal: list[np.ndarray]
    rigid: Array


def _product(u: Field, v: Field, w: Field) -> Field:
    return w.weight * u * v


def _gradients(u: Field, v: Field, w: Field) -> Field:
    return w.weight * u.grad[0] * v.grad[0]


def _slope_by_rotation(rotation: Field, v: Field, w: Field) -> Field:
    return w.weight * rotation * v.grad[0]


product, gradients, slope_by_rotation = map(BilinearForm, (_product, _gradients, _slope_by_rotation))


def mesh_nodes(shaft: Shaft, stations: tuple[float, ...], elements: int) -> Array:
    """Nodes at every step, disk and station, and at least `elements` elements in all."""
    ends = shaft.ends
    length = ends[-1] - ends[0]
    wanted = np.sort([*ends, *stations, *(disk.position for disk in shaft.disks)])
    fixed = wanted[np.diff(wanted, prepend=-np.inf) > SAME_NODE * length]
    pieces = np.ceil(np.diff(fixed) * elements / length).astype(int)
    along = np.cumsum([0, *pieces])
    return np.asarray(np.interp(np.arange(along[-1] + 1), along, fixed))


def nearest(nodes: Array, position: float) -> int:
    return int(np.abs(nodes - position).argmin())


def assemble(shaft: Shaft, nodes: Array) -> dict[str, Matrices]:
    """The matrices of "lateral", "axial" and "torsional" motion."""
    mesh = MeshLine(nodes)
    cubic, quadratic = (Basis(mesh, element, intorder=8) for element in (ElementLinePp(3), ElementLineP2()))
    section = cross_section(shaft, np.asarray(cubic.global_coordinates())[0])
    area, moment, density = section.area, section.second_moment, section.density
    shear = section.shear_coefficient * section.shear_modulus * area

    def inertia(basis: Field, distributed: Array, lumped: str) -> Sparse:
        diagonal = np.zeros(basis.N)
        for disk in shaft.disks:
            diagonal[basis.nodal_dofs[0, nearest(nodes, disk.position)]] += getattr(disk, lumped)
        return product.assemble(basis, weight=distributed) + sparse.diags(diagonal)

    def line(values: Array | float) -> Array:
        """The cubic basis is hierarchical: a straight line has nothing between its nodes."""
        field = np.zeros(cubic.N)
        field[cubic.nodal_dofs[0]] = values
        return field

    def rod(mass: Sparse, rigidity: Array) -> Matrices:
        stiffness = gradients.assemble(quadratic, weight=rigidity)
        return Matrices(mass, stiffness, 0 * mass, [at_nodes], np.ones((quadratic.N, 1)))

    at_nodes = quadratic.nodal_dofs[0]
    polar = inertia(quadratic, 2 * density * moment, "polar_inertia")
    coupling = -slope_by_rotation.assemble(quadratic, cubic, weight=shear)
    bending = gradients.assemble(quadratic, weight=section.young * moment)
    translation = inertia(cubic, density * area, "mass")
    lateral = Matrices(
        sparse.block_diag([translation, inertia(quadratic, density * moment, "diametral_inertia")]),
        sparse.bmat(
            [
                [gradients.assemble(cubic, weight=shear), coupling],
                [coupling.T, bending + product.assemble(quadratic, weight=shear)],
            ]
        ),
        sparse.block_diag([0 * translation, polar]),
        [cubic.nodal_dofs[0], cubic.N + at_nodes],
        np.array([[*line(1), *np.zeros(quadratic.N)], [*line(nodes), *np.ones(quadratic.N)]]).T,
    )
    return {
        "lateral": lateral,
        "axial": rod(inertia(quadratic, density * area, "mass"), section.young * area),
        "torsional": rod(polar, 2 * section.shear_modulus * moment),
    }

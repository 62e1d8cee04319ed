"""One suite of properties, run over every element."""

from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import fem
from fem.dofs import rigid_arm
from fem.elements import ELEMENTS
from fem.stresses import stress_tensors
from support.meshes import STEEL, block_model

KINDS = [pytest.param(kind, marks=[pytest.mark.long] * kind.startswith("plane")) for kind in ELEMENTS]
pytestmark = [
    pytest.mark.parametrize("kind", KINDS),
    pytest.mark.filterwarnings("ignore::fem.in_plane.LockingWarning"),
]
seeds = given(seed=st.integers(0, 2**32 - 1))
few = settings(max_examples=5)
SIZE = np.array([1.3, 0.9, 0.7])
AREA, THICKNESS = 0.02, 0.05


def is_bar(kind):
    return ELEMENTS[kind].family == "bar"


def is_plane(kind):
    return kind.startswith("plane")


def section(kind):
    return {
        "solid": fem.SolidSection(STEEL),
        "shell": fem.ShellSection(STEEL, THICKNESS, offset=0.02 * (not is_plane(kind))),
        "bar": fem.BarSection(STEEL, AREA),
        "beam": fem.BeamSection(
            STEEL,
            AREA,
            2e-5,
            7e-5,
            1e-5,
            shear_area_y=0.01,
            shear_area_z=0.008,
            offset=(0.1, -0.05),
            shear_centre=(0.03, 0.02),
        ),
    }[ELEMENTS[kind].family]


def distorted(kind, seed, warp=False):
    """A line, rectangle or box of two divisions each way, its inner corners moved. Only a `warp` bends edges."""
    shape, random = ELEMENTS[kind].shape, np.random.default_rng(seed)
    d = shape.dimension
    model = block_model(kind, (2,) * d, SIZE[:d], section(kind))
    nodes, cells = model.nodes.copy(), model.blocks[0].cells
    inner = (nodes[:, :d] > 1e-9) & (nodes[:, :d] < SIZE[:d] - 1e-9)
    nodes[:, :d] += inner * random.uniform(-0.05, 0.05, inner.shape)
    if shape.midsides:
        nodes[cells[:, shape.corners :]] = nodes[cells[:, np.array(shape.midsides)]].mean(axis=2)
    if warp and d == 2 and not is_plane(kind):
        nodes[:, 2] = random.uniform(-0.03, 0.03, len(nodes))
    return replace(model, nodes=nodes), np.flatnonzero(~inner.all(axis=1))


def matrices(model):
    system = fem.System(model)
    return system.stiffness.toarray(), system.mass.toarray()


def assert_close(ours, expected):
    np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-10 * np.abs(expected).max())


@few
@seeds
def test_rigid_motions_strain_nothing_and_all_others_do(kind, seed):
    model, _ = distorted(kind, seed, warp=True)
    K, _ = matrices(model)
    assert np.abs(K @ rigid_arm(model.nodes).reshape(-1, 6)).max() < 1e-12 * np.abs(K).max()
    used = K.diagonal() > 0
    scale = np.sqrt(K.diagonal()[used])
    eigenvalues = np.linalg.eigvalsh(K[used][:, used] / np.outer(scale, scale))
    assert (eigenvalues < 1e-11).sum() == (1 if is_bar(kind) else 3 if is_plane(kind) else 6)
    assert eigenvalues[0] > -1e-11


@few
@seeds
def test_stiffness_and_mass_are_symmetric_and_the_mass_is_never_negative(kind, seed):
    K, M = matrices(distorted(kind, seed, warp=True)[0])
    assert_close(K.T, K)
    assert_close(M.T, M)
    assert np.linalg.eigvalsh(M)[0] > -1e-12 * M.max()


@few
@seeds
def test_the_mass_and_its_centre_are_those_of_the_body(kind, seed):
    model, _ = distorted(kind, seed)
    d, family = ELEMENTS[kind].shape.dimension, ELEMENTS[kind].family
    mass = STEEL.density * SIZE[:d].prod() * (AREA, THICKNESS, 1)[d - 1]
    centre = np.pad(SIZE[:d] / 2, (0, 3 - d)) + {"shell": (0, 0, 0.02), "beam": (0, 0.1, -0.05)}.get(
        family, 0
    )
    rigid = rigid_arm(model.nodes).reshape(-1, 6)
    centre[2] *= not is_plane(kind)
    assert_close((rigid.T @ matrices(model)[1] @ rigid)[:3], mass * rigid_arm(centre)[:3])


@few
@seeds
def test_a_constant_strain_on_the_boundary_fills_the_patch(kind, seed):
    model, boundary = distorted(kind, seed)
    d = ELEMENTS[kind].shape.dimension
    gradient = np.zeros((3, 3))
    gradient[:d, :d] = np.random.default_rng(seed).uniform(-1e-3, 1e-3, (d, d))
    field = np.zeros((len(model.nodes), 6))
    field[:, :3] = model.nodes @ gradient.T
    field[:, 5] = (gradient[1, 0] - gradient[0, 1]) / 2 * (d == 2 and not is_plane(kind))
    supports = [fem.Support(boundary), fem.Support(np.arange(len(field)), "y z" if is_bar(kind) else "")]
    motion = fem.PrescribedDisplacement(boundary, "x y z rx ry rz", field[boundary])
    result = fem.solve_static(replace(model, supports=supports), motion)
    assert_close(result.vector, field.ravel())

    strain, nu = (gradient + gradient.T) / 2, STEEL.poisson
    d += "strain" in kind
    lame = {1: STEEL.young - 2 * STEEL.shear_modulus, 2: STEEL.young * nu / (1 - nu**2), 3: STEEL.lame}[d]
    expected = 2 * STEEL.shear_modulus * strain + lame * np.trace(strain) * np.diag(np.arange(3) < d)
    centres = model.nodes[model.blocks[0].cells].mean(axis=1)
    assert_close(stress_tensors(result.stress_at(centres)), np.broadcast_to(expected, (len(centres), 3, 3)))


@few
@seeds
def test_turning_and_moving_the_model_turns_its_matrices_and_stresses(kind, seed):
    model, _ = distorted(kind, seed, warp=True)
    R, block = Rotation.random(random_state=seed).as_matrix(), model.blocks[0]
    if is_plane(kind):
        R = Rotation.from_rotvec([0, 0, seed]).as_matrix()
    if kind == "beam2":
        block = replace(block, section=replace(block.section, y_axis=R[:, 1]))
    turned = fem.Model(model.nodes @ R.T + (30, -20, 10), [block])
    T = np.kron(np.eye(2 * len(model.nodes)), R)
    for ours, expected in zip(matrices(turned), matrices(model), strict=True):
        assert_close(T.T @ ours @ T, expected)
    motion = np.random.default_rng(seed).normal(size=model.n_dofs)
    centre = block.element.shape.values(block.element.shape.centre)
    face = None if kind == "beam2" else "top"
    before, after = (
        stress_tensors(fem.stress_probe(m, centre @ m.nodes[block.cells[0]], face=face).apply(u))
        for m, u in ((model, motion), (turned, T @ motion))
    )
    assert_close(after, R @ before @ R.T)


def renumberings(shape):
    """Every order of an element's nodes that gives the same cell. Shells and lines may be reversed."""
    natural = shape.nodes
    if shape.simplex:  # Barycentric coordinates make each symmetry a permutation.
        natural = np.column_stack([1 - natural[:, : shape.simplex].sum(axis=1), natural])
    for order, signs in product(
        permutations(range(natural.shape[1])), product((1, -1), repeat=natural.shape[1])
    ):
        match = np.abs((natural[:, order] * signs)[:, None] - natural).sum(axis=2) < 1e-9
        if match.any(axis=1).all():
            nodes = match.argmax(axis=1)
            handed = np.linalg.det(shape.nodes[nodes].T @ shape.derivatives(shape.centre))
            if shape.dimension < 3 or handed > 0:
                yield nodes, np.sign(handed)


def test_the_order_of_nodes_and_elements_changes_nothing(kind):
    model, _ = distorted(kind, 1, warp=True)
    block, random = model.blocks[0], np.random.default_rng(2)
    expected, orders = matrices(model), list(renumberings(ELEMENTS[kind].shape))
    assert len(orders) >= 2
    for order, handed in orders:
        new, own = random.permutation(len(model.nodes)), block.section
        if handed < 0 and kind == "beam2":
            own = replace(own, offset=(0.1, 0.05), shear_centre=(0.03, -0.02))
        elif handed < 0 and not is_bar(kind):
            own = replace(own, offset=-own.offset)
        cells = random.permutation(new[block.cells[:, order]])
        renumbered = fem.Model(model.nodes[np.argsort(new)], [fem.Block(kind, cells, own)])
        dofs = (6 * new[:, None] + np.arange(6)).ravel()
        for ours, wanted in zip(matrices(renumbered), expected, strict=True):
            assert_close(ours[dofs][:, dofs], wanted)


def test_a_collapsed_element_is_refused_by_name(kind):
    model, _ = distorted(kind, 0)
    nodes = model.nodes.copy()
    nodes[:, ELEMENTS[kind].shape.dimension - 1] = 0
    with pytest.raises(fem.ModelError, match=r"element 0 of block 'body' near \(.*\) is collapsed"):
        matrices(replace(model, nodes=nodes))

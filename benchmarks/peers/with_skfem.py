"""The stack in scikit-fem: 8-node quads, and one SuperLU factorisation in its symmetric mode."""

import time
from typing import Any

import numpy as np
import skfem
import stack as problem
from scipy.sparse.linalg import splu


def main() -> None:
    stack = problem.from_command_line()
    mesh = skfem.MeshQuad(np.ascontiguousarray(stack.points.T), np.ascontiguousarray(stack.quads.T))
    start = time.perf_counter()
    basis = skfem.Basis(mesh, skfem.ElementQuadS2(), intorder=4)
    region = stack.regions[:, None]

    def conductivity(temperature: Any) -> Any:
        solid = np.where(
            region < 2, np.interp(temperature, *stack.graphite), np.interp(temperature, *stack.copper)
        )
        return np.array([np.where(region == 2, along, solid) for along in problem.INSULATOR])

    def stiffness(u: Any, v: Any, w: Any) -> Any:
        return w.x[0] * (w.k[0] * u.grad[0] * v.grad[0] + w.k[1] * u.grad[1] * v.grad[1])

    def imbalance(v: Any, w: Any) -> Any:
        return w.x[0] * (problem.SOURCE * (region == 0) * v + w.flux[0] * v.grad[0] + w.flux[1] * v.grad[1])

    cold = np.full(basis.N, problem.WATER)
    free = basis.complement_dofs(basis.get_dofs(lambda x: np.isclose(x[0], 0.05)))
    matrix = skfem.BilinearForm(stiffness).assemble(basis, k=conductivity(basis.interpolate(cold)))
    options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    factor = splu(matrix[free][:, free].tocsc(), **options)

    def correction(x: problem.Vector) -> problem.Vector:
        field, step = basis.interpolate(x), np.zeros(basis.N)
        residual = skfem.LinearForm(imbalance).assemble(basis, flux=-conductivity(field) * field.grad)
        step[free] = factor.solve(residual[free])
        return step

    solution = problem.iterate(cold, correction)
    problem.report(stack, solution[basis.nodal_dofs[0]], int(basis.N), time.perf_counter() - start)


if __name__ == "__main__":
    main()

/// A notched plate in the two-file format of the authors' MATLAB codes.
module Ual.Tests.AuthorsFiles

open System
open System.IO

let parameters =
    """%_____Solver_and_tangent_IDs________
SolverID:   2
TangentID:  1
RoutineID:  1
No._coords_per_node: 2
No._DOF_per_node:    3
lc:         12.5
min_iter:   4
max_iter:   11
max_accept_iter: 25
loadfactor: 0.02
dlfactor_incr_threshold: 0.04
flaglf:     false
ArcLength_0: 2e-4
Constraint_type: 1
delta_m_bar_0: 0.002
Shear_modulus:  125.0
Poissons_ratio: 0.2
Plane_strain/stress: 1
alpha_val:  0.7
beta_val:   10000
e_delta:    1e-4
dmax:       0.999

Mesh_filename: plate_mesh.txt
"""

/// 100 by 100 in n by n squares, held along the bottom from x = 30 on and pulled 0.01 at the top.
let mesh (n: int) =
    let node column row = row * (n + 1) + column + 1
    let place index = 100.0 * float index / float n

    let conditions = [
        for column in 0..n do
            $"{node column n} 2 0.01"

            if place column >= 30.0 then
                $"{node column 0} 2 0"

        $"{node n 0} 1 0"
    ]

    String.concat "\n" [
        $"No._nodes: {(n + 1) * (n + 1)}"
        "Nodal_coords:"
        for row in 0..n do
            for column in 0..n do
                FormattableString.Invariant $"{place column}\t{place row}"
        $"No._elements: {n * n}"
        "Max_no._nodes_on_any_one_element: 4"
        "element_identifier; no._nodes_on_element; connectivity:"
        for row in 0 .. n - 1 do
            for column in 0 .. n - 1 do
                let low, high = node column row, node column (row + 1)
                $"{row * n + column + 1} 4 {low} {low + 1} {high + 1} {high}"
        $"No._nodes_with_prescribed_DOFs: {conditions.Length}"
        "Node_#, DOF#, Value:"
        yield! conditions
        ""
    ]

/// Writes both files, and returns the path of the parameters.
let write (folder: string) (parameters: string) (mesh: string) =
    File.WriteAllText(Path.Combine(folder, "plate_mesh.txt"), mesh)
    File.WriteAllText(Path.Combine(folder, "plate_parameters.txt"), parameters)
    Path.Combine(folder, "plate_parameters.txt")

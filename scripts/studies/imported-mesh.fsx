// A strip with a hole, meshed in Gmsh and held by its physical groups: a longer gradient length makes it stronger.
#load "../ual.fsx"

open Ual

type Case = { lc: float }

let strip (c: Case) : Problem =
    let mortar =
        elastic (young = 25000.0, poisson = 0.2)
        |> softening (exponential (threshold = 1e-4, alpha = 0.99, beta = 1000.0))
        |> localizingGradient (lc = c.lc)

    planeStress (importMesh "holed-strip.msh") mortar [
        thickness 10.0 (named "strip")
        clamp (named "base")
        fix Ux (named "grip")
        displace Uy 0.05 (named "grip")
    ]
    |> stopAt (forceShare = 0.3)

let results =
    [ for lc in (if Script.flag "quick" then [ 4.0; 8.0 ] else [ 4.0; 5.0; 6.0; 8.0 ]) -> { lc = lc } ]
    |> Study.sweep "holed strip" strip
    |> Study.run

Report.curves results

// No strip carries more than its strength over the gross section, nor less than a third of that over the net one.
for case in results.Cases do
    Expected.between $"the peak with {case.Label}" (2.5 * 240.0 / 3.0) (2.5 * 400.0) case.PeakForce

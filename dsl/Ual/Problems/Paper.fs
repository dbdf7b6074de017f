namespace Ual

/// The five problems of Saji, Pantidis and Mobasher (2024), in N and mm, on structured meshes.
/// `lc = 0.0` means local damage, and `maxDamage` scales the damage, as in the authors' code.
[<AbstractClass; Sealed>]
type Paper =
    static member private Law: SofteningLaw = mazars (threshold = 1e-4, a = 0.7, b = 1e4)

    static member private Plate(lc: float, maxDamage: float) : Material =
        elastic (young = 300.0, poisson = 0.2)
        |> softening Paper.Law
        |> neverClosing
        |> gradient lc
        |> scaledDamage maxDamage

    /// A bar of length 100 whose middle 4 have a share `phi` of the stiffness.
    /// By default 51 elements, phi 0.8, local, and pulled 0.01.
    static member bar(?elements: int, ?phi: float, ?lc: float, ?pull: float) : Problem =
        let count = defaultArg elements 51
        let size = 100.0 / float count
        let weak = max 1 (int (round (4.0 / size)))
        let first = max 0 ((count + 1) / 2 - (weak + 1) / 2)

        let material (young: float) =
            elastic young |> softening Paper.Law |> neverClosing |> gradient (defaultArg lc 0.0)

        uniaxial (bar (length = 100.0) |> divided count) (material 30000.0) [
            madeOf
                (material (defaultArg phi 0.8 * 30000.0))
                (within (x = (float first * size, float (first + weak) * size)))
            fix Ux left
            displace Ux (defaultArg pull 0.01) right
        ]
        |> withPlainElements

    /// Single notch tension: 120 × 100 with a sharp notch 5 deep, and elements of `size` in a band along the crack.
    /// By default size 0.7, local, maxDamage 0.999, and each end pulled 0.005.
    static member snt(?size: float, ?lc: float, ?maxDamage: float, ?pull: float) : Problem =
        let size, pull = defaultArg size 0.7, defaultArg pull 0.005

        let mesh =
            rectangle (width = 120.0, height = 100.0)
            |> cut (vNotch (mouth = (0.0, 50.0), tip = (5.0, 50.0), width = 0.2))
            |> refine size (within (y = (46.5, 53.5)))
            |> meshed (max size 10.0)

        planeStrain mesh (Paper.Plate(defaultArg lc 0.0, defaultArg maxDamage 0.999)) [
            displace Uy pull top
            displace Uy -pull bottom
            fix Ux (top ||| bottom)
        ]
        |> withPlainElements

    /// Symmetric single notch tension: the upper half, 100 × 100 in squares of `size`, of a plate notched 30 deep.
    /// By default size 2, lc 5, maxDamage 0.999, and pulled 0.01.
    static member ssnt(?size: float, ?lc: float, ?maxDamage: float, ?pull: float) : Problem =
        let mesh =
            rectangle (width = 100.0, height = 100.0) |> withNodesAt [ (30.0, 0.0) ] |> meshed (defaultArg size 2.0)

        planeStrain mesh (Paper.Plate(defaultArg lc 5.0, defaultArg maxDamage 0.999)) [
            fix Uy (bottom &&& within (x = (30.0, 100.0)))
            fix Ux (at 100.0 0.0)
            displace Uy (defaultArg pull 0.01) top
        ]
        |> withPlainElements

    /// Two notch tension: the upper half, 100 × 100, of a plate notched 10 deep on both sides, with elements of `size`
    /// along the crack. By default size 0.7, local, maxDamage 0.99, and pulled 0.01.
    static member tnt(?size: float, ?lc: float, ?maxDamage: float, ?pull: float) : Problem =
        let size = defaultArg size 0.7

        let mesh =
            rectangle (width = 100.0, height = 100.0)
            |> withNodesAt [ 10.0, 0.0; 90.0, 0.0 ]
            |> refine size (within (y = (0.0, 7.0)))
            |> meshed (max size 10.0)

        planeStrain mesh (Paper.Plate(defaultArg lc 0.0, defaultArg maxDamage 0.99)) [
            clamp (bottom &&& within (x = (10.0, 90.0)))
            displace Uy (defaultArg pull 0.01) top
        ]
        |> withPlainElements

    /// Single notch shear: 100 × 100 with a slot to its centre, and elements of `size` from there to the lower right.
    /// By default size 0.75, lc 2, maxDamage 0.999, and the top moved 0.019.
    static member sns(?size: float, ?lc: float, ?maxDamage: float, ?pull: float) : Problem =
        let size = defaultArg size 0.75

        let mesh =
            rectangle (width = 100.0, height = 100.0)
            |> cut (notch (mouth = (0.0, 50.0), tip = (50.0, 50.0), width = 1.0))
            |> refine size (within (x = (44.0, 100.0), y = (0.0, 53.0)))
            |> meshed (max size 10.0)

        let material =
            Paper.Plate(defaultArg lc 2.0, defaultArg maxDamage 0.999) |> drivenBy (modifiedVonMises (k = 10.0))

        planeStrain mesh material [
            displace Ux (defaultArg pull 0.019) top
            clamp bottom
            fix Uy (left ||| right ||| top)
        ]
        |> withPlainElements

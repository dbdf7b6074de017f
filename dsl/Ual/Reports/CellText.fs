namespace Ual

open System
open System.Globalization
open System.Text.RegularExpressions

/// A cell in each format of table, such that a user's text stays text.
module internal CellText =
    /// Text that a spreadsheet would take for a formula gains an apostrophe.
    let csv (cell: Cell) : string =
        match cell with
        | Cell.Text text ->
            let start = text.AsSpan().TrimStart()
            let inert = if start.Length > 0 && "=+-@".Contains start[0] then "'" + text else text
            // Semicolons and tabs part columns in many spreadsheets.
            if inert.AsSpan().ContainsAny(",;\t\"\r\n".AsSpan()) then
                "\"" + inert.Replace("\"", "\"\"") + "\""
            else
                inert
        | Cell.Number value when Double.IsInfinity value -> if value > 0.0 then "inf" else "-inf"
        | other -> other.ToString()

    let csvLine (cells: Cell seq) : string = String.Join(',', Seq.map csv cells)

    /// A number for reading: whole numbers in full, others to so many significant digits.
    let rounded (digits: int) (value: float) : string =
        let invariant = CultureInfo.InvariantCulture

        let short =
            if Double.IsInteger value && abs value < 1e9 then
                value
            else
                float (value.ToString("G" + string digits, invariant))

        if not (Double.IsFinite value) then
            value.ToString invariant
        elif short = 0.0 || (abs short >= 1e-4 && abs short < 1e9) then
            (short + 0.0).ToString invariant
        else
            short.ToString("0.################e0", invariant)

    /// The numbers of a column, all with the decimals that any of them needs for so many significant digits.
    /// If one of them needs an exponent, all have one.
    let ofColumn (digits: int) (column: float list) : float -> string =
        let invariant = CultureInfo.InvariantCulture
        let finite = List.filter Double.IsFinite column
        let decimalsOf (text: string) = Regex.Match(text, @"\.(\d+)").Groups[1].Length

        let most (format: float -> string) =
            finite |> List.fold (fun most value -> max most (decimalsOf (format value))) 0

        let scientific (count: int) (mark: char) (value: float) =
            value.ToString("0." + String(mark, count) + "e0", invariant)

        let hasExponent = finite |> List.exists (fun value -> (rounded digits value).Contains 'e')
        let decimals = most (if hasExponent then scientific (digits - 1) '#' else rounded digits)

        fun value ->
            if not (Double.IsFinite value) || (decimals = 0 && not hasExponent) || (value = 0.0 && hasExponent) then
                rounded digits value
            elif hasExponent then
                scientific decimals '0' value
            else
                (value + 0.0).ToString("F" + string decimals, invariant)

    let private oneLine (text: string) = Regex.Replace(text, @"[\p{Cc}\u2028\u2029]+", " ")

    /// An underscore inside a word means nothing to Markdown, and so stays readable as it is.
    let markdown (number: float -> string) (cell: Cell) : string =
        match cell with
        | Cell.Number value -> number value
        | other -> Regex.Replace(oneLine (other.ToString()), @"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", @"\$0")

    /// Greek letters and mathematical signs are common in labels, and pdfLaTeX stops at them.
    let private inMaths: Collections.Generic.IDictionary<char, string> =
        let commands (letters: string) (names: string) = Seq.zip letters [ for name in names.Split ' ' -> "\\" + name ]

        let scripts (mark: string) (letters: string) (plain: string) =
            Seq.zip letters [ for letter in plain -> $"{{}}{mark}{{{letter}}}" ]

        dict [
            yield!
                commands
                    "αβγδεϵζηθϑικλμµνξπρσςτυφϕχψω"
                    "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu mu nu xi pi rho sigma varsigma tau upsilon varphi phi chi psi omega"
            yield!
                commands "ΓΔ∆ΘΛΞΠΣΥΦΨΩ\u2126" "Gamma Delta Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega Omega"
            yield!
                commands
                    "≤≥≈≠≡∼≃∝≪≫√∞∂∇∑∏∫∈×·⋅±∓÷"
                    "leq geq approx neq equiv sim simeq propto ll gg surd infty partial nabla sum prod int in times cdot cdot pm mp div"
            yield!
                commands
                    "→←↔⇒↑↓∥⊥⟨⟩ℓ∅⌀"
                    "rightarrow leftarrow leftrightarrow Rightarrow uparrow downarrow parallel perp langle rangle ell emptyset oslash"
            yield! Seq.zip "−′ΑΒΕΖΗΙΚΜΝΟΡΤΧο" (Seq.map string "-'ABEZHIKMNOPTXo")
            yield! scripts "_" "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ" "0123456789+-=()aehijklmnoprstuvx"
            yield! scripts "^" "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵀ" "0123456789+-=()niT"
        ]

    let private latexLetter (letter: char) =
        match letter with
        | '\\' -> @"\textbackslash{}"
        | '^' -> @"\textasciicircum{}"
        | '~' -> @"\textasciitilde{}"
        | '<' -> @"\textless{}"
        | '>' -> @"\textgreater{}"
        | '|' -> @"\textbar{}"
        | _ when "{}$&#_%".Contains letter -> @"\" + string letter
        // Braces keep these from joining the row break before them, or a ligature.
        | _ when "[]*`".Contains letter -> "{" + string letter + "}"
        | _ when inMaths.ContainsKey letter -> "$" + inMaths[letter] + "$"
        | _ when Char.IsWhiteSpace letter -> " "
        // Other signs and accents without a letter are named by their code. Other scripts need XeLaTeX.
        | _ when letter > '\u00FF' && not (Char.IsLetter letter || "–—‘’“”…‰€".Contains letter) ->
            $"(U+%04X{int letter})"
        | _ -> string letter

    let latex (number: float -> string) (cell: Cell) : string =
        match cell with
        | Cell.Number value when Double.IsFinite value ->
            "$" + Regex.Replace(number value, "e(.+)", @"\times10^{$1}") + "$"
        | other -> Regex.Replace(String.collect latexLetter (oneLine (other.ToString())), "-(?=-)", "-{}")

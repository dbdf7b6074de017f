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

    let private oneLine (text: string) = Regex.Replace(text, @"[\p{Cc}\u2028\u2029]+", " ")

    /// An underscore inside a word means nothing to Markdown, and so stays readable as it is.
    let markdown (digits: int) (cell: Cell) : string =
        match cell with
        | Cell.Number value -> rounded digits value
        | other -> Regex.Replace(oneLine (other.ToString()), @"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", @"\$0")

    /// Greek letters are common in labels, and pdfLaTeX stops at them.
    let private greek =
        let names =
            "alpha beta gamma delta varepsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau varphi chi psi omega "
            + "Gamma Delta Theta Lambda Pi Sigma Phi Psi Omega leq geq"

        dict (Seq.zip "αβγδεζηθκλμνξπρστφχψωΓΔΘΛΠΣΦΨΩ≤≥" (names.Split ' '))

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
        | _ when greek.ContainsKey letter -> @"$\" + greek[letter] + "$"
        | _ -> string letter

    let latex (digits: int) (cell: Cell) : string =
        match cell with
        | Cell.Number value when Double.IsFinite value ->
            "$" + Regex.Replace(rounded digits value, "e(.+)", @"\times10^{$1}") + "$"
        | other -> Regex.Replace(String.collect latexLetter (oneLine (other.ToString())), "-(?=-)", "-{}")

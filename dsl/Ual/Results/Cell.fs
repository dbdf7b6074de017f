namespace Ual

open System.Globalization

/// One value in a table of cases.
[<RequireQualifiedAccess>]
type Cell =
    /// A number.
    | Number of float
    /// The user's text, or the name of a choice.
    | Text of string
    /// True or false.
    | Flag of bool
    /// No value.
    | Missing

    /// The value in any locale, numbers with all their digits; empty where it is missing.
    override this.ToString() : string =
        match this with
        | Number value -> value.ToString("R", CultureInfo.InvariantCulture)
        | Text text -> text
        | Flag true -> "true"
        | Flag false -> "false"
        | Missing -> ""

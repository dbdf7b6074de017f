namespace Ual

open System.IO
open System.Text.RegularExpressions

/// The pages in Page/, whose slots, written {{slot}}, take other files of that folder or what the caller gives.
module internal Template =
    let private resource (name: string) : string =
        use reader = new StreamReader(nonNull (typeof<Cell>.Assembly.GetManifestResourceStream name))
        reader.ReadToEnd()

    /// Writes a page without ever holding it whole.
    let write (page: string) (slots: (string * (unit -> unit)) list) (writer: TextWriter) : unit =
        // The template's text and the names of its slots alternate.
        for index, part in Regex.Split(resource page, @"\{\{([a-z.]+)\}\}") |> Array.indexed do
            match List.tryFind (fst >> (=) part) slots with
            | _ when index % 2 = 0 -> writer.Write part
            | Some(_, fill) -> fill ()
            | None -> writer.Write(resource part)

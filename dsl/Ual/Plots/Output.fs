namespace Ual

open System
open System.IO
open System.Security.Cryptography
open System.Text
open System.Text.RegularExpressions

/// Writes tables and figures to disk.
module internal Output =
    /// Replaces a file in one step, so that a reader, a second writer or a full disk never leaves half of one.
    let replace (path: string) (write: TextWriter -> 'T) : 'T =
        FileInfo(path).Directory |> Option.ofObj |> Option.iter _.Create()
        let temporary = path + "." + Guid.NewGuid().ToString("N").Substring(0, 12) + ".tmp"

        try
            let written = using (new StreamWriter(temporary, false, UTF8Encoding false, 1 <<< 16, NewLine = "\n")) write
            File.Move(temporary, path, true)
            written
        finally
            File.Delete temporary

    let save (path: string) (text: string) : unit = replace path (fun writer -> writer.Write text)

    /// A user's name as a file name that every system accepts. A name that had to change gains a hash, to stay distinct.
    let fileName (name: string) : string =
        let plain = Regex.Replace(name, @"[^\p{L}\p{Nd} _.,=+()-]|^[ .-]", "_")
        let device = @"^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)"
        let reserved = Regex.IsMatch(plain, device, RegexOptions.IgnoreCase ||| RegexOptions.CultureInvariant)

        if plain = name && name.Length > 0 && name.Length <= 60 && not reserved then
            name
        else
            let hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes name), 0, 4)
            plain.Substring(0, min 50 plain.Length).Replace('.', '_') + "_" + hash

using System.Security.Cryptography;
using System.Text;
using Ual.Engine.Continuation;

namespace Ual.Engine.Formats;

/// <summary>case.json, which with the mesh file that it names reproduces a run.</summary>
public static class CaseFile
{
    /// <summary>The file's name in a case's folder.</summary>
    public const string Name = "case.json";

    /// <summary>
    /// A SHA-256, in hexadecimal, of all that decides a result: the case, its mesh and the engine's numerical version.
    /// It is the same on every system. A limit on wall time is left out.
    /// </summary>
    public static string Identity(CaseDefinition definition)
    {
        var timeless = definition with { Limits = definition.Limits with { Seconds = null } };
        byte[] version = Encoding.ASCII.GetBytes($"numerical version {Simulation.NumericalVersion}\n");
        return Convert.ToHexStringLower(
            SHA256.HashData([.. version, .. CaseJson.Bytes(timeless, MeshJson.Hash(definition.Problem.Mesh))])
        );
    }

    /// <summary>Reads a case.json and its mesh.</summary>
    /// <exception cref="InputException">Every mistake found in them.</exception>
    public static CaseDefinition Read(string path) => CaseJson.Read(JsonInput.Read(path), []);

    /// <summary>Writes case.json and its mesh, replacing any that are there.</summary>
    /// <param name="definition">The case.</param>
    /// <param name="folder">Where to; it is created if need be.</param>
    /// <param name="meshFolder">Where cases share their meshes, each named by its hash. Without it, mesh.json goes
    /// beside the case.</param>
    /// <exception cref="IOException">A file cannot be written.</exception>
    public static void Write(CaseDefinition definition, string folder, string? meshFolder = null) =>
        new StoredCase(definition, folder, meshFolder).Write();
}

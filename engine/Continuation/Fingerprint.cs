using System.Collections;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace Ual.Engine.Continuation;

/// <summary>
/// A hash of everything public in a case, by which a snapshot knows its own. It lists no field, and so forgets none.
/// </summary>
internal static class Fingerprint
{
    public static byte[] Of(CaseDefinition definition)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Add(hash, definition with { Limits = definition.Limits with { Seconds = null } });
        return hash.GetHashAndReset();
    }

    private static void Add(IncrementalHash hash, object? value)
    {
        switch (value)
        {
            case double[] numbers:
                hash.AppendData(MemoryMarshal.AsBytes(numbers.AsSpan()));
                break;
            case int[] indices:
                hash.AppendData(MemoryMarshal.AsBytes(indices.AsSpan()));
                break;
            case null or IConvertible:
                hash.AppendData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{value};")));
                break;

            // The mesh's named sets have been resolved by now.
            case IReadOnlyDictionary<string, int[]>:
                break;
            case IEnumerable<double> numbers:
                Add(hash, numbers.ToArray());
                break;
            case IEnumerable items:
                foreach (object? item in items)
                {
                    Add(hash, item);
                }

                Add(hash, null);
                break;
            default:
                Add(hash, value.GetType().Name);
                Add(
                    hash,
                    value
                        .GetType()
                        .GetProperties(BindingFlags.Public | BindingFlags.Instance)
                        .OrderBy(property => property.Name, StringComparer.Ordinal)
                        .Select(property => property.GetValue(value))
                );
                break;
        }
    }
}

using Ual.Engine.Elements;

namespace Ual.Engine.Assembly;

/// <summary>An element's part of the state that says how a crack passes through it.</summary>
/// <param name="numbers">The crack's number, its normal, and the signed distance of each corner from it.</param>
internal readonly ref struct Track(Span<double> numbers)
{
    /// <summary>In place of a crack's number: its points have the plain law.</summary>
    public const int None = 0;

    /// <summary>The same for points that are stronger, beside a crack.</summary>
    public const int Shielded = -1;

    /// <summary>The same for points that were shielded, and still carry more than their strength.</summary>
    public const int Eased = -2;

    private const int FirstDistance = 4;

    private readonly Span<double> numbers = numbers;

    public int Crack
    {
        get => (int)numbers[0];
        set => numbers[0] = value;
    }

    public Vector Normal
    {
        get => Vector.From(numbers[1..FirstDistance]);
        set => value.CopyTo(numbers[1..FirstDistance]);
    }

    public Span<double> Distances => numbers[FirstDistance..];

    public static int Size(int corners) => FirstDistance + corners;

    public void Clear() => numbers.Clear();
}

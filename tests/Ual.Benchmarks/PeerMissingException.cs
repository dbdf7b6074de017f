namespace Ual.Benchmarks;

/// <summary>What a benchmark compares with is not on this machine.</summary>
internal sealed class PeerMissingException(string message) : Exception(message);

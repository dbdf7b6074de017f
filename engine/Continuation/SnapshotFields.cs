using System.Runtime.InteropServices;
using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>The pieces that a snapshot is made of. Numbers are stored bit for bit.</summary>
internal static class SnapshotFields
{
    public static void WriteDoubles(this BinaryWriter writer, params ReadOnlySpan<double> values)
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static double[] ReadDoubles(this BinaryReader reader)
    {
        int length = reader.ReadInt32();
        var stream = reader.BaseStream;
        if (length < 0 || (stream.CanSeek && 8L * length > stream.Length - stream.Position))
        {
            throw new EndOfStreamException();
        }

        double[] values = new double[length];
        stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteZone(this BinaryWriter writer, ActiveZone? zone)
    {
        writer.Write(zone?.Elements.Length ?? 0);
        if (zone is not null)
        {
            writer.Write(MemoryMarshal.AsBytes(zone.Elements.AsSpan()));
            writer.WriteDoubles(zone.FrozenAt);
        }
    }

    public static ActiveZone? ReadZone(this BinaryReader reader) => reader.ReadInt32() is > 0 and int elements
        ? new ActiveZone(Array.ConvertAll(reader.ReadBytes(elements), inside => inside != 0), reader.ReadDoubles())
        : null;

    public static void WritePoint(this BinaryWriter writer, PathPoint point)
    {
        writer.Write(point.Increment);
        writer.Write(point.Iterations);
        writer.Write(point.Constraint);
        foreach (double value in (ReadOnlySpan<double>)[point.LoadFactor, point.Displacement, point.Force, point.ArcLength, point.Dissipation, point.MaxDamage])
        {
            writer.Write(value);
        }

        writer.WriteDoubles([.. point.Monitors]);
    }

    public static PathPoint ReadPoint(this BinaryReader reader) => new()
    {
        Increment = reader.ReadInt32(),
        Iterations = reader.ReadInt32(),
        Constraint = reader.ReadString(),
        LoadFactor = reader.ReadDouble(),
        Displacement = reader.ReadDouble(),
        Force = reader.ReadDouble(),
        ArcLength = reader.ReadDouble(),
        Dissipation = reader.ReadDouble(),
        MaxDamage = reader.ReadDouble(),
        Monitors = reader.ReadDoubles(),
    };

    public static void WriteState(this BinaryWriter writer, PathState? state)
    {
        writer.Write(state is not null);
        if (state is not null)
        {
            writer.WritePoint(state.Point);
            state.State.Write(writer);
        }
    }

    public static PathState? ReadState(this BinaryReader reader) =>
        reader.ReadBoolean() ? new PathState(reader.ReadPoint(), State.Read(reader)) : null;
}

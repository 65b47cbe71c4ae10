using System.Security.Cryptography;
using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>
/// <see cref="Knowledge"/> as bytes: a mark, a version, the content and its SHA-256. Stored snapshots must keep
/// opening, so a change to the layout, or to what <see cref="Features"/> makes of a key, needs a new version.
/// What is only added follows the rest under a number of its own, which an earlier release does not read as far as.
/// </summary>
internal static class Snapshot
{
    private const int Version = 1;
    private const int Addition = 1;

    private static ReadOnlySpan<byte> Mark => "hhc.model/"u8;

    public static byte[] Write(Knowledge knowledge)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Mark);
        writer.Write(Version);
        writer.List(knowledge.Frame is { } one ? [one] : Array.Empty<Frame>(), frame =>
        {
            writer.Write((byte)frame.Kind);
            writer.Numbers(frame.Lat, frame.Lon, frame.KmPerUnit);
            writer.List(frame.Anchors, writer.Write);
        });
        writer.List(knowledge.Roster.Operators, op =>
        {
            writer.Write(op.Id);
            writer.List(op.ToursByDay, writer.Write7BitEncodedInt);
        });
        writer.List(knowledge.Roster.Places, place =>
        {
            writer.Write(place.Owner);
            writer.Write(place.IsBase);
            writer.Numbers(place.Position?.X ?? double.NaN, place.Position?.Y ?? double.NaN);
            writer.Write(place.Visits);
        });
        writer.Effects(knowledge.Driven);
        writer.Effects(knowledge.Table);
        writer.List(knowledge.Habits, habit =>
        {
            writer.Write(habit.Key.Operator);
            writer.Write(habit.Key.Place);
            writer.Write((sbyte)habit.Value);
        });
        writer.List(knowledge.Calibrations, c => writer.Numbers(c.Detour, c.Noise, c.TableFactor, c.TableNoise));
        writer.Write(knowledge.HalfLife);
        writer.List(knowledge.Warnings, writer.Write);
        if (knowledge.OwnPaces.Count > 0)
        {
            writer.Write(Addition);
            writer.List(knowledge.OwnPaces, pace => writer.Numbers(pace.AreasFirst, pace.OperatorsFirst));
            writer.List(knowledge.EstimateTail.Quantiles, writer.Write);
            writer.List(knowledge.TableTail.Quantiles, writer.Write);
        }

        writer.Write(SHA256.HashData(bytes.ToArray()));
        return bytes.ToArray();
    }

    public static Knowledge Read(ReadOnlySpan<byte> bytes)
    {
        const int Hash = SHA256.HashSizeInBytes;
        if (!bytes.StartsWith(Mark) || bytes.Length < Mark.Length + sizeof(int) + Hash)
        {
            throw new InvalidDataException("This is not a snapshot of a travel model.");
        }

        using var reader = new BinaryReader(new MemoryStream(bytes[Mark.Length..^Hash].ToArray()));
        if (reader.ReadInt32() is not Version and var version)
        {
            throw new InvalidDataException(
                $"The model's snapshot has version {version}; this release reads {Version}.");
        }

        if (!bytes.EndsWith(SHA256.HashData(bytes[..^Hash])))
        {
            throw new InvalidDataException("The model's snapshot is damaged. Fit the model again from its tours.");
        }

        double Number() => reader.ReadDouble();
        Point? Position() => new Point(Number(), Number()) is { X: not double.NaN } point ? point : null;
        var knowledge = new Knowledge
        {
            Frame = reader.List(() => new Frame(
                (FrameKind)reader.ReadByte(), Number(), Number(), Number(), reader.List(reader.ReadString)))
                    .SingleOrDefault(),
            Roster = new Roster(
                reader.List(() => new KnownOperator(reader.ReadString(), reader.List(reader.Read7BitEncodedInt))),
                reader.List(
                    () => new KnownPlace(reader.ReadString(), reader.ReadBoolean(), Position(), reader.ReadInt32()))),
            Driven = reader.Effects(),
            Table = reader.Effects(),
            Habits =
                reader.List(() => ((reader.ReadInt32(), reader.ReadInt32()), (Turn)reader.ReadSByte())).ToDictionary(),
            Calibrations = reader.List(() => new Calibration(Number(), Number(), Number(), Number())),
            HalfLife = Number(),
            Warnings = reader.List(reader.ReadString),
        };
        bool hasAddition = reader.BaseStream.Position < reader.BaseStream.Length && reader.ReadInt32() == Addition;
        return !hasAddition ? knowledge : knowledge with
        {
            OwnPaces = reader.List(() => new OwnPace(Number(), Number())),
            EstimateTail = new Tail(reader.List(Number)),
            TableTail = new Tail(reader.List(Number)),
        };
    }

    private static void Effects(this BinaryWriter writer, Effects effects)
    {
        writer.Numbers(effects.Features.SlowdownKm, effects.Features.MinutesKm, effects.Features.CellKm);
        writer.Write(effects.Features.TableOnly);
        writer.List(effects.Coefficients, coefficient =>
        {
            writer.Write((byte)coefficient.Key.Term);
            writer.Write7BitEncodedInt(coefficient.Key.A);
            writer.Write7BitEncodedInt(coefficient.Key.B);
            writer.Write((float)coefficient.Value.Mean);
            writer.Write((float)coefficient.Value.Variance);
        });
        writer.List(effects.TermVariances, writer.Write);
    }

    private static Effects Effects(this BinaryReader reader) => new(
        new Features(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadBoolean()),
        reader.List(() => (
            new Key((Term)reader.ReadByte(), reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt()),
            new Belief(reader.ReadSingle(), reader.ReadSingle()))).ToDictionary(),
        reader.List(reader.ReadDouble));

    private static void Numbers(this BinaryWriter writer, params ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
        {
            writer.Write(number);
        }
    }

    private static void List<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    private static T[] List<T>(this BinaryReader reader, Func<T> read) =>
        [.. Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => read())];
}

using System.Globalization;
using System.Text.RegularExpressions;
using RabbitMQ.Client.Exceptions;

namespace Hhc.Infra.Messaging;

/// <summary>
/// How large a message may be. RabbitMQ tells its <c>max_message_size</c> only when it refuses one, so this starts
/// well below the usual 16 MiB, and comes down if the broker asks for less.
/// </summary>
internal sealed partial class MessageLimit
{
    private volatile int whole = 4 << 20;

    /// <summary>The most bytes of JSON in an event that goes as one message.</summary>
    public int Whole => whole;

    /// <summary>The bytes of one piece, which base64 makes a third longer.</summary>
    public int Piece => Math.Min(1 << 20, whole / 2);

    /// <summary>The limit for which the broker closed a channel; null for any other failure.</summary>
    public static int? StatedIn(Exception? error) => error switch
    {
        null => null,
        OperationInterruptedException { ShutdownReason.ReplyText: { } reason }
            when Refusal().Match(reason) is { Success: true } refusal =>
            int.Parse(refusal.Groups[1].ValueSpan, CultureInfo.InvariantCulture),
        _ => StatedIn(error.InnerException),
    };

    /// <summary>Half of what the broker takes is left for the envelope, and for the nulls written in it.</summary>
    public void Lower(int stated) => whole = Math.Clamp(stated / 2, 1024, whole);

    [GeneratedRegex(@"message size \d+ is larger than .*?max size (\d{1,9})")]
    private static partial Regex Refusal();
}

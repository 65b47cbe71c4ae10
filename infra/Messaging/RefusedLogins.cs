using Hhc.Infra.Hosting;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Hhc.Infra.Messaging;

/// <summary>Says that the broker refuses the login, which MassTransit logs like any other failed connection.</summary>
internal sealed partial class RefusedLogins(TimeProvider clock, ILogger<RefusedLogins> log)
{
    private const int QuietMilliseconds = 30_000;

    private long next = long.MinValue;

    /// <summary>Ends a sentence that begins with the broker; null for a failure of another kind.</summary>
    public static string? CauseOf(Exception? error) => error switch
    {
        null => null,
        AuthenticationFailureException => "refuses the login. Check the user and the password in HHC_BUS.",
        OperationInterruptedException { ShutdownReason.ReplyCode: Constants.NotAllowed } =>
            "refuses the login. Check that the virtual host in HHC_BUS exists, and that the user may use it.",
        _ => CauseOf(error.InnerException),
    };

    /// <summary>Every queue tries again and again, so this speaks twice a minute at most.</summary>
    public void Notice(Exception error)
    {
        (long now, long due) = (clock.Milliseconds(), Interlocked.Read(ref next));
        if (now >= due && CauseOf(error) is { } cause
            && Interlocked.CompareExchange(ref next, now + QuietMilliseconds, due) == due)
        {
            LogRefusal(log, cause);
        }
    }

    [LoggerMessage(LogLevel.Error, "The broker {Cause} Hhc keeps trying.")]
    private static partial void LogRefusal(ILogger log, string cause);
}

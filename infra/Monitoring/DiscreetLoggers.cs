using System.Net.Sockets;
using System.Text.RegularExpressions;
using Hhc.Infra.Messaging;
using Hhc.Infra.Storage;
using Field = System.Collections.Generic.KeyValuePair<string, object?>;

namespace Hhc.Infra.Monitoring;

/// <summary>
/// Stands before every log, at every level. It drops scopes, which hold request paths; exceptions' messages, which
/// quote their input; and any text that a library fills into its message, unless that is known to be harmless.
/// </summary>
internal sealed partial class DiscreetLoggers(LoggerFactory loggers) : ILoggerFactory
{
    public const string Template = "{OriginalFormat}";

    private const string Withheld = "(withheld)";

    private static readonly HashSet<string> Harmless = new(StringComparer.OrdinalIgnoreCase)
    {
        "ConnectionId", "DestinationAddress", "EndpointName", "HostAddress", "InputAddress", "MessageType",
    };

    public ILogger CreateLogger(string categoryName) => new Logger(
        loggers.CreateLogger(categoryName), categoryName.StartsWith("Hhc", StringComparison.OrdinalIgnoreCase));

    public void AddProvider(ILoggerProvider provider) => loggers.AddProvider(provider);

    public void Dispose() => loggers.Dispose();

    private static Field Screened(Field field) =>
        field.Key == Template || Harmless.Contains(field.Key)
            || field.Value is null or int or long or bool or Enum or Guid or TimeSpan or Type
            ? field
            : new Field(field.Key, Withheld);

    private static string Filled(List<Field> fields) => Hole().Replace(
        fields.Find(field => field.Key == Template).Value as string ?? Withheld,
        hole => FormattableString.Invariant($"{fields.Find(field => field.Key == hole.Groups[1].Value).Value}"));

    /// <summary>Types and stack traces, with the messages of those types alone that never quote a district.</summary>
    private static string Described(Exception error)
    {
        string message = error is StoreException or BusException or NewerFormatException or SocketException
            ? $": {error.Message}"
            : "";
        string cause = error.InnerException is { } inner ? $"\n ---> {Described(inner)}" : "";
        return $"{error.GetType()}{message}\n{error.StackTrace}".TrimEnd() + cause;
    }

    [GeneratedRegex(@"\{(\w+)[^{}]*\}")]
    private static partial Regex Hole();

    private sealed class Logger(ILogger log, bool isOurs) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => log.IsEnabled(logLevel);

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter)
        {
            // MassTransit calls it an error when a send is given up, as at a shutdown. Our own code knows if it is.
            logLevel = !isOurs && exception is OperationCanceledException && logLevel > LogLevel.Debug
                ? LogLevel.Debug
                : logLevel;
            if (!IsEnabled(logLevel))
            {
                return;
            }

            IEnumerable<Field> given = state as IEnumerable<Field> ?? [];
            List<Field> fields = [.. isOurs ? given : given.Select(Screened)];
            string message = isOurs ? formatter(state, null) : Filled(fields);
            if (exception is not null)
            {
                // OpenTelemetry looks for the template in the last field.
                fields.Insert(0, new Field("exception.type", exception.GetType().ToString()));
                fields.Insert(1, new Field("exception.stacktrace", Described(exception)));
            }

            log.Log(logLevel, eventId, fields, null, (_, _) => message);
        }
    }
}

using System.Diagnostics;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Hhc.Infra.Hosting;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace Hhc.Infra.Monitoring;

/// <summary>The log on standard error: a line of JSON for each entry, or of text where a person reads it.</summary>
internal sealed class LogLines(bool asJson, TimeProvider clock) : ConsoleFormatter(FormatterName)
{
    private const string FormatterName = "hhc";

    private static readonly JsonSerializerOptions Plain =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void AddTo(WebApplicationBuilder builder)
    {
        string? format = Settings.Choice(builder.Configuration, "HHC_LOG_FORMAT", "json", "text");
        builder.Logging.AddConfiguration(builder.Configuration.GetSection("Logging")).AddConsole(console =>
        {
            console.FormatterName = FormatterName;
            console.LogToStandardErrorThreshold = LogLevel.Trace;

            // A pipe that nobody reads must not hold up admissions.
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });
        builder.Services
            .AddSingleton<ConsoleFormatter>(services => new LogLines(
                format is null ? Console.IsErrorRedirected : format == "json",
                services.GetRequiredService<TimeProvider>()))
            .AddSingleton<LoggerFactory>()
            .Replace(ServiceDescriptor.Singleton<ILoggerFactory, DiscreetLoggers>());
    }

    public override void Write<TState>(
        in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var line = new JsonObject
        {
            ["time"] = clock.GetUtcNow().UtcDateTime,
            ["level"] = logEntry.LogLevel.ToString().ToLowerInvariant(),
            ["category"] = logEntry.Category,
            ["message"] = logEntry.Formatter(logEntry.State, null),
        };
        if (Activity.Current is { } span)
        {
            (line["trace_id"], line["span_id"]) = (span.TraceId.ToHexString(), span.SpanId.ToHexString());
        }

        foreach ((string name, object? value) in logEntry.State as IEnumerable<KeyValuePair<string, object?>> ?? [])
        {
            if (name != DiscreetLoggers.Template)
            {
                line.TryAdd(JsonNamingPolicy.SnakeCaseLower.ConvertName(name), NodeOf(value));
            }
        }

        textWriter.WriteLine(asJson ? line.ToJsonString(Plain) : TextOf(line));
    }

    private static JsonValue? NodeOf(object? value) => value switch
    {
        null => null,
        int number => JsonValue.Create(number),
        long number => JsonValue.Create(number),
        _ => JsonValue.Create(FormattableString.Invariant($"{value}")),
    };

    private string TextOf(JsonObject line) =>
        FormattableString.Invariant($"{clock.GetLocalNow():HH:mm:ss} {line["level"]}: {line["message"]}")
        + (line["trace_id"] is { } trace ? $" (trace {trace})" : "")
        + (line["exception.stacktrace"] is { } stack ? $"\n{stack}" : "");
}

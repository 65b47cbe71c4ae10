using Hhc.Infra.Hosting;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Hhc.Infra.Monitoring;

/// <summary>OpenTelemetry: metrics on <c>/metrics</c>, and each signal over OTLP where the settings ask.</summary>
internal static class Telemetry
{
    public static void AddTelemetry(this WebApplicationBuilder builder, IReadOnlyList<IService> services)
    {
        IConfiguration settings = builder.Configuration;
        OpenTelemetryBuilder telemetry = builder.Services.AddOpenTelemetry().ConfigureResource(resource => resource
            .AddService(
                services is [var only] ? $"hhc-{only.Name}" : "hhc",
                serviceVersion: typeof(Telemetry).Assembly.GetName().Version?.ToString(3))
            .AddEnvironmentVariableDetector());

        // Spans are made even where none is exported, since the logs carry their ids. The sources of HttpClient,
        // MassTransit and the database drivers stay off: they record URLs, statements and exceptions' messages.
        telemetry.WithTracing(traces => traces.AddSource(Traces.Source.Name, "Microsoft.AspNetCore"));
        telemetry.WithMetrics(metrics => metrics
            .AddMeter(Meters.Name, "Microsoft.AspNetCore.Hosting", "System.Runtime")
            .AddPrometheusExporter(page =>
            {
                (page.ScopeInfoEnabled, page.TargetInfoEnabled) = (false, false);
                page.ScrapeResponseCacheDurationMilliseconds = 0;
            }));

        if (ExportOf(settings, "TRACES") is { } toTraces)
        {
            telemetry.WithTracing(traces => traces.AddOtlpExporter("traces", toTraces));
        }

        if (ExportOf(settings, "METRICS") is { } toMetrics)
        {
            telemetry.WithMetrics(metrics => metrics.AddOtlpExporter("metrics", toMetrics));
        }

        if (ExportOf(settings, "LOGS") is { } toLogs)
        {
            telemetry.WithLogging(
                logs => logs.AddOtlpExporter("logs", toLogs), records => records.IncludeFormattedMessage = true);
        }
    }

    public static void MapTelemetry(this WebApplication app)
    {
        app.Use(RequestSpans.NameAsync);
        if (!(bool.TryParse(app.Configuration["OTEL_SDK_DISABLED"], out bool disabled) && disabled))
        {
            app.MapPrometheusScrapingEndpoint();
        }
    }

    /// <summary>
    /// Null where a signal is not exported. An exporter for one signal reads only the settings that all share.
    /// </summary>
    private static Action<OtlpExporterOptions>? ExportOf(IConfiguration settings, string signal)
    {
        const string shared = "OTEL_EXPORTER_OTLP";
        string own = $"{shared}_{signal}";
        Uri? endpoint = Settings.Address(settings, $"{own}_ENDPOINT", "http", "https");
        bool isWanted = Settings.Choice(settings, $"OTEL_{signal}_EXPORTER", "otlp", "none") switch
        {
            null => (endpoint ?? Settings.Address(settings, $"{shared}_ENDPOINT", "http", "https")) is not null,
            var exporter => exporter == "otlp",
        };
        if (!isWanted)
        {
            return null;
        }

        string? protocol = Settings.Choice(settings, $"{own}_PROTOCOL", "grpc", "http/protobuf")
            ?? Settings.Choice(settings, $"{shared}_PROTOCOL", "grpc", "http/protobuf");
        return export =>
        {
            export.Protocol = protocol == "http/protobuf" ? OtlpExportProtocol.HttpProtobuf : OtlpExportProtocol.Grpc;
            export.Headers = Settings.Read(settings, $"{own}_HEADERS") ?? export.Headers;
            if (endpoint is not null)
            {
                export.Endpoint = endpoint;
            }
        };
    }
}

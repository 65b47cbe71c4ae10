using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Hhc.Infra.Hosting;

/// <summary>
/// Carries a trace across a store or the bus: the writer keeps <see cref="Current"/>, and the reader continues it.
/// </summary>
internal static class Traces
{
    public const string Header = "traceparent";

    private static readonly AsyncLocal<StrongBox<string?>?> Followed = new();

    public static ActivitySource Source { get; } = new("Hhc");

    /// <summary>The W3C traceparent of the work in hand, if it is traced.</summary>
    public static string? Current => Activity.Current?.Id;

    /// <summary>Starts a span in the last of the traces, linked to the others.</summary>
    public static Activity? Continue(string name, params IEnumerable<string?> parents) =>
        Continue(name, ActivityKind.Internal, parents);

    public static Activity? Continue(string name, ActivityKind kind, params IEnumerable<string?> parents)
    {
        if (!Source.HasListeners())
        {
            return null;
        }

        ActivityContext[] contexts =
        [
            .. parents.Distinct()
                .Select(parent => ActivityContext.TryParse(parent, null, isRemote: true, out var one) ? one : default)
                .Where(context => context != default),
        ];
        IEnumerable<ActivityLink> links = contexts.SkipLast(1).TakeLast(32).Select(other => new ActivityLink(other));
        Activity? span = Source.StartActivity(name, kind, contexts.LastOrDefault(), links: links);
        Followed.Value?.Value = span?.Id;
        return span;
    }

    /// <summary>
    /// Will hold the span that the caller's work continued last, which has ended by the time a failure is caught.
    /// </summary>
    public static StrongBox<string?> Follow() => Followed.Value = new StrongBox<string?>();

    /// <summary>Marks a span with the type of an error. Its message may quote a patient.</summary>
    public static Activity? Failed(this Activity? span, Exception error) =>
        span?.SetStatus(ActivityStatusCode.Error).SetTag("error.type", error.GetType().FullName);
}

using System.Diagnostics;

namespace Hhc.Infra.Hosting;

/// <summary>
/// Carries a trace across a store: the writer keeps <see cref="Current"/>, and the reader continues it.
/// </summary>
internal static class Traces
{
    public static ActivitySource Source { get; } = new("Hhc");

    /// <summary>The W3C traceparent of the work in hand, if it is traced.</summary>
    public static string? Current => Activity.Current?.Id;

    /// <summary>Starts a span in the last of the traces, linked to the others.</summary>
    public static Activity? Continue(string name, params IEnumerable<string?> parents)
    {
        if (!Source.HasListeners())
        {
            return null;
        }

        ActivityContext[] contexts =
        [
            .. parents.Distinct()
                .Select(parent => ActivityContext.TryParse(parent, null, out ActivityContext found) ? found : default)
                .Where(context => context != default),
        ];
        IEnumerable<ActivityLink> links = contexts.SkipLast(1).TakeLast(32).Select(other => new ActivityLink(other));
        return Source.StartActivity(name, ActivityKind.Internal, contexts.LastOrDefault(), links: links);
    }
}

using System.Collections.Concurrent;
using Hhc.Infra.Messaging;
using Hhc.Infra.Storage;

namespace Hhc.Infra.Monitoring;

/// <summary>What one worker or queue cannot do for its districts at present.</summary>
/// <param name="service">Whose it is.</param>
internal sealed class TroubleList(string service)
{
    private readonly ConcurrentDictionary<(string District, string Work), (Trouble Trouble, DateTimeOffset? Until)>
        entries = new();

    /// <summary>Coordinators read this, so it never quotes an exception that may quote a district or a path.</summary>
    public static string CauseOf(Exception error) => error switch
    {
        BusException => error.Message,
        StoreException => "The store is full, failing or out of reach.",
        NewerFormatException => "The data was written by a later release of Hhc.",
        _ => $"A defect in Hhc ({error.GetType().Name}) stops the work.",
    };

    /// <summary>Work that was failing already keeps the time at which that began.</summary>
    /// <param name="district">The district.</param>
    /// <param name="work">Tells this trouble from the district's others.</param>
    /// <param name="cause">A sentence that names nobody.</param>
    /// <param name="at">When it failed.</param>
    /// <param name="lapsesAfter">For work that another replica may be the one to get right.</param>
    public void Note(string district, string work, string cause, DateTimeOffset at, TimeSpan? lapsesAfter = null) =>
        entries.AddOrUpdate(
            (district, work),
            (new Trouble(service, cause, at), at + lapsesAfter),
            (_, known) => (known.Trouble with { Cause = cause }, at + lapsesAfter));

    public void Clear(string district, string work) => entries.TryRemove((district, work), out _);

    public List<(string District, Trouble Trouble)> At(DateTimeOffset now)
    {
        entries.Where(entry => entry.Value.Until < now).ToList().ForEach(entry => entries.TryRemove(entry));
        return [.. entries.Select(entry => (entry.Key.District, entry.Value.Trouble))];
    }
}

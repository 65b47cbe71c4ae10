using Hhc.Planning.Absences;

namespace Hhc.Services.Intake.Absences;

/// <summary>The last plan of each date of a district, one document for each.</summary>
internal sealed class DateShelf(IntakeStore store)
{
    private const string Kind = "date";

    private readonly IDocumentStore documents = store.Documents;

    public Task<Stored<DatePlan>?> ReadAsync(string id, DateOnly date, CancellationToken cancel) =>
        documents.ReadAsync<DatePlan>(Key(id, date), cancel);

    /// <summary>False where another replica has written since it was read.</summary>
    public async Task<bool> WriteAsync(string id, Stored<DatePlan>? read, DatePlan plan, CancellationToken cancel) =>
        await documents.WriteAsync(Key(id, plan.Date), read?.Version, plan, cancel) is not null;

    public Task<List<DatePlan>> ListAsync(string id, DateOnly first, int days, CancellationToken cancel) =>
        documents.ReadAllAsync<DatePlan>(Span(id, first, days), days, cancel);

    public async Task<IEnumerable<DateOnly>> DatesAsync(
        string id, DateOnly first, int days, CancellationToken cancel) =>
        (await documents.KeysAsync(Span(id, first, days), days, cancel))
            .Select(key => Dates.Parse(StoreKey.Segment(key, ^1))!.Value);

    /// <summary>Where another write comes first, the version is only announced once more.</summary>
    public async Task NoteAnnouncedAsync(string id, DatePlan plan, CancellationToken cancel)
    {
        if (await ReadAsync(id, plan.Date, cancel) is { } stored && stored.Value.Announced < plan.Version)
        {
            await WriteAsync(id, stored, stored.Value with { Announced = plan.Version }, cancel);
        }
    }

    /// <summary>Drops the plans that are long past. False where the district had none at all.</summary>
    public async Task<bool> TrimAsync(string id, DateOnly today, CancellationToken cancel)
    {
        (KeyRange all, string oldest) = (KeyRange.Under(Kind, id), Key(id, today.AddDays(-AbsenceEdits.DaysKept)));
        IReadOnlyList<string> first = await documents.KeysAsync(all, 1, cancel);
        if (first is [var key] && string.CompareOrdinal(key, oldest) < 0)
        {
            await documents.DeleteAsync(all with { Before = oldest }, cancel);
        }

        return first.Count > 0;
    }

    private static string Key(string id, DateOnly date) => StoreKey.Of(Kind, id, $"{date:O}");

    private static KeyRange Span(string id, DateOnly first, int days) =>
        new(Key(id, first), Key(id, first.AddDays(days)));
}

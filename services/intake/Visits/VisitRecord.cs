using Hhc.Planning.Absences;

namespace Hhc.Services.Intake.Visits;

/// <summary>What is kept of one past date.</summary>
/// <param name="Visits">Those that have left the plan, as they last were in it.</param>
/// <param name="Progress">The check-ins that have left the log of visits.</param>
internal sealed record RecordedDay(IReadOnlyList<Visit> Visits, IReadOnlyList<VisitProgress> Progress)
{
    public static RecordedDay None { get; } = new([], []);
}

/// <summary>The past visits of dated districts, one document for each date.</summary>
internal sealed class VisitRecord(IntakeStore store, IConfiguration configuration)
{
    private const string Kind = "visits";
    private const string Setting = "HHC_VISIT_DAYS";
    private const int FewestDays = 7;
    private const int MostDays = 36_500;

    private readonly IDocumentStore documents = store.Documents;

    /// <summary>A date's visits are dropped once it is this many days past.</summary>
    public int DaysKept { get; } = Settings.Read(configuration, Setting) is not { } text ? 400
        : int.TryParse(text, out int days) && days is >= FewestDays and <= MostDays ? days
        : throw new SettingException($"{Setting} must be a whole number from {FewestDays} to {MostDays}.");

    public async Task<RecordedDay> ReadAsync(string id, DateOnly date, CancellationToken cancel) =>
        (await documents.ReadAsync<RecordedDay>(Key(id, date), cancel))?.Value ?? RecordedDay.None;

    public async Task<HashSet<DateOnly>> DatesAsync(
        string id, DateOnly first, DateOnly last, CancellationToken cancel) =>
    [
        .. (await documents.KeysAsync(new KeyRange(Key(id, first), Key(id, last.AddDays(1))), int.MaxValue, cancel))
            .Select(DateIn),
    ];

    /// <summary>Keeping a visit again replaces it.</summary>
    public async Task KeepAsync(string id, IEnumerable<Visit> visits, CancellationToken cancel)
    {
        foreach (IGrouping<DateOnly, Visit> date in visits.GroupBy(visit => visit.Date))
        {
            await ChangeAsync(
                Key(id, date.Key), day => day with { Visits = [.. date.UnionBy(day.Visits, one => one.Id)] }, cancel);
        }
    }

    public async Task KeepAsync(string id, Progress progress, CancellationToken cancel)
    {
        foreach (var date in progress.Visits.Where(one => one.Value.CheckIns.Count > 0)
            .GroupBy(one => one.Key.Date, one => one.Value))
        {
            await ChangeAsync(Key(id, date.Key), Joined, cancel);

            RecordedDay Joined(RecordedDay day) => day with
            {
                Progress =
                [
                    .. day.Progress.Concat(date).GroupBy(
                        one => one.Visit, (_, known) => known.Aggregate((earlier, later) => later.After(earlier))),
                ],
            };
        }
    }

    public Task TrimAsync(string id, DateOnly today, CancellationToken cancel) =>
        documents.DeleteAsync(KeyRange.Under(Kind, id) with { Before = Key(id, today.AddDays(-DaysKept)) }, cancel);

    public async Task EraseAsync(string id, Func<string, bool> isErased, CancellationToken cancel)
    {
        foreach (string key in await documents.KeysAsync(KeyRange.Under(Kind, id), int.MaxValue, cancel))
        {
            await ChangeAsync(key, Erased, cancel);
        }

        RecordedDay Erased(RecordedDay day) =>
            day.Visits.Select(one => one.Patient).Concat(day.Progress.Select(one => one.Patient)).Any(isErased)
                ? new RecordedDay(
                    [.. day.Visits.Where(one => !isErased(one.Patient))],
                    [.. day.Progress.Where(one => !isErased(one.Patient))])
                : day;
    }

    private static string Key(string id, DateOnly date) => StoreKey.Of(Kind, id, $"{date:O}");

    private static DateOnly DateIn(string key) => Dates.Parse(StoreKey.Segment(key, ^1))!.Value;

    private async Task ChangeAsync(string key, Func<RecordedDay, RecordedDay> change, CancellationToken cancel)
    {
        while (true)
        {
            Stored<RecordedDay>? stored = await documents.ReadAsync<RecordedDay>(key, cancel);
            RecordedDay day = stored?.Value ?? RecordedDay.None;
            if (change(day) is var next
                && (next == day || await documents.WriteAsync(key, stored?.Version, next, cancel) is not null))
            {
                return;
            }
        }
    }
}

using Hhc.Planning.Live;
using Hhc.Services.Assigner.Dated;

namespace Hhc.Services.Assigner.Assignments;

/// <summary>The documents that hold a large district's people and tours.</summary>
/// <param name="Names">All of them, and then what each decision changed; none for a small district.</param>
/// <param name="Weight">How many people and tours the pages after the first hold.</param>
internal sealed record Pages(IReadOnlyList<string> Names, int Weight = 0)
{
    public static Pages None { get; } = new([]);
}

/// <summary>
/// Keeps the people and tours of a large district whole, and after that by what changes, until that outweighs them.
/// No page is ever rewritten, so the assignment that names them is the one thing that replicas race for.
/// </summary>
internal sealed class PageStore(IDocumentStore documents)
{
    public const string Kind = "page";

    /// <summary>A smaller district is written whole in less time than a second document takes.</summary>
    private const int FewestPatients = 200;

    private const int MostPages = 200;

    /// <summary>An assignment without what its pages hold.</summary>
    public static Assignment FrameOf(Assignment assignment) => With(assignment, [], [], [], null);

    /// <param name="district">The district.</param>
    /// <param name="frame">The assignment as it is stored.</param>
    /// <param name="pages">At least one.</param>
    /// <param name="known">An earlier assignment, whose pages need not be read again.</param>
    /// <param name="cancel">Gives up.</param>
    public async Task<Assignment> ReadAsync(
        string district, Assignment frame, Pages pages, Loaded? known, CancellationToken cancel)
    {
        IReadOnlyList<string> held = known?.Pages.Names ?? [];
        (Assignment read, int done) = held.Count > 0 && pages.Names.Take(held.Count).SequenceEqual(held)
            ? (known!.Assignment, held.Count)
            : (frame, 0);
        foreach (string name in pages.Names.Skip(done))
        {
            read = Turn(read, (await documents.ReadAsync<Page>(Key(district, name), cancel))?.Value
                ?? throw new StoreException("Its people and tours were replaced while they were being read."));
        }

        Problem problem = read.District.Problem;
        return With(frame, problem.Patients, problem.Operators, read.Plan.Tours, read.Reversals);
    }

    /// <summary>Writes what the next assignment needs beyond the last one, and gives its pages.</summary>
    public async Task<Pages> WriteAsync(string district, Loaded before, Assignment after, CancellationToken cancel)
    {
        Problem problem = after.District.Problem;
        if (before.Pages.Names.Count is 0 or >= MostPages || problem.Patients.Count < FewestPatients)
        {
            return await WriteWholeAsync(district, after, cancel);
        }

        Page page = Between(before.Assignment, after);
        int weight = before.Pages.Weight + page.Patients.Count + (page.Operators?.Count ?? 0) + page.Tours.Tours.Count;
        bool isInOrder = PatientsAfter(before.Assignment, page)
            .SequenceEqual<Patient>(problem.Patients, ReferenceEqualityComparer.Instance);
        return !isInOrder || weight > problem.Patients.Count + after.Plan.Tours.Count
            ? await WriteWholeAsync(district, after, cancel)
            : new Pages([.. before.Pages.Names, await InsertAsync(district, after, page, cancel)], weight);
    }

    public async Task<Pages> WriteWholeAsync(string district, Assignment assignment, CancellationToken cancel) =>
        assignment.District.Problem.Patients.Count < FewestPatients
            ? Pages.None
            : new([await InsertAsync(district, assignment, Between(FrameOf(assignment), assignment), cancel)]);

    public async Task DropAsync(string district, IEnumerable<string> names, CancellationToken cancel) =>
        await Task.WhenAll(names.Select(name => documents.DeleteAsync(KeyRange.Only(Key(district, name)), cancel)));

    private static string Key(string district, string name) => StoreKey.Of(Kind, district, name);

    private static Assignment With(
        Assignment frame,
        IReadOnlyList<Patient> patients,
        IReadOnlyList<Operator> operators,
        IReadOnlyList<Tour> tours,
        IReadOnlyList<Reversal>? reversals) => frame with
        {
            District = frame.District with
            {
                Problem = frame.District.Problem with { Patients = patients, Operators = operators },
            },
            Plan = frame.Plan with { Tours = tours },
            Reversals = reversals is [] ? null : reversals,
        };

    private static Page Between(Assignment before, Assignment after)
    {
        (Problem old, Problem now) = (before.District.Problem, after.District.Problem);
        (ILookup<string, Tour> then, ILookup<string, Tour> since) =
            (before.Plan.Tours.ToLookup(tour => tour.Operator), after.Plan.Tours.ToLookup(tour => tour.Operator));
        string[] replaced =
        [
            .. then.Concat(since).Select(tours => tours.Key).Distinct().Where(op =>
                then[op].Count() != since[op].Count()
                    || !then[op].Zip(since[op], Appointments.IsSameAs).All(same => same)),
        ];
        Patient[] changed = now.Patients.Beyond(old.Patients);
        return new Page(
            changed,
            [.. old.Patients.Beyond(now.Patients).Select(one => one.Id).Except(changed.Select(one => one.Id))],
            replaced,
            new Plan { Tours = [.. replaced.SelectMany(op => since[op])] },
            ReferenceEquals(old.Operators, now.Operators) ? null : now.Operators,
            ReferenceEquals(before.Reversals, after.Reversals) ? null : after.Reversals ?? []);
    }

    private static IReadOnlyList<Patient> PatientsAfter(Assignment before, Page page) => DistrictState.Overlay(
        before.District.Problem.Patients,
        new OrderedDictionary<string, Patient?>(page.Patients.Select(one => KeyValuePair.Create(one.Id, (Patient?)one))
            .Concat(page.Gone.Select(id => KeyValuePair.Create(id, (Patient?)null)))),
        one => one.Id);

    private static Assignment Turn(Assignment before, Page page)
    {
        HashSet<string> replaced = [.. page.Replaced];
        return With(
            before,
            PatientsAfter(before, page),
            page.Operators ?? before.District.Problem.Operators,
            [.. before.Plan.Tours.Where(tour => !replaced.Contains(tour.Operator)), .. page.Tours.Tours],
            page.Reversals ?? before.Reversals);
    }

    /// <summary>A name begins with its revision, by which an erasure finds the old ones.</summary>
    private async Task<string> InsertAsync(string district, Assignment assignment, Page page, CancellationToken cancel)
    {
        string name = $"{StoreKey.Number(assignment.District.Revision)}-{Guid.NewGuid():N}";
        await documents.InsertAsync(Key(district, name), page, cancel);
        return name;
    }

    /// <param name="Patients">Those who are new or changed.</param>
    /// <param name="Gone">The ids of those who have left.</param>
    /// <param name="Replaced">The operators whose tours are now those given here, or none.</param>
    /// <param name="Operators">All of them; null where none has changed.</param>
    /// <param name="Reversals">All of them; null where none has changed.</param>
    private sealed record Page(
        IReadOnlyList<Patient> Patients,
        IReadOnlyList<string> Gone,
        IReadOnlyList<string> Replaced,
        Plan Tours,
        IReadOnlyList<Operator>? Operators = null,
        IReadOnlyList<Reversal>? Reversals = null);
}

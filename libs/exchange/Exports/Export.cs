using System.Security.Cryptography;
using System.Text;
using Hhc.Views.Week;

namespace Hhc.Exchange.Exports;

/// <summary>One visit of the week, and whose it is.</summary>
internal sealed record Call(Operator Operator, Weekday Day, Visit Visit)
{
    public Patient Patient => Visit.Patient;

    /// <summary>Its index among the patient's needs, two of which may be alike.</summary>
    public int Need => Patient.Needs.TakeWhile(need => !ReferenceEquals(need, Visit.Need)).Count();

    /// <summary>To the minute, as people are told it.</summary>
    public double Start => Math.Floor(Visit.Start + 0.5);

    public double End => Start + Math.Ceiling(Visit.Need.Minutes);
}

/// <summary>A plan, or one operator's part of it, on its way to another program.</summary>
internal sealed record Export(WeekView View)
{
    public Export(Problem problem, Plan plan)
        : this(new WeekView(problem, plan))
    {
    }

    /// <summary>Keeps one district's event ids apart from another's.</summary>
    public string District { get; init; } = View.Problem.Name ?? "";

    /// <summary>Any date in the week that calendars begin with; null for the present one.</summary>
    public DateOnly? Week { get; init; }

    /// <summary>The id of the one operator to give; null for all.</summary>
    public string? Operator { get; init; }

    /// <summary>Rises with each plan of a live district.</summary>
    public long Version { get; init; }

    public IEnumerable<Caseload> Caseloads =>
        Operator is null ? View.Caseloads : View.FindCaseload(Operator) is { } one ? [one] : [];

    public IEnumerable<Call> Calls => Caseloads.SelectMany(caseload => caseload.Tours.SelectMany(
        tour => tour.Visits.Select(visit => new Call(caseload.Operator, tour.Day, visit))));

    public IReadOnlyList<UnassignedPatient> Unassigned => Operator is null ? View.Unassigned : [];

    /// <summary>Takes <c>2026-03-02</c>; null for anything else.</summary>
    public static DateOnly? ParseWeek(string text) =>
        DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
        && date.Year is >= 2000 and < 2200 ? date : null;

    /// <summary>The local midnight that begins the week.</summary>
    public DateTime Monday()
    {
        DateOnly date = Week ?? TimeZones.Today(View.Problem.TimeZone);
        return date.AddDays(-(((int)date.DayOfWeek + 6) % 7)).ToDateTime(TimeOnly.MinValue);
    }

    /// <summary>The same for a patient's visit on a day, whoever comes and whenever, and shows no one's id.</summary>
    public string IdOf(Call call) => Convert.ToHexStringLower(
        SHA256.HashData(Encoding.UTF8.GetBytes($"{District.Length}:{District}:{call.Day}:{call.Patient.Id}")), 0, 16);
}

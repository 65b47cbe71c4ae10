using Hhc.Formats.Json;

namespace Hhc.Services.Intake.Absences;

/// <summary>The plan of one date as people have been told it, and what it was made from.</summary>
/// <param name="Version">Rises when who goes where or when changes; 0 for a day as in the standing week.</param>
/// <param name="Revision">The last revision of the district that it takes into account.</param>
/// <param name="PlanVersion">The version of the standing week.</param>
/// <param name="Announced">The last version that the broker has been told of.</param>
internal sealed record DatePlan(DateOnly Date, long Version, long Revision, long PlanVersion, long Announced, Plan Plan)
{
    /// <summary>Null in a plan that release 0.1.0 stored.</summary>
    public Undo? Undo { get; init; }

    public DatePlanned ToEvent(string district) =>
        new(Date, Version, Plan.Cover!.Uncovered.Count) { District = district };

    /// <summary>As it is served: a plan file with a few more keys.</summary>
    public byte[] ToJson() => JsonOutput.ToBytes(
        writer => PlanJson.Write(writer, Plan, more =>
        {
            more.WriteNumber("revision", Revision);
            more.WriteNumber("version", Version);
            more.WriteNumber("planVersion", PlanVersion);
        }),
        indented: false);

    /// <summary>Whether nobody would have to be told anything of the other.</summary>
    public bool SaysTheSameAs(Plan other) => Facts(Plan).SequenceEqual(Facts(other));

    private static IEnumerable<object> Facts(Plan plan) =>
    [
        .. plan.Tours.SelectMany(tour => tour.Stops, (tour, stop) =>
            (tour.Operator, Math.Round(tour.Break ?? -1), stop with { Start = Math.Round(stop.Start) })),
        .. plan.Cover!.Uncovered.Select(visit => (visit.Patient, visit.Need)),
    ];
}

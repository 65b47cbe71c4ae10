using Hhc.Planning.Travel;

namespace Hhc.Planning.Absences;

/// <summary>Who makes a visit, and when.</summary>
internal sealed record Booking(string Operator, double Start);

/// <summary>One visit of the date. Two are the same only if they are one object.</summary>
internal sealed class DueVisit(Patient patient, int index, Site site)
{
    public Patient Patient => patient;

    public int Index => index;

    public Need Need { get; } = patient.Needs[index];

    public Site Site => site;

    /// <summary>In the standing week; null for a finished visit that has since left this day of it.</summary>
    public Booking? Usual { get; set; }

    /// <summary>What people expect: as told, or else as usual.</summary>
    public Booking Expected { get; set; } = null!;

    /// <summary>Who was last told to make it; null for nobody.</summary>
    public string? Told { get; set; }

    public bool IsFinished { get; set; }

    /// <summary>Another operator than usual has been told to make it, and the cause remains.</summary>
    public bool IsPromised { get; set; }

    public required string? Pin { get; init; }

    public required Window[] PatientAway { get; init; }

    /// <summary>The operators whom the patient knows or prefers.</summary>
    public required IReadOnlySet<string> Known { get; init; }

    /// <summary>The patient's other visits of the date.</summary>
    public DueVisit[] Others { get; set; } = [];

    /// <summary>The need at the head of its links, which all visits of one linked group share.</summary>
    public int Group { get; } = Follow(patient, index, need => need.Link);

    /// <summary>The same for the parts of one visit by several carers.</summary>
    public int Team { get; } = Follow(patient, index, need => need.With);

    public Routing.Call At(double start) => new(new Stop(patient.Id, index, start), site, Need.Minutes);

    /// <summary>Whether it cannot take place without another: as its partner, or as one that comes after it.</summary>
    public bool DependsOn(DueVisit other)
    {
        for (int? need = index; need is { } at; need = patient.Needs[at].Link)
        {
            if (Follow(patient, at, one => one.With) == other.Team)
            {
                return true;
            }
        }

        return false;
    }

    private static int Follow(Patient patient, int index, Func<Need, int?> link) =>
        link(patient.Needs[index]) is { } earlier ? Follow(patient, earlier, link) : index;
}

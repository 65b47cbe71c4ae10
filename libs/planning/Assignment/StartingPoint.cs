using Hhc.Planning.Engine;

namespace Hhc.Planning.Assignment;

/// <summary>How far a search may depart from the tours that it starts from.</summary>
internal enum Freedom
{
    /// <summary>Patients keep their operator, and their days unless room must be made.</summary>
    None,

    /// <summary>The same, but room is also made where the operators who have it are much worse placed.</summary>
    Room,

    /// <summary>Patients keep their operator.</summary>
    Days,

    /// <summary>Operators, days and orders may all change.</summary>
    All,
}

/// <summary>Tours to start from. They may be out of date, out of order or overfull.</summary>
internal sealed record StartingPoint(IReadOnlyList<Tour> Tours, Freedom Freedom)
{
    public RoomPolicy Room => Freedom switch
    {
        Freedom.None => RoomPolicy.WhenFull,
        Freedom.Room => RoomPolicy.WhenWorthIt,
        _ => RoomPolicy.Never,
    };

    /// <summary>Whether the tours are a plan that people follow, which changes only where it must.</summary>
    public bool IsKept => Freedom < Freedom.Days;

    /// <summary>
    /// Returns as much of the tours as is still lawful, and notes in the model what each patient has been promised.
    /// Only those whose own care no longer fits, or whose operator has run out of room, may change operator.
    /// </summary>
    public Snapshot Load(Model model)
    {
        var earlier = new EarlierCare(model, Tours);
        bool[] fits = Array.ConvertAll(model.Patients, earlier.StillFits);
        Snapshot lawful = Repair.Lawful(earlier.ToursOf(fits), KeptOrder.Mend);
        if (Freedom == Freedom.All)
        {
            return lawful;
        }

        HashSet<int> overfull =
        [
            .. model.Patients.Where(patient => fits[patient.Index] && lawful.VisitsOf[patient.Index] == 0)
                .SelectMany(patient => earlier.OperatorsOf(patient.Needs)),
        ];
        foreach (PatientTerms patient in model.Patients)
        {
            bool settled = fits[patient.Index]
                && (overfull.Count == 0 || !overfull.Overlaps(earlier.OperatorsOf(patient.Needs)));
            earlier.Promise(patient, settled, IsKept);
        }

        return new Snapshot(model, lawful.Tours);
    }
}

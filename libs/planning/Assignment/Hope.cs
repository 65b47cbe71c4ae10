using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Assignment;

/// <summary>Finds the needs that no plan could serve, even with an operator who has nobody else to see.</summary>
internal sealed class Hope(Model model)
{
    private readonly Lazy<Shortcuts> shortcuts = new(() => new Shortcuts(model));

    /// <summary>Spares the search those needs. Patients whom the snapshot serves in full stay as they are.</summary>
    public static Snapshot Mark(Snapshot snapshot)
    {
        Model model = snapshot.Model;
        var hope = new Hope(model);
        HashSet<int> made =
            model.Serve == ServePolicy.Patient ? [] : [.. snapshot.Tours.SelectMany(tour => tour.Needs)];
        foreach (int patient in snapshot.Waiting)
        {
            model.Patients[patient].GiveUp(need => !made.Contains(need.Number) && !hope.Has(need), model.Serve);
        }

        return new Snapshot(model, snapshot.Tours);
    }

    /// <summary>A matrix may have a quicker way through other homes, so it gets a second look.</summary>
    private bool Has(NeedTerms need)
    {
        PatientTerms patient = model.Patients[need.Patient];
        IEnumerable<OperatorTerms> crew =
            need.Role.Crew.Operators.Select(op => model.Operators[op]).Where(op => MayCome(op, patient, need));
        return crew.Any(op => Trip.Direct(op, patient).Fits(op, need))
            || (model.Map.IsMatrix && crew.Any(op => shortcuts.Value.Trip(patient.Index).Fits(op, need)));
    }

    private bool MayCome(OperatorTerms op, PatientTerms patient, NeedTerms need)
    {
        ulong worked = Pattern.SlotsOn(op.DayBits);
        bool isOneWhole = patient.IsPlain && model.Serve == ServePolicy.Patient;
        ulong own = isOneWhole ? ulong.MaxValue : Pattern.SlotsOf(need.Group);
        bool oneIsEnough = need.Role.IsLoose || model.Serve == ServePolicy.Visit;
        return need.Crew.Has[op.Index] && Array.Exists(patient.Patterns, pattern =>
            oneIsEnough ? (pattern.Slots & own & worked) != 0 : (pattern.Slots & own & ~worked) == 0);
    }
}

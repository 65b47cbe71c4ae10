using Hhc.Planning;

namespace Hhc.Infra.Districts;

/// <summary>A district at one revision. Intake and the assigner reach it by applying the same edits here.</summary>
internal sealed record DistrictState
{
    /// <summary>What revision 1 is applied to.</summary>
    public static DistrictState None { get; } = new()
    {
        Problem = new Problem { Center = new Location(), Operators = [], Patients = [] },
    };

    public long Revision { get; init; }

    /// <summary>
    /// Whatever an edit leaves alone stays the same object, which is how the assigner tells what changed.
    /// </summary>
    public required Problem Problem { get; init; }

    public ReplanRule Replan { get; init; } = new();

    /// <summary>Intervals count from here.</summary>
    public DateTimeOffset DefinedAt { get; init; }

    public HistorySpan History { get; init; } = new();

    /// <summary>The last revision that changed the history or the roads, and so what is to be learned.</summary>
    public long LearnRevision { get; init; }

    /// <summary>Applies whole revisions, in order, in time linear in the edits and the district.</summary>
    public DistrictState Apply(IEnumerable<Edit> edits)
    {
        DistrictState next = this;
        OrderedDictionary<string, Patient?> patients = [];
        OrderedDictionary<string, Operator?> operators = [];
        List<PlacesChanged> rows = [];
        foreach (Edit edit in edits)
        {
            next = next with { Revision = edit.Revision };
            switch (edit)
            {
                case DistrictDefined defined:
                    patients.Clear();
                    operators.Clear();
                    rows.Clear();
                    next = next with
                    {
                        Problem = defined.Problem.As<Problem>(),
                        Replan = defined.Replan,
                        DefinedAt = edit.At,
                        LearnRevision = edit.Revision,
                    };
                    break;
                case PatientAdmitted or PatientChanged:
                    Patient patient =
                        ((edit as PatientAdmitted)?.Patient ?? ((PatientChanged)edit).Patient).As<Patient>();
                    patients[patient.Id] = patient;
                    break;
                case PatientDischarged discharged:
                    patients[discharged.Patient] = null;
                    next = next.Without(absence => absence.Patient == discharged.Patient);
                    break;
                case OperatorChanged changed:
                    Operator op = changed.Operator.As<Operator>();
                    operators[op.Id] = op;
                    break;
                case OperatorRemoved removed:
                    operators[removed.Operator] = null;
                    next = next.Without(absence => absence.Operator == removed.Operator);
                    break;
                case AbsenceEdit away:
                    next = next with { Problem = next.Problem.With(away) };
                    break;
                case PlacesChanged places:
                    rows.Add(places);
                    next = next with { LearnRevision = edit.Revision };
                    break;
                case HistoryChanged history:
                    next = next with { History = history.History, LearnRevision = edit.Revision };
                    break;
            }
        }

        if (rows.Count > 0 && next.Problem.Travel is MatrixTravel matrix)
        {
            next = next.On(matrix.With(rows));
        }

        return patients.Count + operators.Count == 0 ? next : next with
        {
            Problem = next.Problem with
            {
                Patients = Overlay(next.Problem.Patients, patients, one => one.Id),
                Operators = Overlay(next.Problem.Operators, operators, one => one.Id),
            },
        };
    }

    public DistrictState On(TravelTimes travel) => this with { Problem = Problem with { Travel = travel } };

    private DistrictState Without(Func<Absence, bool> gone) => this with { Problem = Problem.WithoutAbsences(gone) };

    /// <summary>Replaces people in place, drops those set to null, and appends the new.</summary>
    public static IReadOnlyList<T> Overlay<T>(
        IReadOnlyList<T> people, OrderedDictionary<string, T?> edited, Func<T, string> idOf)
        where T : class
    {
        if (edited.Count == 0)
        {
            return people;
        }

        List<T> result = new(people.Count + edited.Count);
        foreach (T person in people)
        {
            if (!edited.TryGetValue(idOf(person), out T? replacement))
            {
                result.Add(person);
            }
            else if (replacement is not null)
            {
                result.Add(replacement);
                edited[idOf(person)] = null;
            }
        }

        result.AddRange(edited.Values.OfType<T>());
        return result;
    }
}

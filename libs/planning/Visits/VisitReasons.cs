using Hhc.Planning.Assignment;
using Hhc.Planning.Search;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Visits;

/// <summary>
/// Says why patients are left out. Each need is first put to <see cref="Obstacles"/> as if it were a patient of its
/// own; then the whole patient is tried with nobody else to see; and last the finished plan is measured.
/// </summary>
internal sealed class VisitReasons(CareWeek week)
{
    private const int TriesAlone = 12;

    private readonly Problem problem = week.Week.Problem;

    /// <summary>It has a patient for each call.</summary>
    private readonly Lazy<Obstacles> apart = new(() => new Obstacles(new Week(Apart(week), null)));

    public bool HasHope(int patient) => week.Cares[patient].Calls.All(call => apart.Value.HasHope(call.Number));

    public IReadOnlyList<UnassignedPatient> Explain(Rota rota)
    {
        var alone = new Lazy<(Rota Rota, CarePlacer Placer)>(() =>
        {
            var empty = new Rota(week, rota.Tariff);
            var balance = new Balance(empty);
            balance.Reset(1);
            return (empty, new CarePlacer(empty, balance, new Rng(0)) { Candidates = { AreAll = true } });
        });
        List<UnassignedPatient> left = [];
        foreach (int patient in Enumerable.Range(0, week.Cares.Length).Where(each => rota.VisitsMade[each] == 0))
        {
            (string reason, string detail) =
                Obstacle(patient) ?? (FitsAlone(alone.Value, patient) ? Crowded(rota, patient) : Unshared(patient));
            left.Add(new UnassignedPatient(problem.Patients[patient].Id, reason, detail));
        }

        return left;
    }

    private static Problem Apart(CareWeek week)
    {
        Problem problem = week.Week.Problem;
        return problem with
        {
            Patterns = null,
            Patients = [.. week.Calls.Select(call => Apart(problem.Policy, problem.Patients[call.Patient], call))],
        };
    }

    private static Patient Apart(Policy policy, Patient patient, Call call)
    {
        Need need = patient.Needs[call.Need];
        Need[] part = [.. call.Role.Calls.Select(each => patient.Needs[each.Need])];
        return new Patient
        {
            Id = $"{call.Number}",
            Location = patient.Location.OwnedBy(patient.Id),
            Operator = CareParts.PinOf(patient, part),
            Refuses = patient.Refuses,
            Needs =
            [
                new Need
                {
                    Visits = call.Role.Roves ? 1 : need.Visits,
                    Skill = CareParts.LevelOf(patient, need),
                    Minutes = need.Minutes,
                    Days = need.Days,
                    MinGapDays = need.MinGapDays ?? 0,
                    Window = need.Window is { } window ? window with { To = policy.LatestStart(need) } : null,
                    Qualifications = part.Any(each => each.Qualifications is not null) ? Bars.AskedBy(part) : null,
                },
            ],
        };
    }

    private static bool FitsAlone((Rota Rota, CarePlacer Placer) alone, int patient)
    {
        Mark empty = alone.Rota.Mark();
        bool fits = Enumerable.Range(0, TriesAlone)
            .Any(_ => double.IsFinite(alone.Placer.Place(patient, double.PositiveInfinity)));
        alone.Rota.RollBack(empty);
        return fits;
    }

    private (string, string)? Obstacle(int patient)
    {
        Care care = week.Cares[patient];
        (int Need, UnassignedPatient? Found) first = care.Calls
            .Select(call => (call.Need, Found: apart.Value.Find(call.Number)))
            .FirstOrDefault(each => each.Found is not null);
        bool noWeek = week.Week.Patients[patient].Patterns.Length == 0;
        if (noWeek && first.Found?.Reason is not (UnassignedReasons.NoSkill or UnassignedReasons.Refused))
        {
            return (UnassignedReasons.NoPattern, new Obstacles(week.Week).PatternDetail(problem.Patients[patient]));
        }

        string which = care.Calls.Length > 1 ? $"Need {first.Need}: " : "";
        return first.Found is { } found ? (found.Reason, which + found.Detail) : null;
    }

    /// <summary>Each need could be served, but not all of them even in an empty week.</summary>
    private (string, string) Unshared(int patient)
    {
        Care care = week.Cares[patient];
        if (care.Calls.FirstOrDefault(call => call.Terms.Opens > call.Terms.Closes) is { } squeezed)
        {
            return (UnassignedReasons.Window,
                $"The window of need {squeezed.Need} leaves no start that suits the needs linked to it. "
                + "Widen a window or the gap.");
        }

        if (care.Roles.Any(role => !HasDays(role, patient)))
        {
            return (UnassignedReasons.NoWorkingDay,
                "Those who may give this care do not work all the days of any allowed week. "
                + "Add a working day, allow other days, or loosen the continuity.");
        }

        int together = care.Calls.Max(call => 1 + call.Links.Count(link => link.Kind == LinkKind.Together));
        string cap = care.MostOperators < int.MaxValue ? $", with at most {Count(care.MostOperators, "operator")}" : "";
        if (together > 1 || cap.Length > 0)
        {
            string needs = together > 1 ? $"Needs {together} operators at once, and no" : "No";
            return (UnassignedReasons.NoTeam,
                $"{needs} team that may give this care has the days and hours for it{cap}. "
                + (cap.Length > 0 ? "Raise maxOperators, or add staff." : "Add an operator, or lengthen a shift."));
        }

        return (UnassignedReasons.Window,
            "Nobody's day holds this patient's visits at their times, with any break that it needs. Widen a window or "
            + "a shift, or let another operator make some visits with a continuity of need.");
    }

    private bool HasDays(Role role, int patient) => week.Week.Patients[patient].Patterns.Any(pattern =>
    {
        int days = role.Calls.Aggregate(0, (all, call) => all | week.DaysOf(call, pattern));
        IEnumerable<int> worked = role.Crew.Operators.Select(week.WorkingDays);
        return (role.Roves ? [worked.Aggregate(0, (all, own) => all | own)] : worked).Any(own => (days & ~own) == 0);
    });

    /// <summary>
    /// The patient could be served alone. Finds the role that lacks most, and who comes closest in it.
    /// </summary>
    private (string, string) Crowded(Rota rota, int patient)
    {
        (long lack, int op, int days) = week.Cares[patient].Roles.Max(role => week.Week.Patients[patient].Patterns
            .Min(pattern => role.Roves ? Roving(rota, role, pattern) : Closest(rota, role, pattern, -1)));
        string carer = Quote(problem.Operators[op].Id);
        string when = string.Join(", ", problem.Days.Where((_, day) => (days & (1 << day)) != 0));
        string margin = week.Week.IsCorrected ? " Days are measured as history expects them, with a margin." : "";
        return lack > 0
            ? (UnassignedReasons.NoCapacity, $"Everyone who could serve this patient is full. {carer} comes closest, "
                + $"and would need up to {Math.Ceiling(Ticks.ToMinutes(lack))} minutes more on {when}. "
                + $"Lengthen those days, allow overtime, or add staff.{margin}")
            : (UnassignedReasons.Window, $"{carer} has room on {when}, but other visits and breaks leave no gap at a "
                + "time that suits all who must come. Widen some windows, or add staff.");
    }

    private (long Lack, int Operator, int Days) Roving(Rota rota, Role role, Patterns.Pattern pattern) =>
        Enumerable.Range(0, week.Days).Where(day => (week.DaysOf(role.Calls[0], pattern) & (1 << day)) != 0)
            .Max(day => Closest(rota, role, pattern, 1 << day));

    private (long Lack, int Operator, int Days) Closest(Rota rota, Role role, Patterns.Pattern pattern, int within)
    {
        int days = within & role.Calls.Aggregate(0, (all, call) => all | week.DaysOf(call, pattern));
        (long Lack, int Operator, int Days) closest = (long.MaxValue, 0, days);
        foreach (int op in role.Crew.Operators.Where(op => (days & ~week.WorkingDays(op)) == 0))
        {
            long worst = 0;
            for (int day = 0; day < week.Days && worst < closest.Lack; day++)
            {
                int bit = days & (1 << day);
                Call[] calls = bit == 0 ? [] : [.. role.Calls.Where(call => (week.DaysOf(call, pattern) & bit) != 0)];
                worst = calls.Length == 0 ? worst : Math.Max(worst, Lack(rota, (op * week.Days) + day, calls));
            }

            closest = worst < closest.Lack ? (worst, op, days) : closest;
        }

        return closest;
    }

    /// <summary>The ticks that a day lacks for these calls in one trip, windows aside.</summary>
    private long Lack(Rota rota, int tour, Call[] calls)
    {
        ReadOnlySpan<Node> nodes = rota.Nodes;
        Route route = rota.Routes[tour];
        Node visit = nodes[week.VisitOf(calls[0], route.Day)];
        long detour = Ticks.NoWay;
        for (int at = nodes[rota.FirstOf(tour)].Next; at != Node.None; at = nodes[at].Next)
        {
            long around =
                rota.LegOf(route, nodes[nodes[at].Previous], visit).Leg + rota.LegOf(route, visit, nodes[at]).Leg;
            detour = Math.Min(detour, around - nodes[at].Leg);
        }

        OperatorTerms op = week.Week.Operators[route.Operator];
        long care = calls.Sum(call => (long)call.Terms.Service + call.Terms.Margin);
        return Math.Max(0, detour - rota.RoomIn(route, care + op.Capacity - op.LongestDay));
    }
}

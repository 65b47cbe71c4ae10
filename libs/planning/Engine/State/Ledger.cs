using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;

namespace Hhc.Planning.Engine;

/// <summary>What a patient's visits come to over all the days, beside what they cost in their tours.</summary>
/// <param name="Missed">The loss of those that are due and not made.</param>
/// <param name="Fees">For new faces and new days.</param>
/// <param name="Faults">1 where they break continuity, a cap on operators or a calendar; else 0.</param>
/// <param name="Skipped">The fee of an optional patient who gets none.</param>
internal readonly record struct Verdict(long Missed, long Fees, int Faults, long Skipped = 0);

/// <summary>
/// Who visits each need that has a course, on which days. The rules and costs that span days are judged here alone.
/// </summary>
internal sealed class Ledger(Model model)
{
    /// <summary>No usual operator fits the visits that a role has.</summary>
    public const int Mixed = -2;

    private readonly ulong[] made = new ulong[model.HasCourses ? model.Needs.Length : 0];
    private readonly int[] operators = new int[model.HasCourses ? model.Needs.Length * model.Days : 0];
    private readonly Pile<int> faces = new();
    private ulong[] choices = new ulong[64];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Note(NeedTerms need, int day, int op)
    {
        made[need.Number] = op < 0 ? made[need.Number] & ~(1UL << day) : made[need.Number] | (1UL << day);
        operators[need.VisitOn(day)] = op < 0 ? operators[need.VisitOn(day)] : op;
    }

    /// <summary>The days on which some tour has the need.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Made(NeedTerms need) => made[need.Number];

    /// <summary>Those whose visits the search may move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Free(NeedTerms need) => made[need.Number] & ~need.Course!.Pinned;

    /// <summary>The due days that are seen to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Met(NeedTerms need) => (made[need.Number] & ~need.Course!.Locked) | need.Course.Settled;

    /// <summary>Who makes a visit, or who last did.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OperatorOn(NeedTerms need, int day) => operators[need.VisitOn(day)];

    /// <summary>The days that a leader's group must have among its due ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong MetInGroup(PatientTerms patient, NeedTerms leader)
    {
        ulong met = 0;
        foreach (NeedTerms need in patient.Needs)
        {
            met |= need.Leader == leader ? Met(need) : 0;
        }

        return met;
    }

    /// <summary>Everyone who comes or has come. It is good until the ledger is next asked anything.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Faces(PatientTerms patient)
    {
        faces.Clear();
        foreach (int op in patient.Met)
        {
            faces.Add(op);
        }

        foreach (NeedTerms need in patient.Needs)
        {
            AddFaces(need, made[need.Number]);
        }

        return faces.Items;
    }

    /// <summary>The same for the visits of some days that are free to move.</summary>
    public ReadOnlySpan<int> Faces(PatientTerms patient, ulong days)
    {
        faces.Clear();
        foreach (NeedTerms need in patient.Needs)
        {
            AddFaces(need, Free(need) & days);
        }

        return faces.Items;
    }

    /// <summary>
    /// Of those who come whenever they are at work, the one who comes most; nobody where the role has no visit that is
    /// free to move, and <see cref="Mixed"/> where there is no such operator.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int UsualOf(Role role, out int nearest)
    {
        faces.Clear();
        foreach (NeedTerms need in role.Needs)
        {
            AddFaces(need, Free(need));
        }

        (nearest, int fewest, int most) = (Model.Nobody, int.MaxValue, 0);
        foreach (int op in faces.Items)
        {
            (int strays, int own) = (0, 0);
            foreach (NeedTerms need in role.Needs)
            {
                int others = Bits.Count(Strays(need, op, out int visits));
                (strays, own) = (strays + others, own + visits);
            }

            (nearest, fewest, most) =
                strays < fewest || (strays == fewest && own > most) ? (op, strays, own) : (nearest, fewest, most);
        }

        return nearest == Model.Nobody || fewest == 0 ? nearest : Mixed;
    }

    /// <summary>The days whose visits cannot stay as they are with this usual operator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Strays(NeedTerms need, int usual, out int own)
    {
        ulong theirs = 0;
        foreach (int day in new Bits(Free(need)))
        {
            theirs |= operators[need.VisitOn(day)] == usual ? 1UL << day : 0;
        }

        own = Bits.Count(theirs);
        bool leads = need.Course!.Cover.Has[usual];
        return Free(need) & ~theirs & (leads && model.IsDated ? model.Operators[usual].Present : ulong.MaxValue);
    }

    /// <summary>
    /// The due days of a group that has these visits: those that lose least, and then those most like the earlier
    /// plan's. <see cref="Calendar.None"/> where its calendar does not allow the visits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong DueOf(PatientTerms patient, NeedTerms leader)
    {
        Course course = leader.Course!;
        ulong met = MetInGroup(patient, leader);
        if (course.Calendar.Usual.AsSpan().Contains(met))
        {
            return met;
        }

        (ulong best, long least) = (Calendar.None, long.MaxValue);
        foreach (ulong due in Choices(course.Calendar, met))
        {
            ulong lacking = due & ~met;
            long rank = ((long)Bits.Count(lacking) << 16) + (Bits.Count(due ^ course.Earlier) << 8)
                + Bits.Count(lacking & ~course.Possible);
            (best, least) = rank < least ? (due, rank) : (best, least);
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict Judge(PatientTerms patient)
    {
        (long missed, long fees, bool isLawful) = (0, 0, true);
        foreach (NeedTerms leader in patient.Needs)
        {
            if (leader.Leads && leader.IsServable)
            {
                ulong due = DueOf(patient, leader);
                isLawful &= due != Calendar.None;
                foreach (NeedTerms need in patient.Needs)
                {
                    missed += need.Leader == leader ? LossOf(need, due) : 0;
                    fees += need.Leader == leader ? model.Tariff.NewDay * NewDays(need, Met(need)) : 0;
                }
            }
        }

        int team = Faces(patient).Length;
        fees += patient.NewFace * Math.Max(0, team - 1);
        foreach (Role role in team > 1 ? patient.Roles : [])
        {
            isLawful &= role.IsLoose || UsualOf(role, out _) != Mixed;
        }

        foreach (ulong week in team > patient.MostOperators ? model.Timeline.Weeks : [])
        {
            isLawful &= Faces(patient, week).Length <= patient.MostOperators;
        }

        return team == 0 && missed > 0 && patient.SkipFee is { } fee
            ? new Verdict(0, 0, 0, fee)
            : new Verdict(Math.Max(0, missed - patient.Unavoidable), fees, isLawful ? 0 : 1);
    }

    /// <summary>The weekdays beyond its visits a week on which a need would fall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NewDays(NeedTerms need, ulong days) => !model.IsDated ? 0 : Math.Max(
        0, Bits.Count((ulong)model.Timeline.WeekdaysOf(days & ~need.Course!.Cancelled)) - need.Visits);

    /// <summary>Other days can leave fewer visits due, and that too departs from an earlier plan.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long LossOf(NeedTerms need, ulong due) => need.LossOf(Bits.Count(due & need.Course!.Open & ~Met(need)))
        + (Losses.OtherDay * Math.Max(0, Bits.Count(need.Course.Earlier) - Bits.Count(due)));

    private ReadOnlySpan<ulong> Choices(Calendar calendar, ulong met)
    {
        choices = choices.Length < calendar.MostChoices ? new ulong[calendar.MostChoices] : choices;
        return met == 0 ? calendar.Usual : choices.AsSpan(0, calendar.Around(met, choices));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddFaces(NeedTerms need, ulong days)
    {
        int last = Model.Nobody;
        foreach (int day in new Bits(days))
        {
            int op = operators[need.VisitOn(day)];
            if (op != last && !faces.Items.Contains(last = op))
            {
                faces.Add(op);
            }
        }
    }
}

namespace Hhc.Planning.Engine;

/// <summary>
/// The hours within which every tour of a model lies, the latest end that a shift states, and how many days apart two
/// tours can be and yet overlap.
/// </summary>
internal sealed record Daylight(long Dawn, long Dusk, long End, int[] DaysApart);

/// <summary>
/// Works out all that ties one patient's starts together: the least time between any two visits of a linked group, the
/// windows that this leaves, and which other visits could overlap.
/// </summary>
internal static class Ties
{
    public static void Bind(Patient patient, NeedTerms[] needs, Model model)
    {
        (ServePolicy serve, Daylight daylight) = (model.Serve, model.Daylight);
        long[,] leads = Leads(patient, needs);
        int[] teams = new int[needs.Length];
        int[] heads = new int[needs.Length];
        foreach ((int index, Need need) in patient.Needs.Index())
        {
            teams[index] = need.With is { } first ? teams[first] : index;
            heads[index] = need.Link is { } link ? heads[link] : index;
        }

        foreach (NeedTerms need in needs)
        {
            for (int? at = need.Index; at is { } earlier; at = patient.Needs[earlier].Link)
            {
                need.Requires |= needs.Where(other => other != need && teams[other.Index] == teams[earlier])
                    .Aggregate(0UL, (bits, other) => bits | (1UL << other.Index));
            }
        }

        Narrow(needs, leads, serve);
        foreach (NeedTerms need in needs)
        {
            List<Link> links = [];
            foreach (NeedTerms other in needs)
            {
                // On dates, others may stand in for the one operator.
                bool oneOperator = need.Role == other.Role && !need.Role.IsLoose && !model.IsDated;
                bool meet = (need.Course?.Open & other.Course?.Open) != 0;
                if (other != need && heads[other.Index] == heads[need.Index])
                {
                    LinkKind kind = teams[other.Index] == teams[need.Index] ? LinkKind.Together : LinkKind.Ordered;
                    links.Add(new Link(other, 0, leads[need.Index, other.Index], leads[other.Index, need.Index], kind));
                }
                else if (other != need && patient.VisitsPerDay > 1 && !oneOperator && meet)
                {
                    KeepApart(links, need, other, 0, daylight);
                }

                bool isAlone = other == need && need.Visits == 1 && !model.IsDated;
                foreach (int days in oneOperator || isAlone ? [] : daylight.DaysApart)
                {
                    KeepApart(links, need, other, days, daylight);
                    KeepApart(links, need, other, -days, daylight);
                }
            }

            need.Links = [.. links];
        }
    }

    /// <summary>The least that the second need's start can be after the first's.</summary>
    private static long[,] Leads(Patient patient, NeedTerms[] needs)
    {
        long[,] leads = new long[needs.Length, needs.Length];
        foreach ((int index, Need need) in patient.Needs.Index())
        {
            (long least, long most) = need.After is { } earlier ? GapOf(need, needs[earlier]) : (0, 0);

            // Links form a tree, so the only way from an earlier need to this one is through its link.
            for (int other = 0; other < index; other++)
            {
                leads[other, index] = need.Link is { } to ? Chain(leads[other, to], least) : Link.Free;
                leads[index, other] = need.Link is { } from ? Chain(-most, leads[from, other]) : Link.Free;
            }
        }

        return leads;
    }

    /// <summary>A window binds another need only where that is never made without it.</summary>
    private static void Narrow(NeedTerms[] needs, long[,] leads, ServePolicy serve)
    {
        (int Opens, int Closes)[] stated = [.. needs.Select(need => (need.Opens, need.Closes))];
        foreach (NeedTerms need in needs)
        {
            foreach (int other in Enumerable.Range(0, needs.Length)
                .Where(other => serve != ServePolicy.Visit || (need.Requires & (1UL << other)) != 0)
                .Where(other => (need.Course?.Open & ~needs[other].Course?.Open) is null or 0))
            {
                long closes = stated[other].Closes < Ticks.Never
                    ? stated[other].Closes - leads[need.Index, other]
                    : Ticks.Never;
                need.Opens = (int)Math.Max(need.Opens, stated[other].Opens + leads[other, need.Index]);
                need.Closes = (int)Math.Min(need.Closes, closes);
            }
        }
    }

    /// <summary>Ties two visits only where their hours could meet.</summary>
    private static void KeepApart(List<Link> links, NeedTerms need, NeedTerms other, int days, Daylight daylight)
    {
        long apart = (long)days * Ticks.PerDay;
        if (Ends(need) > Begins(other) + apart && Ends(other) + apart > Begins(need))
        {
            links.Add(new Link(other, days, need.Service - apart, other.Service + apart, LinkKind.EitherFirst));
        }

        long Begins(NeedTerms one) => Math.Max(one.Opens, daylight.Dawn);
        long Ends(NeedTerms one) => Math.Min((long)one.Closes + one.Service, daylight.Dusk);
    }

    private static (long Least, long Most) GapOf(Need need, NeedTerms earlier)
    {
        long least = need.Gap is { } gap ? Ticks.Duration(gap.From) : earlier.Service;
        return (least, Math.Max(least, Ticks.Limit(need.Gap?.To ?? double.PositiveInfinity)));
    }

    private static long Chain(long first, long second) =>
        first == Link.Free || second == Link.Free ? Link.Free : first + second;
}

namespace Hhc.Exchange.Fhir;

/// <summary>
/// A patient's needs while orders change them. A link is held as the need itself, so that needs can come and go.
/// A need's followers are the second carers and follow-up visits that have no request of their own.
/// </summary>
internal sealed class Care
{
    private readonly List<Slot> slots = [];

    public Care(IEnumerable<Need> needs)
    {
        foreach (Need need in needs)
        {
            slots.Add(new Slot(need, need.Link is { } link ? slots[link] : null));
        }
    }

    /// <summary>The needs of a request; for null, those that came some other way. Followers are left out.</summary>
    public List<Slot> Of(string? request) => slots.FindAll(slot => slot.Need.Request == request && !slot.IsFollower);

    /// <summary>Whether a need has a rule that no order could state.</summary>
    public bool HasRules(Slot slot) =>
        slot.Need.Qualifications is { Count: > 0 } || slot.Need.Operator is not null || FollowersOf(slot).Count > 0;

    /// <summary>Gives an order a need for each of its times. What it leaves out comes from earlier needs.</summary>
    /// <param name="source">Holds those: this care, or the patient's as it was.</param>
    /// <param name="earlier">The order's own needs, which change in place, or others, which are copied.</param>
    public void Apply(
        Order order, Care source, List<Slot> earlier, IReadOnlyList<Weekday> planned, List<FhirIssue> issues)
    {
        IReadOnlyList<Window?> times = order.Times ?? earlier.ConvertAll(slot => slot.Need.Window);
        bool isRenewed = order.Dates is not null && !earlier.Exists(slot => slot.Need.Request == order.Id);
        bool keepsTimes = !order.StatesTimes && times.Count == earlier.Count;
        bool areOwn = source == this && order.Id is not null && earlier.Exists(slot => slot.Need.Request == order.Id);
        HashSet<Slot> used = [];
        List<(Slot Slot, Window? Window)> next = [];
        foreach ((int index, Window? time) in times.Index())
        {
            Slot? model = times.Count == earlier.Count
                ? earlier[index]
                : earlier.MinBy(slot => Math.Abs((slot.Need.Window?.From - time?.From) ?? 0));
            Slot slot = model is null ? Add(new Need { Visits = 1 }, null)
                : areOwn && used.Add(model) ? model
                : Copy(model, source, model.First is { Need.Request: { } first } ? Of(first).FirstOrDefault() : null);
            next.Add((slot, keepsTimes ? slot.Need.Window ?? time : time));
        }

        foreach ((int time, (Slot slot, Window? window)) in next.Index())
        {
            // Another order's dates ended with it.
            if (isRenewed)
            {
                Undate(slot);
            }

            Need need = order.Dates?.On(slot.Need, time) ?? slot.Need;
            need = order.Dates?.Events is null ? need : need with { Days = null };
            int visits = order.Visits ?? need.Visits;
            bool daysFit = need.Days is null || need.Days.Intersect(planned).Count() >= visits;
            if (order.Days is null && !daysFit)
            {
                issues.Add(new(order.Path, $"The days that it had are too few for {Count(visits, "visit")} a week, so "
                    + "they may now fall on any day.", false));
            }

            slot.Need = need;
            SetVisits(slot, visits);
            FollowersOf(slot).ForEach(follower => follower.Need = follower.Need with
            {
                EveryWeeks = 1,
                Once = false,
                FirstBy = null,
                Priority = null,
            });
            slot.Need = slot.Need with
            {
                Request = order.Id,
                Skill = order.Skill ?? need.Skill,
                Minutes = order.Minutes ?? need.Minutes,
                Days = order.Days ?? (daysFit ? need.Days : null),
                Window = window,
                Windows = window is null && !order.StatesTimes ? need.Windows : null,
            };
        }

        Remove(areOwn ? [.. earlier.Except(used)] : []);
        if (!areOwn && times.Count == earlier.Count)
        {
            earlier.Zip(next).ToList().ForEach(pair => Relink(pair.First, source, pair.Second.Slot));
        }
    }

    /// <summary>Their followers end with them.</summary>
    public void Remove(List<Slot> ended)
    {
        foreach (Slot slot in ended)
        {
            Remove(FollowersOf(slot));
            slots.Remove(slot);
        }
    }

    /// <summary>Each need comes after its first, and goes on alone where that has ended.</summary>
    public List<Need> ToNeeds(Action<Need> unlinked)
    {
        OrderedDictionary<Slot, Need> placed = [];
        slots.ForEach(slot => Place(slot));
        return [.. placed.Values];

        int Place(Slot slot)
        {
            if (!placed.ContainsKey(slot))
            {
                int? link = slot.First is { } first && slots.Contains(first) ? Place(first) : null;
                if (link is null && slot.Need.Link is not null)
                {
                    unlinked(slot.Need);
                }

                placed[slot] = slot.Need with
                {
                    With = slot.Need.With is null ? null : link,
                    After = slot.Need.After is null ? null : link,
                    Gap = link is null ? null : slot.Need.Gap,
                };
            }

            return placed.IndexOf(slot);
        }
    }

    /// <summary>Other orders' needs that were linked to a need are linked to its copy, where they still fit.</summary>
    private void Relink(Slot model, Care source, Slot copy)
    {
        foreach (Slot was in source.slots.Where(slot => slot.First == model && !slot.IsFollower && copy.First is null))
        {
            if (Of(was.Need.Request).Find(slot => slot != copy && (slot.First is null || slot.First == model)
                && slot.Need.Visits == copy.Need.Visits) is { } now)
            {
                now.First = copy;
                now.Need = now.Need with
                {
                    With = was.Need.With,
                    After = was.Need.After,
                    Gap = was.Need.Gap,
                    MinGapDays = null,
                };
            }
        }
    }

    private List<Slot> FollowersOf(Slot first) => slots.FindAll(slot => slot.IsFollower && slot.First == first);

    private Slot Add(Need need, Slot? first)
    {
        slots.Add(new Slot(need, first));
        return slots[^1];
    }

    private Slot Copy(Slot model, Care source, Slot? first)
    {
        Slot copy = Add(model.Need, first);
        source.FollowersOf(model).ForEach(follower => Copy(follower, source, copy));
        return copy;
    }

    private void Undate(Slot slot)
    {
        slot.Need = slot.Need with { Starts = null, Ends = null, FirstBy = null };
        FollowersOf(slot).ForEach(Undate);
    }

    private void SetVisits(Slot slot, int visits)
    {
        slot.Need = slot.Need.Visits == visits ? slot.Need : slot.Need with { Visits = visits, MinGapDays = null };
        FollowersOf(slot).ForEach(follower => SetVisits(follower, visits));
    }

    /// <summary>A need, and the one that it is linked to.</summary>
    internal sealed class Slot(Need need, Slot? first)
    {
        public Need Need { get; set; } = need;

        public Slot? First { get; set; } = first;

        public bool IsFollower => First is not null && Need.Request is null;
    }
}

using Hhc.Planning.Ahead;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Services.Intake.Ahead;

/// <summary>
/// An operator works some dates in another district. They are made absent first, so they are never in two places.
/// </summary>
internal sealed record Loan(string From, string To, string Id, DateOnly Starts, DateOnly Ends)
    : Passage(From, To, Id, IdFor(From, Id, Starts))
{
    private Absence Away => new() { Operator = Id, From = Starts, To = Ends };

    /// <summary>The id in the borrowing district. It follows from the absence, which is how the two are tied.</summary>
    public static string IdFor(string lender, string op, DateOnly starts) => $"{op}.{lender}.{starts:O}";

    public override (string First, string Second) Order() => (From, To);

    public override bool IsComplete(District from, District to) =>
        IsAway(from) && to.FindOperator(NewId)?.Ends == Ends;

    public override void Require(District from, District to)
    {
        Operator op = from.FindOperator(Id) ?? throw Refusal.Nobody("operator", Id);
        if (op.Starts > Starts || op.Ends < Ends)
        {
            throw new Refusal(409, "starts", $"Operator {Quote(Id)} is not on the staff on all of those dates.");
        }

        if (from.State.Problem.Absences?.FirstOrDefault(Overlaps) is { } away)
        {
            throw new Refusal(
                409, "starts", $"Operator {Quote(Id)} is away or lent from {away.From:O} to {away.Last:O}.");
        }

        if (to.FindOperator(NewId) is not null)
        {
            throw new Refusal(409, "to", $"District {Quote(To)} has an operator with the id {Quote(NewId)}.");
        }
    }

    public override IEnumerable<Edit> Begin(District first, District second)
    {
        if (IsAway(first))
        {
            return [];
        }

        Require(first, second);
        return [AbsenceEdits.Recorded(Away)];
    }

    /// <summary>They keep their shifts and their home. Without one, they start at the borrower's center.</summary>
    public override IEnumerable<Edit> Finish(District first, District second)
    {
        if (second.FindOperator(NewId) is not null)
        {
            return [];
        }

        if (first.FindOperator(Id) is not { } op || !IsAway(first))
        {
            throw new Refusal(409, "id", "The operator, or their absence, was removed meanwhile.");
        }

        (Problem lender, Problem borrower) = (first.State.Problem, second.State.Problem);
        Weekday[] days = [.. lender.WorkingDays(op).Intersect(borrower.Days)];
        Operator lent = op with
        {
            Id = NewId,
            Starts = Starts,
            Ends = Ends,
            Days = op.Shifts is null ? days : null,
            Shifts = op.Shifts?.Select(shift => shift with { Days = [.. days.Intersect(shift.Days ?? days)] })
                .Where(shift => shift.Days!.Count > 0).ToList(),
            Home = op.Home is null ? null : borrower.Shared(op.Home, Id),
            End = op.End is null ? null : borrower.Shared(op.End, Id),
        };
        var rota = new Rota(borrower with { Horizon = new Horizon { Starts = Starts, Ends = Ends }, Absences = null });
        return rota.Days.Any(day => rota.ShiftsOf(lent, day).Length > 0)
            ? PeopleEdits.Put(null, lent)
            : throw new Refusal(
                409, "starts", $"Operator {Quote(Id)} has no shift on those dates that {Quote(To)} works.");
    }

    public override IEnumerable<Edit> Undo(District first) =>
        IsAway(first) ? [new AbsenceWithdrawn { Operator = Id, From = Starts }] : [];

    private bool IsAway(District lender) => lender.State.Problem.Absences?.Any(away =>
        away.Key == Away.Key && away is { Leaves: null, Returns: null } && away.Last == Ends) == true;

    private bool Overlaps(Absence away) => away.Operator == Id && away.From <= Ends && away.Last >= Starts;
}

using Hhc.Planning.Checking;

namespace Hhc.Exchange.Rosters;

/// <summary>
/// The start of a visit or a break in a roster, which is as early as its time can stand for and as what comes before
/// it allows. A time that cannot be kept stays as it is stated, for the checker to name.
/// </summary>
internal sealed class Moment(double? stated, double closes)
{
    // A start is rounded to two decimals in a plan, and then to the minute in a roster. Together these two are
    // less than a minute, so a roster that is a whole minute short is caught.
    public const double MostLater = 0.495 - 1e-6;
    private const double MostEarlier = 0.505;

    /// <summary>Linked visits hand a delay from tour to tour; untimed ones in a cycle would do so for ever.</summary>
    private const int MostPasses = 100;

    private readonly List<(Moment Other, double Minutes)> lags = [];
    private bool isStuck;

    public double? Stated => stated;

    public double Start { get; private set; } = Math.Max(0, (stated ?? 0) - MostEarlier);

    public static void Settle(List<Moment> moments)
    {
        bool moved = true;
        for (int pass = 0; moved && pass < MostPasses; pass++)
        {
            moved = false;
            foreach (Moment moment in moments)
            {
                foreach ((Moment other, double minutes) in moment.lags)
                {
                    moved |= moment.NotBefore(other.Start + minutes);
                }
            }
        }
    }

    /// <summary>It starts at least so many minutes after the other does.</summary>
    public void Follow(Moment other, double minutes) => lags.Add((other, minutes));

    /// <summary>Whether that moved it.</summary>
    public bool NotBefore(double earliest)
    {
        if (isStuck || earliest <= Start + 1e-9)
        {
            return false;
        }

        isStuck = stated is not null && (earliest > stated + MostLater || earliest > closes + Audit.Slack);
        Start = isStuck ? Math.Max(Start, stated!.Value) : earliest;
        return true;
    }
}

using System.Text.Json;

namespace Hhc.Contracts;

/// <summary>Which batches of completed tours make up a district's history.</summary>
/// <param name="Epoch">Rises when stored batches are rewritten; copies from an earlier epoch must be dropped.</param>
/// <param name="First">The oldest batch kept.</param>
/// <param name="Last">The newest; 0 where there is none.</param>
public sealed record HistorySpan(int Epoch = 0, long First = 1, long Last = 0);

/// <summary>Tours were reported, corrected or withdrawn. A large request makes several batches.</summary>
/// <param name="Epoch">The history's epoch.</param>
/// <param name="Batch">Counts the district's batches from 1.</param>
/// <param name="Tours">An array of completed tours.</param>
public sealed record TourCompleted(int Epoch, long Batch, JsonElement Tours) : DistrictEvent
{
    /// <summary>
    /// The ids of tours in earlier batches that no longer count; null for none. A corrected one is also in
    /// <see cref="Tours"/>.
    /// </summary>
    public IReadOnlyList<string>? Withdrawn { get; init; }
}

/// <summary>
/// The district that a history is to be learned on. It repeats until <see cref="ModelUpdated"/> answers.
/// </summary>
/// <param name="Revision">The last revision that changed the history or the roads.</param>
/// <param name="History">The batches to learn from.</param>
/// <param name="Problem">The district, as a problem.</param>
public sealed record DistrictDescribed(long Revision, HistorySpan History, JsonElement Problem) : DistrictEvent;

/// <summary>The estimator has learned from a district's history.</summary>
/// <param name="Revision">That of the <see cref="DistrictDescribed"/> learned on.</param>
/// <param name="Model">The version of the model to plan on. It rises only when expected travel has shifted.</param>
/// <param name="Learning">What was learned, and how well it predicts.</param>
public sealed record ModelUpdated(long Revision, long Model, Learning Learning) : DistrictEvent;

/// <summary>What a district's history shows. A tour is always predicted by a model that had not seen it.</summary>
public sealed record Learning
{
    /// <summary>How many tours were learned from.</summary>
    public int Tours { get; init; }

    /// <summary>Expected against real travel by date, oldest first.</summary>
    public IReadOnlyList<DayError> Days { get; init; } = [];

    /// <summary>The latest tours, newest first.</summary>
    public IReadOnlyList<TourError> Recent { get; init; } = [];

    /// <summary>Each operator's pace.</summary>
    public IReadOnlyList<LearnedPace> Paces { get; init; } = [];

    /// <summary>The patients who take longest to reach, beyond what the map says.</summary>
    public IReadOnlyList<LearnedPlace> SlowPlaces { get; init; } = [];

    /// <summary>The tours that are set aside, up to the 5,000 last reported.</summary>
    public IReadOnlyList<TourSetAside> Odd { get; init; } = [];

    /// <summary>How long each patient's visits take, where check-ins have timed enough of them.</summary>
    public IReadOnlyList<LearnedLength> Lengths { get; init; } = [];

    /// <summary>The newest batch of tours that was looked at.</summary>
    public long Batch { get; init; }

    /// <summary>Tours left out, and other things to look at.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>One date's tours: summed minutes, and the mean error of the map and of the model as shares.</summary>
public sealed record DayError(
    DateOnly Date, int Tours, double Map, double Expected, double Real, double MapError, double Error);

/// <summary>One tour's minutes by the map, as expected, and as driven.</summary>
public sealed record TourError(string Id, string Operator, DateOnly? Date, double Map, double Expected, double Real);

/// <summary>A tour that nothing is learned from, and why, for people.</summary>
public sealed record TourSetAside(string Id, string Reason);

/// <summary>The factor on an operator's legs, once slow areas are taken out.</summary>
public sealed record LearnedPace(string Operator, double Pace, int Tours)
{
    /// <summary>
    /// Where the tours cannot tell the operator from the area, the factor if it is the operator; otherwise null.
    /// </summary>
    public double? OrAsMuchAs { get; init; }
}

/// <summary>The factor on legs to a patient, and the minutes added on arrival.</summary>
public sealed record LearnedPlace(string Patient, double Slowdown, double Minutes, int Visits);

/// <summary>How long the last visits for one need of a patient took. No plan goes by it.</summary>
/// <param name="Patient">The patient's id.</param>
/// <param name="NeedId">The need's id.</param>
/// <param name="Usual">The median, in minutes.</param>
/// <param name="Enough">The minutes that three in four of them stayed within.</param>
/// <param name="Visits">How many visits that rests on.</param>
public sealed record LearnedLength(string Patient, string NeedId, double Usual, double Enough, int Visits);

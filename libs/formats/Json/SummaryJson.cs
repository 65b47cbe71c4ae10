using System.Text.Json;
using Hhc.Planning;
using static Hhc.Planning.Checking.FigureCheck;

namespace Hhc.Formats.Json;

/// <summary>A plan's figures in JSON. A hand-made plan may state only some of them.</summary>
internal static class SummaryJson
{
    private const int MinuteDecimals = 2;
    private const int RatioDecimals = 6;

    public static PlanSummary Read(JsonField field) => field.OpenObject(fields =>
    {
        double Figure(string key, double otherwise = NotStated) => NotNegative(fields, key)?.Number() ?? otherwise;
        var onMap = new PlanSummary
        {
            Travel = Figure("travel"),
            MaxUtilization = Figure("maxUtilization"),
            Imbalance = Figure("imbalance"),
            OverskilledVisits = NotNegative(fields, "overskilledVisits")?.Integer() ?? NotStated,
            Overtime = Figure("overtime"),
            Waiting = Figure("waiting"),
            Visits = NotNegative(fields, "visits")?.Integer() ?? NotStated,
            NewFaces = NotNegative(fields, "newFaces")?.Integer() ?? NotStated,
            NewDays = NotNegative(fields, "newDays")?.Integer() ?? NotStated,
            UnassignedVisits = NotNegative(fields, "unassignedVisits")?.Integer() ?? NotStated,
            Objective = Figure("objective"),
        };

        // Hhc leaves the costs' figures out where they are 0, while a person may leave out any.
        int absent = onMap.Objective != NotStated && fields.Optional("expectedObjective") is not null ? 0 : NotStated;
        return onMap with
        {
            Lateness = Figure("lateness", absent),
            MaxLateness = Figure("maxLateness", absent),
            UnpreferredVisits = NotNegative(fields, "unpreferredVisits")?.Integer() ?? absent,
            ExternalVisits = NotNegative(fields, "externalVisits")?.Integer() ?? absent,
            Cost = Figure("cost", absent),
            ExpectedTravel = Figure("expectedTravel", onMap.Travel),
            ExpectedMaxUtilization = Figure("expectedMaxUtilization", onMap.MaxUtilization),
            ExpectedImbalance = Figure("expectedImbalance", onMap.Imbalance),
            ExpectedOvertime = Figure("expectedOvertime", onMap.Overtime),
            ExpectedObjective = Figure("expectedObjective", onMap.Objective),
        };
    });

    public static void Write(Utf8JsonWriter writer, PlanSummary summary)
    {
        void Figure(string key, double value, int decimals) =>
            writer.WriteRounded(key, value == NotStated ? null : value, decimals);

        void IfAny(string key, double value) => Figure(key, value > 0 ? value : NotStated, MinuteDecimals);

        writer.WriteStartObject();
        Figure("travel", summary.Travel, MinuteDecimals);
        Figure("maxUtilization", summary.MaxUtilization, RatioDecimals);
        Figure("imbalance", summary.Imbalance, RatioDecimals);
        Figure("overskilledVisits", summary.OverskilledVisits, 0);
        Figure("overtime", summary.Overtime, MinuteDecimals);
        Figure("waiting", summary.Waiting, MinuteDecimals);
        Figure("visits", summary.Visits, 0);
        Figure("unassignedVisits", summary.UnassignedVisits, 0);
        Figure("newFaces", summary.NewFaces, 0);
        Figure("newDays", summary.NewDays, 0);
        IfAny("lateness", summary.Lateness);
        IfAny("maxLateness", summary.MaxLateness);
        IfAny("unpreferredVisits", summary.UnpreferredVisits);
        IfAny("externalVisits", summary.ExternalVisits);
        IfAny("cost", summary.Cost);
        Figure("objective", summary.Objective, RatioDecimals);
        Figure("expectedTravel", summary.ExpectedTravel, MinuteDecimals);
        Figure("expectedMaxUtilization", summary.ExpectedMaxUtilization, RatioDecimals);
        Figure("expectedImbalance", summary.ExpectedImbalance, RatioDecimals);
        Figure("expectedOvertime", summary.ExpectedOvertime, MinuteDecimals);
        Figure("expectedObjective", summary.ExpectedObjective, RatioDecimals);
        writer.WriteEndObject();
    }

    private static JsonField? NotNegative(JsonFields fields, string key)
    {
        JsonField? field = fields.Optional(key);
        if (field?.RawNumber < 0)
        {
            field.Fail("Must be 0 or more.");
        }

        return field;
    }
}

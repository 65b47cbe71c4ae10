using Hhc.Maps;
using Hhc.Views.Week;

namespace Hhc.Services.Intake.Dashboard.Frame;

/// <summary>The addresses of a district's pages. A person's id goes in the query, where any text is safe.</summary>
internal readonly record struct Links(string District)
{
    public string Plan => $"/districts/{Uri.EscapeDataString(District)}";

    public string Api => "/v1" + Plan;

    public string To(string page) => $"{Plan}/{page}";

    public string Patient(string id) => To($"patient?id={Uri.EscapeDataString(id)}");

    public string Operator(string id) => To($"operator?id={Uri.EscapeDataString(id)}");

    /// <summary>With no day, the page shows the reader's today.</summary>
    public string Day(string op, Weekday? day = null) =>
        To($"day?operator={Uri.EscapeDataString(op)}{(day is null ? "" : $"&day={day}")}");

    public string Day(string op, DateOnly date) => $"{Day(op)}&date={date:O}";

    public string Visit(string id) => To($"visit?id={Uri.EscapeDataString(id)}");

    public string Date(DateOnly date) => To($"date?date={date:O}");

    /// <summary>A week or a date, whose patients and operators link to their pages.</summary>
    public WeekView WeekOf(Problem problem, Plan plan, StreetMap? streets)
    {
        Links links = this;
        return new WeekView(problem, plan)
        {
            Streets = streets,
            PatientLink = Patient,
            OperatorLink = (caseload, day) => plan.Cover is { } cover
                ? links.Day(caseload.Operator.Id, cover.Date)
                : links.Day(caseload.Operator.Id, day),
        };
    }
}

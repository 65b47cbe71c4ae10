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
}

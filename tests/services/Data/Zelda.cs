namespace Hhc.Services.Tests.Data;

/// <summary>A patient whose id, name and location occur nowhere by chance.</summary>
internal static class Zelda
{
    public const string Id = "zelda-77";
    public const string Name = "Zelda Quïxley";
    public const double X = 27.3141592653;

    public static Patient Patient => Street.At(Id, X) with
    {
        Name = Name,
        Address = "9 Quixley Mews",
        Phone = "+44 7700 900461",
        Notes = "Key safe behind the quince",
        Metadata = """{"chart":"QX-chart"}""",
        Needs = [new Need { Visits = 2, Minutes = 45, Metadata = """{"order":"QX-order"}""" }],
    };

    /// <summary>What never leaves intake.</summary>
    public static object[] Guarded => [Name, "Quixley Mews", "7700 900461", "the quince", "QX-chart", "QX-order"];

    public static object[] Secrets => [Id, X, .. Guarded];

    /// <summary>
    /// A district in which she is in plans, in tours and in the model, beside tours that are not hers.
    /// </summary>
    public static async Task<Live> AdmitAsync(Embedded host, string replan = "{}")
    {
        Problem ends = Street.TwoEnds();
        Live district = await host.DistrictAsync(ends with { Patients = [.. ends.Patients, Patient] }, replan);
        await district.PostAsync(
            "tours",
            $"{Street.Tours("east", ["e", Id], minutes: 30, count: 20)}\n"
                + Street.Tours("east", ["e"], minutes: 20, count: 40, firstDay: 20));
        await district.PlanWhenAsync(answer => answer.Plan.Summary is { } plan && plan.ExpectedTravel > plan.Travel);
        return district;
    }

    public static Task<Answer> EraseAsync(this Live district, string id = Id) =>
        district.PostAsync($"patients/{Uri.EscapeDataString(id)}/erase", "");

    public static async Task ErasedAsync(this Live district, Answer asked) => Assert.Equal(
        $$"""200 {"revision":{{asked.Revision}},"complete":true,"waitingFor":[]}""",
        $"{await district.GetAsync($"erasures/{asked.Revision}?wait={Eventually.Patience.TotalSeconds}")}");
}

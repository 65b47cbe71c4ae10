using System.Text.Json.Nodes;

namespace Hhc.Dashboard.Tests;

public sealed class PageTests(Chromium chromium, Server server) : DashboardTest(chromium, server)
{
    private const string Id = "a&b=c #\"<i>é?";

    private static readonly string Name =
        $"</title><img src=x onerror=alert(1)> O'Neil; \"Jo\" =1+1 {new string('W', 60)}";

    [Theory]
    [InlineData(1280, ColorScheme.Light)]
    [InlineData(360, ColorScheme.Dark)]
    public async Task Every_page_is_accessible_and_shows_hostile_names_as_text(int width, ColorScheme scheme)
    {
        JsonNode problem = Street.Problem();
        problem["name"] = Name;
        problem["patients"]!.AsArray().Add(Street.Patient("p3", Name, 30, skill: 3));
        foreach (JsonNode person in new[] { problem["operators"]![0]!, problem["patients"]![0]! })
        {
            (person["id"], person["name"]) = (Id, Name);
        }

        await Page.SetViewportSizeAsync(width, 800);
        await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
        await OpenAsync(problem: problem);

        string id = Uri.EscapeDataString(Id);
        string[] pages =
        [
            "", "/patients", $"/patient?id={id}", "/staff", $"/operator?id={id}",
            $"/day?operator={id}&day=Mon", "/../..",
        ];
        foreach (string page in pages)
        {
            Assert.Equal(200, await GoAsync(page));
            await Expect("main").ToContainTextAsync(Name);
            await Expect("main img").ToHaveCountAsync(0);
            await Chromium.AssertAccessibleAsync(Page);
        }
    }

    [Fact]
    public async Task A_hostile_name_and_id_pass_through_the_forms_unchanged()
    {
        JsonNode problem = Street.Problem();
        (problem["operators"]![0]!["id"], problem["operators"]![0]!["name"]) = (Id, Name);
        await OpenAsync("/admit", problem);
        await Field("Name").FillAsync(Name);
        await Field("Patient id").FillAsync(Id);
        await Field("X").FillAsync("5");
        await Field("Y").FillAsync("0");
        await Expect("[data-show=operator]").ToHaveTextAsync([Name, "Ben"]);
        await Page.GetByLabel("Pin to the chosen carer").CheckAsync();
        await PressAndLeaveAsync("Admit");

        await Expect("#care h2").ToHaveTextAsync($"With {Name}");
        JsonNode patient = await GetAsync($"patients/{Uri.EscapeDataString(Id)}");
        Assert.Equal((Name, Id), ((string?)patient["name"], (string?)patient["operator"]));
    }

    [Fact]
    public async Task A_district_with_nobody_in_it_says_so_on_every_page()
    {
        JsonNode problem = Street.OnTheGlobe();
        (problem["operators"], problem["patients"]) = (new JsonArray(), new JsonArray());
        await OpenAsync(problem: problem);

        await Expect(".blank h2").ToHaveTextAsync("No staff yet");
        await FollowAsync("Patients");
        await Expect(".empty").ToHaveTextAsync("No patients yet.");
        await FollowAsync("Staff");
        await Expect(".empty").ToHaveTextAsync("No staff yet.");
        Assert.Equal(200, await GoAsync("/admit"));
        foreach (string missing in new[] { "x", "/day?operator=o1", "/operator?id=o1", "/changes?version=99" })
        {
            Assert.Equal(404, await GoAsync(missing));
        }
    }

    [Fact]
    public async Task A_long_list_of_patients_comes_a_hundred_at_a_time()
    {
        JsonNode problem = Street.Problem();
        for (int number = 3; number <= 130; number++)
        {
            problem["patients"]!.AsArray().Add(Street.Patient($"p{number}", $"Name {number}", 50, skill: 2));
        }

        await OpenAsync("/patients", problem);
        await Expect("tbody tr").ToHaveCountAsync(100);

        await Button("Show more").ClickAsync();
        await Expect("tbody tr").ToHaveCountAsync(130);

        await Field("Show").SelectOptionAsync("with:o1");
        await Expect("tbody th a").ToHaveTextAsync(["Iris"]);
    }
}
